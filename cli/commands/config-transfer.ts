import type { Command } from "commander";
import type { ImportOptions, ImportReport, Omission, SettingsFile } from "../../core/api/types.ts";
import { readSettingsBytes } from "../../core/api/values.ts";
import { JoyneryError, toFailure } from "../../core/base/errors.ts";
import { UsageError } from "../options.ts";
import { confirmUnless } from "../prompts.ts";
import { note, report, showProgress } from "../terminal.ts";
import { findDevice, unlocked, withApi, withDevice, type Context } from "../with-api.ts";

interface ImportFlags extends ImportOptions {
  file?: string;
  yes?: boolean;
  dryRun?: boolean;
}

const REASONS: Record<Omission["reason"], string> = {
  name: "it keeps its own; add --names to change that",
  id: "it keeps its own; add --ids to change that",
  secret: "secrets are never imported",
  fact: "only the maker sets this",
  "no-field": "it has no such setting",
  "no-language": "it does not have this language",
};

export function addTransfer(config: Command): void {
  config
    .command("export")
    .description("write the settings in all languages, without passcodes")
    .argument("<device>")
    .option("--file <file>", "to this file, not to standard output")
    .action((device: string, { file: path }: { file?: string }, command: Command) =>
      withDevice(command, device, async (context) => {
        const { api, settings, id, name } = context;
        const { text, secrets } = await unlocked(context, () => api.config.export({ id }));
        if (secrets.length > 0) note(`Left out as secret: ${secrets.join(", ")}.`);
        if (path === undefined || path === "-") {
          report(settings, JSON.parse(text), text.trimEnd().split("\n"));
          return;
        }
        const { OWNER_ONLY, saveFile } = await import("../../core/base/replace-file.ts");
        await saveFile(path, text, OWNER_ONLY);
        report(settings, { done: true }, [`The settings of ${name} are in ${path}.`]);
      }),
    );

  config
    .command("import")
    .description("show how devices differ from an exported file, then change them")
    .argument("<device...>")
    .option("--file <file>", "from this file, not from standard input")
    .option("--dry-run", "only show the differences")
    .option("--names", "give the file's name to each device, not only to the one that it came from")
    .option("--no-names", "rename no device")
    .option("--ids", "also import ids and serial numbers, to one device")
    .option("--yes", "do not ask first")
    .action((devices: string[], flags: ImportFlags, command: Command) =>
      withApi(command, (context) => importTo(context, devices, flags), { devices }),
    );
}

async function importTo(context: Context, queries: string[], flags: ImportFlags): Promise<void> {
  const { api, settings } = context;
  const path = flags.file === "-" ? undefined : flags.file;
  if (flags.ids && queries.length > 1) {
    throw new UsageError("--ids takes one device: several would become twins.");
  }
  if (path === undefined && process.stdin.isTTY) {
    throw new UsageError("Give the exported settings with --file, or on standard input.");
  }
  const file = await readSettings(context, path);
  const options = { names: flags.names, ids: flags.ids };
  const { ids, failures } = await reach(context, queries);
  showProgress("Comparing the settings…");
  const previews = await api.config.previewImport({ devices: ids, file, options });
  let reports = [...previews, ...failures];

  const changing = reports.filter(({ differences }) => differences.some(({ problem }) => !problem));
  if (!flags.dryRun && changing.length > 0) {
    if (!flags.yes) reports.flatMap((each) => describe(each, false)).forEach(note);
    await confirmUnless(flags.yes, `Change the settings of ${changing.map(({ name }) => name).join(", ")}?`);
    const changingIds = changing.map(({ id }) => id);
    showProgress("Changing the settings…");
    const done = await api.config.import({ devices: changingIds, file, options });
    reports = reports.map((each) => done.find(({ id }) => id === each.id) ?? each);
  }
  report(
    settings,
    reports.map((each) => {
      const { name, differences, omissions, error } = each;
      return { name, ok: !hasFailed(each), differences, omissions, error: error?.message };
    }),
    reports.flatMap((each) => describe(each, !flags.dryRun)),
  );
  const failed = reports.filter(hasFailed).map(({ name }) => name);
  if (failed.length > 0) {
    throw new JoyneryError(
      "remote-error",
      `The import ${flags.dryRun ? "would be" : "is"} incomplete for ${failed.join(", ")}. See each one's result.`,
    );
  }
}

/** This process reads the file, as a path such as /dev/stdin means something else to a running app. */
async function readSettings({ api }: Context, path: string | undefined): Promise<SettingsFile> {
  const title = path ?? "Standard input";
  const bytes = await readSettingsBytes(path ?? process.stdin, title);
  return api.config.parseFile({ base64: bytes.toString("base64"), title });
}

/** Finds and unlocks each device. Of several, one that fails does not stop the others. */
async function reach(context: Context, queries: string[]) {
  const ids: string[] = [];
  const failures: ImportReport[] = [];
  const searches = await Promise.allSettled(queries.map((query) => findDevice(context, query)));
  for (const [index, search] of searches.entries()) {
    try {
      if (search.status === "rejected") throw search.reason;
      const device = search.value;
      await unlocked(device, () => context.api.config.read({ id: device.id }));
      ids.push(device.id);
    } catch (cause) {
      const error = toFailure(cause);
      if (queries.length === 1 || error.code === "cancelled") throw cause;
      failures.push({
        id: "",
        name: queries[index] ?? "",
        isOtherModel: false,
        differences: [],
        omissions: [],
        error,
      });
    }
  }
  return { ids, failures };
}

const hasFailed = ({ error, differences }: ImportReport): boolean =>
  error !== undefined || differences.some(({ problem }) => problem);

function summarize(changed: number, differing: number, isDone: boolean): string {
  if (differing === 0) return "nothing to change";
  if (isDone) return `${changed} of ${differing} changed`;
  return changed === differing ? `${differing} to change` : `${changed} of ${differing} can be changed`;
}

function describe(
  { name, error, differences, omissions, isOtherModel }: ImportReport,
  isDone: boolean,
): string[] {
  if (error) return [`${name}: failed. ${error.message}`];
  const { length } = differences;
  const changed = differences.filter(({ problem }) => !problem).length;
  return [
    `${name}: ${summarize(changed, length, isDone)}${isOtherModel ? " (the file is from another model)" : ""}`,
    ...differences.map(({ key, language, from, to, problem }) => {
      const change = problem
        ? `${isDone ? "failed" : "cannot be applied"}. ${problem}`
        : `${JSON.stringify(from)} -> ${JSON.stringify(to)}`;
      return `  ${key}${language ? ` (${language})` : ""}: ${change}`;
    }),
    ...omissions.map(({ key, reason }) => `  ${key}: left out, as ${REASONS[reason]}`),
  ];
}
