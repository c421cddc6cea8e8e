import { resolve } from "node:path";
import type { Command } from "commander";
import type { Api } from "../../core/api/client.ts";
import type { BackupFile, BackupItem, BackupSummary } from "../../core/api/types.ts";
import { fileError, hasCode, JoyneryError, messageOf } from "../../core/base/errors.ts";
import { exists } from "../../core/base/exists.ts";
import { allOf } from "../../core/base/in-words.ts";
import { readAtMost } from "../../core/base/read-at-most.ts";
import { checkWritable, savePrivateFile } from "../../core/base/replace-file.ts";
import { UsageError } from "../options.ts";
import { askSecret, canPrompt, confirmUnless } from "../prompts.ts";
import { note, report } from "../terminal.ts";
import { withStoredData, type Context } from "../with-api.ts";

const VARIABLE = "JOYNERY_BACKUP_PASSPHRASE";
const PASSPHRASE_TRIES = 3;
/** In Base64 it fits one request. */
const MAX_SENT_BYTES = 5 * 2 ** 20;

interface BackupFlags {
  secrets?: boolean;
  encrypt?: boolean;
  yes?: boolean;
}

interface RestoreFlags {
  dryRun?: boolean;
  yes?: boolean;
}

export function addBackup(program: Command): void {
  program
    .command("backup")
    .description("save all that you have set up in one file")
    .argument("<file>")
    .option("--secrets", "also passcodes, keys, and passwords in stations' addresses")
    .option("--encrypt", `under a passphrase, which is asked for unless it is in ${VARIABLE}`)
    .option("--yes", "do not ask before replacing the file")
    .action(async (path: string, flags: BackupFlags, command: Command) => {
      await checkWritable(path);
      // One who means "restore" must not lose the backup. A script replaces its file every night.
      if (canPrompt() && (await exists(path))) await confirmUnless(flags.yes, `Replace ${path}?`);
      const passphrase = await newPassphrase(flags);
      await withStoredData(command, (context) => backUp(context, path, flags, passphrase));
    });
  program
    .command("restore")
    .description("replace what you have set up with a backup")
    .argument("<file>")
    .option("--dry-run", "only show what the file holds")
    .option("--yes", "do not ask first")
    .action(async (path: string, flags: RestoreFlags, command: Command) => {
      const file = await readBackup(path);
      await withStoredData(command, (context) => restore(context, file, flags));
    });
}

async function backUp(
  { api, settings }: Context,
  path: string,
  { secrets }: BackupFlags,
  passphrase: string | undefined,
): Promise<void> {
  const { text, ...summary } = await api.backup.create({ secrets, passphrase });
  await savePrivateFile(path, text);
  const isEncrypted = passphrase !== undefined;
  const saved = `Saved ${path}${isEncrypted ? ", encrypted under your passphrase" : ""}.`;
  report(settings, { file: resolve(path), isEncrypted, ...summary }, [saved, ...contentLines(summary)]);
  if (summary.secrets?.length && !isEncrypted) {
    note("Whoever gets this file can read those secrets. Keep it safe, or add --encrypt.");
  }
  summary.warnings.forEach(note);
}

async function newPassphrase({ encrypt }: BackupFlags): Promise<string | undefined> {
  const given = process.env[VARIABLE] || undefined;
  if (given || !encrypt) return given;
  if (!canPrompt()) {
    throw new UsageError(`--encrypt needs a passphrase. Set ${VARIABLE}, or run this in a terminal.`);
  }
  const typed = await askSecret("A passphrase for the backup:");
  if (typed === "") throw new UsageError("The passphrase cannot be empty.");
  if (typed !== (await askSecret("The same again:"))) throw new UsageError("The two passphrases differ.");
  return typed;
}

/** The content is sent if it can be, as a service may be kept from seeing the person's folders. */
async function readBackup(path: string): Promise<BackupFile> {
  const bytes = await readAtMost(path, MAX_SENT_BYTES).catch((error: unknown) => {
    throw fileError("read", path, error);
  });
  return bytes ? { title: path, content: bytes.toString("base64") } : { title: path, path: resolve(path) };
}

async function restore({ api, settings }: Context, file: BackupFile, flags: RestoreFlags): Promise<void> {
  const { preview, passphrase } = await unlock(api, file);
  const lines = [
    `The backup is from ${new Date(preview.createdAt).toLocaleString()}.`,
    ...contentLines(preview),
  ];
  const replaced = preview.replaces.length > 0 ? `this computer's ${inWords(preview.replaces)}` : undefined;
  if (flags.dryRun) {
    report(settings, preview, replaced ? [...lines, `It would replace ${replaced}.`] : lines);
    preview.warnings.forEach(note);
    return;
  }
  lines.forEach(note);
  if (replaced) await confirmUnless(flags.yes, `Replace ${replaced}?`);
  const restored = await api.backup.restore({ file, passphrase });
  const kept = restored.keptIn ? ` What it replaced is kept in ${restored.keptIn}.` : "";
  report(settings, restored, [`Restored.${kept}`]);
  restored.warnings.forEach(note);
}

async function unlock(api: Api, file: BackupFile) {
  const given = process.env[VARIABLE] || undefined;
  let passphrase = given;
  for (let tries = 0; ; tries++) {
    try {
      return { preview: await api.backup.preview({ file, passphrase }), passphrase };
    } catch (error) {
      if (given || tries >= PASSPHRASE_TRIES || !hasCode(error, "passphrase-required", "wrong-passphrase")) {
        throw error;
      }
      if (!canPrompt()) {
        throw new JoyneryError(error.code, `${error.message} Set ${VARIABLE}, or run this in a terminal.`);
      }
      if (tries > 0) note(messageOf(error));
      passphrase = (await askSecret("The backup's passphrase:")) || undefined;
    }
  }
}

const inWords = (items: readonly BackupItem[]): string => allOf(items.map(({ text }) => text));

function contentLines({ holds, secrets = [] }: BackupSummary): string[] {
  return [
    holds.length > 0 ? `It holds ${inWords(holds)}.` : "It holds nothing that was set up.",
    secrets.length > 0 ? `It holds secrets: ${inWords(secrets)}.` : "It holds no secrets.",
  ];
}
