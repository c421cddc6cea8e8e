import { readdir } from "node:fs/promises";

/** An empty file such as `keys.restored` says that `keys.json` is from a restore, and so is the desktop app's too. */
export const AWAITS_KEYCHAIN = ".restored";

export async function awaitsKeychain(dataDir: string): Promise<boolean> {
  const names = await readdir(dataDir).catch(() => []);
  return names.some((name) => name.endsWith(AWAITS_KEYCHAIN));
}
