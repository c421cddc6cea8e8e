import type { Command } from "commander";
import type { ProfilePreview, ProfileSummary } from "../../core/api/types.ts";
import { MAX_PROFILE_BYTES, profileTooLarge } from "../../core/api/values.ts";
import { fileError } from "../../core/base/errors.ts";
import { readAtMost } from "../../core/base/read-at-most.ts";
import { confirmUnless } from "../prompts.ts";
import { indented, note, report, table } from "../terminal.ts";
import { withStoredData, type Context } from "../with-api.ts";

const FILE_HELP = 'the profile, or "-" for standard input';

export function addProfile(program: Command): void {
  const profile = program
    .command("profile")
    .description("manage the files that hide, rename and refine what devices show");
  profile
    .command("list")
    .description("list the stored profiles, and whom they apply to")
    .action((_, command: Command) => withStoredData(command, list));
  profile
    .command("show")
    .description("show what a stored profile does")
    .argument("<name>")
    .action((name: string, _, command: Command) =>
      withStoredData(command, async ({ api, settings }) => {
        const summary = await api.profiles.get({ name });
        report(settings, summary, summaryLines(summary));
      }),
    );
  profile
    .command("check")
    .description("show what a file would do, or the line and the cause of its fault")
    .argument("<file>", FILE_HELP)
    .action((path: string, _, command: Command) =>
      withStoredData(command, async ({ api, settings }) => {
        const preview = await api.profiles.check(await read(path));
        report(settings, preview, previewLines(preview));
      }),
    );
  profile
    .command("import")
    .description("show what a file would do, then store it")
    .argument("<file>", FILE_HELP)
    .option("--yes", "do not ask first")
    .action((path: string, { yes }: { yes?: boolean }, command: Command) =>
      withStoredData(command, (context) => importFile(context, path, yes)),
    );
  profile
    .command("export")
    .description("write a stored profile for another owner")
    .argument("<name>")
    .option("--file <file>", "to this file, not to standard output")
    .action((name: string, { file }: { file?: string }, command: Command) =>
      withStoredData(command, (context) => exportFile(context, name, file)),
    );
  profile
    .command("remove")
    .description("remove a stored profile")
    .argument("<name>")
    .action((name: string, _, command: Command) =>
      withStoredData(command, async (context) => {
        await context.api.profiles.remove({ name });
        await list(context);
      }),
    );
}

/** This process reads the file, as a path such as /dev/stdin means something else to a running app. */
async function read(path: string): Promise<{ base64: string; title: string }> {
  const title = path === "-" ? "Standard input" : path;
  const source = path === "-" ? process.stdin : path;
  const bytes = await readAtMost(source, MAX_PROFILE_BYTES).catch((error: unknown) => {
    throw fileError("read", title, error);
  });
  if (!bytes) throw profileTooLarge(title);
  return { base64: bytes.toString("base64"), title };
}

async function importFile({ api, settings }: Context, path: string, yes?: boolean): Promise<void> {
  const file = await read(path);
  const preview = await api.profiles.check(file);
  const { name } = preview.profile;
  previewLines(preview).forEach(note);
  await confirmUnless(yes, `Import "${name}"?`);
  report(settings, await api.profiles.import(file), [`"${name}" is imported.`]);
}

async function exportFile({ api, settings }: Context, name: string, path: string | undefined): Promise<void> {
  const text = await api.profiles.export({ name });
  if (path === undefined || path === "-") {
    report(settings, { text }, text.trimEnd().split("\n"));
    return;
  }
  const { saveFile } = await import("../../core/base/replace-file.ts");
  await saveFile(path, text);
  report(settings, { done: true }, [`"${name}" is in ${path}.`]);
}

async function list({ api, settings }: Context): Promise<void> {
  const summaries = await api.profiles.list();
  const rows = summaries.map(({ profile, appliesTo, changes, buttons }) => [
    profile.name,
    appliesTo,
    String(changes.length),
    String(buttons.length),
  ]);
  const lines = rows.length > 0 ? table([["NAME", "APPLIES TO", "ENTITIES", "BUTTONS"], ...rows]) : [];
  report(settings, summaries, lines);
  if (rows.length === 0 && !settings.json) note("There are no profiles.");
}

function previewLines(preview: ProfilePreview): string[] {
  const warning = preview.replaces ? ["It would replace the stored profile of this name."] : [];
  return [...summaryLines(preview), ...warning];
}

function summaryLines({ profile, appliesTo, devices, changes, buttons }: ProfileSummary): string[] {
  const section = (heading: string, rows: string[][]) =>
    rows.length > 0 ? [heading, ...indented(table(rows))] : [];
  return [
    profile.name,
    ...indented(profile.description?.split("\n") ?? []),
    `It applies to ${appliesTo}${devices.length > 0 ? `: ${devices.join(", ")}` : ""}.`,
    ...section(
      "Entities",
      changes.map(({ target, text }) => [target, text]),
    ),
    ...section(
      "Buttons, which ask first",
      buttons.map(({ label, call }) => [label, call]),
    ),
  ];
}
