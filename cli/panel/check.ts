// `panel check` reads only a file, and so needs no controller.
import { JoyneryError } from "../../core/base/errors.ts";
import { readPanelFile } from "../../core/services/control-panel/file/panel-file.ts";
import type { Settings } from "../options.ts";
import { report } from "../terminal.ts";
import { problemLines } from "./problems.ts";

export async function checkPanelFile(settings: Settings, path: string): Promise<void> {
  const { problems } = await readPanelFile(path);
  const errors = problems.filter(({ severity }) => severity === "error").length;
  const verdict = errors === 0 ? [`${path} follows the rules.`] : [];
  report(settings, { valid: errors === 0, problems }, [...problemLines(path, problems), ...verdict]);
  if (errors > 0) {
    throw new JoyneryError("invalid-panel", `${path} has ${errors} ${errors === 1 ? "error" : "errors"}.`);
  }
}
