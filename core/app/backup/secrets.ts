// Moves passcodes, keys and the identity between a backup, plain files and a keychain's files.
import { readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { exists } from "../../base/exists.ts";
import { encodeStored } from "../../base/json-file.ts";
import { savePrivateFile } from "../../base/replace-file.ts";
import { readSecrets, secretFileName, type DataFolder } from "./data-folder.ts";
import { AWAITS_KEYCHAIN } from "./keychain-mark.ts";
import { SECRET_NAMES, type Secrets } from "./files.ts";
import type { Changes } from "./replace-files.ts";

/** With a keychain, also those that commands have kept for themselves. */
export async function collectSecrets(folder: DataFolder): Promise<Secrets> {
  const own = await readSecrets(folder);
  if (!folder.keychain) return own;
  const plain = await readSecrets({ ...folder, keychain: undefined });
  return {
    keys: own.keys ?? plain.keys,
    passcodes: joinPasscodes(own.passcodes, plain.passcodes),
    identity: joinIdentities(own.identity, plain.identity),
  };
}

/** Whether the desktop app has secrets here that this process cannot open. */
export async function hasLockedSecrets({ dataDir, keychain }: DataFolder): Promise<boolean> {
  if (keychain) return false;
  const found = await Promise.all(
    SECRET_NAMES.map((name) => exists(join(dataDir, secretFileName(name, true)))),
  );
  return found.includes(true);
}

/** The files that give this computer the backup's secrets beside its own. */
export async function secretChanges(folder: DataFolder, restored: Secrets): Promise<Changes> {
  const { dataDir, keychain } = folder;
  const changes = await joinedFiles(folder, restored);
  if (keychain) return changes;
  for (const name of SECRET_NAMES.filter((each) => restored[each])) {
    changes.set(name + AWAITS_KEYCHAIN, "");
    const locked = secretFileName(name, true);
    // Replaced by itself, so that a copy is kept aside before `moveIntoKeychain` changes it.
    if (await exists(join(dataDir, locked))) changes.set(locked, await readFile(join(dataDir, locked)));
  }
  return changes;
}

/** A command restores secrets as plain files, which the desktop app would never read. It is safe to repeat. */
export async function moveIntoKeychain(folder: DataFolder): Promise<void> {
  const { dataDir } = folder;
  const plain = await readSecrets({ ...folder, keychain: undefined });
  for (const name of SECRET_NAMES) {
    const mark = join(dataDir, name + AWAITS_KEYCHAIN);
    if (!(await exists(mark))) continue;
    for (const [fileName, content] of await joinedFiles(folder, { [name]: plain[name] })) {
      await savePrivateFile(join(dataDir, fileName), content);
    }
    await rm(join(dataDir, secretFileName(name, false)), { force: true });
    await rm(mark);
  }
}

async function joinedFiles(folder: DataFolder, restored: Secrets): Promise<Map<string, string | Buffer>> {
  const { keychain } = folder;
  const present = await readSecrets(folder);
  const joined: Secrets = {
    keys: joinKeys(present.keys, restored.keys),
    // A passcode that was changed after the backup may be written down nowhere else.
    passcodes: joinPasscodes(present.passcodes, restored.passcodes),
    // The backup's is the one that the house's devices know.
    identity: joinIdentities(restored.identity, present.identity),
  };
  return new Map(
    SECRET_NAMES.filter((name) => restored[name]).map((name) => [
      secretFileName(name, keychain !== undefined),
      encodeStored(joined[name], keychain),
    ]),
  );
}

type Join<Name extends keyof Secrets> = (first: Secrets[Name], second: Secrets[Name]) => Secrets[Name];

const joinPasscodes: Join<"passcodes"> = (preferred, other) =>
  preferred && other
    ? { ...preferred, devices: { ...other.devices, ...preferred.devices } }
    : (preferred ?? other);

const joinIdentities: Join<"identity"> = (preferred, other) =>
  preferred && other ? { ...other, ...preferred } : (preferred ?? other);

/** Devices know a key only together with the GUID of its file, so files with different GUIDs cannot be joined. */
const joinKeys: Join<"keys"> = (present, restored) => {
  if (!present || present.guid !== restored?.guid) return restored;
  const peers = new Set(present.secrets.map(({ peer }) => peer));
  return {
    ...present,
    secrets: [...restored.secrets.filter(({ peer }) => !peers.has(peer)), ...present.secrets],
  };
};
