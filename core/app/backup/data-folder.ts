// Reads what a backup is made of, and what a restore is compared with.
import { join } from "node:path";
import type * as z from "zod";
import { JsonFile, type Keychain } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import { SECRET_FILES, SETUP_FILES, type Secrets, type Setup } from "./files.ts";

export interface DataFolder {
  readonly dataDir: string;
  readonly keychain?: Keychain;
  readonly warn: Warn;
}

export const secretFileName = (name: string, isEncrypted: boolean): string =>
  `${name}.${isEncrypted ? "encrypted" : "json"}`;

export function readSetup({ dataDir, warn }: DataFolder): Promise<Setup> {
  return readAll(SETUP_FILES, (name) => name, { dataDir, warn });
}

/** Those in the keychain's files if the folder is given with a keychain, and otherwise the plain ones. */
export function readSecrets(folder: DataFolder): Promise<Secrets> {
  return readAll(SECRET_FILES, (name) => secretFileName(name, folder.keychain !== undefined), folder);
}

async function readAll(
  schemas: Record<string, z.ZodType>,
  fileNameOf: (name: string) => string,
  { dataDir, warn, keychain }: DataFolder,
): Promise<Record<string, unknown>> {
  const found: Record<string, unknown> = {};
  for (const [name, schema] of Object.entries(schemas)) {
    const path = join(dataDir, fileNameOf(name));
    const content = await new JsonFile({ path, schema, warn, keychain }).read();
    if (content !== undefined) found[name] = content;
  }
  return found;
}
