import type { Command } from "commander";
import { JoyneryError, toFailure } from "../../core/base/errors.ts";
import { OWNER_ONLY, saveFile } from "../../core/base/replace-file.ts";
import type { Omission } from "../../core/controller/settings/import-plan.ts";
import { formatSettingsFile, readSettingsFile } from "../../core/controller/settings/settings-file.ts";
import type { ImportOptions, ImportReport } from "../../core/controller/settings/settings-transfer.ts";
import { UsageError } from "../options.ts";
import { confirmUnless } from "../prompts.ts";
import { note, report, showProgress } from "../terminal.ts";
import { findDevice, unlocked, withController, withDevice, type Context } from "../with-controller.ts";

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
        const { controller, settings, id, name } = context;
        const { file, secrets } = await unlocked(context, () => controller.transfer.export(id));
        const text = formatSettingsFile(file);
        if (secrets.length > 0) note(`Left out as secret: ${secrets.join(", ")}.`);
        if (path === undefined || path === "-") return report(settings, file, text.trimEnd().split("\n"));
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
      withController(command, (context) => importTo(context, devices, flags)),
    );
}

async function importTo(context: Context, queries: string[], flags: ImportFlags): Promise<void> {
  const { controller, settings } = context;
  const path = flags.file === "-" ? undefined : flags.file;
  if (flags.ids && queries.length > 1) {
    throw new UsageError("--ids takes one device: several would become twins.");
  }
  if (path === undefined && process.stdin.isTTY) {
    throw new UsageError("Give the exported settings with --file, or on standard input.");
  }
  const file = await readSettingsFile(path ?? process.stdin, path ?? "Standard input");
  const { ids, failures } = await reach(context, queries);
  showProgress("Comparing the settings…");
  let reports = [...(await controller.transfer.preview(ids, file, flags)), ...failures];

  const changing = reports.filter(({ differences }) => differences.some(({ problem }) => !problem));
  if (!flags.dryRun && changing.length > 0) {
    if (!flags.yes) reports.flatMap((each) => describe(each, false)).forEach(note);
    await confirmUnless(flags.yes, `Change the settings of ${changing.map(({ name }) => name).join(", ")}?`);
    const changingIds = changing.map(({ id }) => id);
    showProgress("Changing the settings…");
    const done = await controller.transfer.import(changingIds, file, flags);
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

/** Finds and unlocks each device. Of several, one that fails does not stop the others. */
async function reach(context: Context, queries: string[]) {
  const ids: string[] = [];
  const failures: ImportReport[] = [];
  const searches = await Promise.allSettled(queries.map((query) => findDevice(context, query)));
  for (const [index, search] of searches.entries()) {
    try {
      if (search.status === "rejected") throw search.reason;
      const device = search.value;
      await unlocked(device, () => context.controller.config.read(device.id));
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

function describe(
  { name, error, differences, omissions, isOtherModel }: ImportReport,
  isDone: boolean,
): string[] {
  if (error) return [`${name}: failed. ${error.message}`];
  const { length } = differences;
  const changed = differences.filter(({ problem }) => !problem).length;
  const planned = changed === length ? `${length} to change` : `${changed} of ${length} can be changed`;
  const summary = length === 0 ? "nothing to change" : isDone ? `${changed} of ${length} changed` : planned;
  return [
    `${name}: ${summary}${isOtherModel ? " (the file is from another model)" : ""}`,
    ...differences.map(({ key, language, from, to, problem }) => {
      const change = problem
        ? `${isDone ? "failed" : "cannot be applied"}. ${problem}`
        : `${JSON.stringify(from)} -> ${JSON.stringify(to)}`;
      return `  ${key}${language ? ` (${language})` : ""}: ${change}`;
    }),
    ...omissions.map(({ key, reason }) => `  ${key}: left out, as ${REASONS[reason]}`),
  ];
}
