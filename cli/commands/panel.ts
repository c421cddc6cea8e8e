import { Argument, type Command } from "commander";
import type { ListEdit } from "../../core/api/types.ts";
import { LIST_EDITS } from "../../core/api/values.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { settingsOf } from "../options.ts";
import { editRecord, run, set, type Result } from "../panel/operate.ts";
import { outlineOf, treeOf } from "../panel/outline.ts";
import type { PanelView } from "../panel/panel-view.ts";
import { withPanels, type PanelFlags } from "../panel/with-panels.ts";
import { report } from "../terminal.ts";
import { withDevice, type DeviceContext } from "../with-api.ts";

const WIDGET = "a widget's name, path or label";

export function addPanel(program: Command): void {
  const panel = program.command("panel").description("read and operate a device's control panels");
  const onDevice = (name: string, description: string): Command =>
    panel
      .command(name)
      .description(description)
      .argument("<device>")
      .option("--language <tag>", "in this language, not your own")
      .option("--panel <name>", "only this panel; a path also reaches one that a notification names");

  onDevice("show", "list every widget with its value").action((device: string, _, command: Command) =>
    operate(command, device, show),
  );
  onDevice("set", "change a value, and print what the device then holds")
    .argument("<widget>", WIDGET)
    .argument("<value>", "a choice may be given by its label")
    .action((device: string, widget: string, value: string, _, command: Command) =>
      operate(command, device, (panels, { api }) => set(api, panels, widget, value)),
    );
  onDevice("run", "run an action")
    .argument("<widget>", WIDGET)
    .option("--button <button>", "the answer to its dialog, by number or label")
    .action((device: string, widget: string, { button }: { button?: string }, command: Command) =>
      operate(command, device, (panels, { api }) => run(api, panels, widget, button)),
    );
  onDevice("record", "add, view, update or delete a record of a list")
    .argument("<widget>", WIDGET)
    .addArgument(new Argument("<edit>").choices(LIST_EDITS))
    .argument("[words...]", "the record's number, unless adding, and then FIELD=VALUE for each change")
    .action((device: string, widget: string, edit: ListEdit, words: string[], _, command: Command) =>
      operate(command, device, (panels, { api }) => editRecord(api, panels, widget, edit, words)),
    );
  panel
    .command("check")
    .description("check a controlPanelDevice file")
    .argument("<file>")
    .action(async (path: string, _, command: Command) => {
      const { checkPanelFile } = await import("../panel/check.ts");
      await checkPanelFile(settingsOf(command), path);
    });
}

function operate(
  command: Command,
  device: string,
  work: (panels: readonly PanelView[], context: DeviceContext) => Promise<Result>,
): Promise<void> {
  return withDevice(command, device, async (context) => {
    const { json, lines } = await withPanels(context, command.opts<PanelFlags>(), (panels) =>
      work(panels, context),
    );
    report(context.settings, json, lines);
  });
}

async function show(open: readonly PanelView[], { api, id, name }: DeviceContext): Promise<Result> {
  const webPages = await api.panels.webPages({ id });
  if (open.length + webPages.length === 0) {
    throw new JoyneryError("unsupported", `${name} has no control panel.`);
  }
  const panels = open.map((panel) => ({
    path: panel.path,
    unit: panel.unit,
    name: panel.name,
    language: panel.language,
    languages: panel.languages,
    root: treeOf(panel, panel.root),
  }));
  const sections = [
    ...open.map((panel) => [
      `${panel.path} in ${panel.language} (of ${panel.languages.join(", ")})`,
      ...outlineOf(panel, panel.root),
    ]),
    ...webPages.map(({ unit, url }) => [`Web page of ${unit}: ${url}`]),
  ];
  return { json: { panels, webPages }, lines: sections.flatMap((lines) => ["", ...lines]).slice(1) };
}
