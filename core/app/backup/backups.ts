import { fileError, JoyneryError } from "../../base/errors.ts";
import { encodeStored } from "../../base/json-file.ts";
import { readAtMost } from "../../base/read-at-most.ts";
import { readSetup, type DataFolder } from "./data-folder.ts";
import { SETUP_NAMES, type Backup } from "./files.ts";
import { decodeBackup, encodeBackup, MAX_FILE_MIB } from "./format.ts";
import { joinProofs } from "./proofs.ts";
import { replaceFiles, type Changes } from "./replace-files.ts";
import { collectSecrets, hasLockedSecrets, secretChanges } from "./secrets.ts";
import * as summary from "./summary.ts";
import type { BackupFile, BackupSummary, NewBackup, RestorePreview } from "./views.ts";
import { withKnownAddresses, withShortAddresses } from "./web-addresses.ts";

const LOCKED_SECRETS =
  "The desktop app's own passcodes and keys are not in it, as only the app can open its keychain. Open the app, and back up again.";

export async function createBackup(
  folder: DataFolder,
  options: { secrets?: boolean; passphrase?: string },
): Promise<NewBackup> {
  const warnings: string[] = [];
  const reading = { ...folder, warn: (message: string) => void warnings.push(message) };
  const setup = await readSetup(reading);
  const createdAt = new Date().toISOString();
  const backup: Backup = options.secrets
    ? { createdAt, setup, shortened: [], secrets: await collectSecrets(reading) }
    : { createdAt, ...withShortAddresses(setup) };
  if (options.secrets && (await hasLockedSecrets(folder))) warnings.push(LOCKED_SECRETS);
  warnings.push(...summary.shortAddressWarnings(backup.setup, backup.shortened));
  return { ...describe(backup), warnings, text: await encodeBackup(backup, options.passphrase) };
}

export async function openBackup(file: BackupFile, passphrase: string | undefined): Promise<Backup> {
  if ("content" in file) {
    return decodeBackup(Buffer.from(file.content, "base64"), file.title ?? "The file", passphrase);
  }
  const { path, title = path } = file;
  const bytes = await readAtMost(path, MAX_FILE_MIB * 2 ** 20).catch((error: unknown) => {
    throw fileError("read", title, error);
  });
  if (bytes) return decodeBackup(bytes, title, passphrase);
  throw new JoyneryError(
    "invalid-backup",
    `${title} is not a backup of Joynery: it is over ${MAX_FILE_MIB} MiB.`,
  );
}

export async function previewRestore(folder: DataFolder, backup: Backup): Promise<RestorePreview> {
  const present = await readSetup(folder);
  const setup = withKnownAddresses(backup, present);
  const warnings = [
    ...(await summary.missingMusicWarnings(setup)),
    ...summary.shortAddressWarnings(setup, backup.shortened),
  ];
  return { ...describe(backup), warnings, replaces: summary.arrangedItems(present) };
}

/** Resolves to the folder with the files that were replaced. No controller may be running on the data folder. */
export function restoreFiles(folder: DataFolder, backup: Backup): Promise<string | undefined> {
  return replaceFiles(folder.dataDir, async () => {
    const present = await readSetup(folder);
    const setup = withKnownAddresses(backup, present);
    setup["trust.json"] = joinProofs(present["trust.json"], setup["trust.json"]);
    const changes: Changes = new Map(backup.secrets && (await secretChanges(folder, backup.secrets)));
    for (const name of SETUP_NAMES) changes.set(name, setup[name] && encodeStored(setup[name]));
    return changes;
  });
}

function describe({ createdAt, setup, secrets }: Backup): Omit<BackupSummary, "warnings"> {
  return {
    createdAt,
    holds: summary.setupItems(setup),
    secrets: secrets && summary.secretItems(setup, secrets),
  };
}
