import { readdir, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { compareNames } from "./album-order.ts";
import { hasAudioName, hasUnclearName, isPassedOver } from "./names.ts";

export type FolderItem =
  /** Its name says that it is audio, or leaves that open. */
  | { readonly kind: "audio" | "unclear"; readonly path: string }
  | { readonly kind: "other"; readonly path: string }
  | { readonly kind: "unreadable"; readonly path: string; readonly error: unknown };

/** All that is in a folder and below it, by name, files before subfolders. It opens no file, and enters no folder twice. */
export async function* walkFolder(folder: string, entered = new Set<string>()): AsyncGenerator<FolderItem> {
  const subfolders: string[] = [];
  try {
    const real = await realpath(folder);
    if (entered.has(real)) return;
    entered.add(real);
    const entries = await readdir(folder, { withFileTypes: true });
    for (const entry of entries.sort((a, b) => compareNames(a.name, b.name))) {
      if (isPassedOver(entry.name)) continue;
      const path = join(folder, entry.name);
      const target = entry.isSymbolicLink() ? await stat(path).catch(() => undefined) : entry;
      if (target?.isDirectory()) subfolders.push(path);
      // A broken link is named like any other audio file that cannot be read.
      yield { kind: !target || target.isFile() ? kindOfName(entry.name) : "other", path };
    }
  } catch (error) {
    yield { kind: "unreadable", path: folder, error };
  }
  for (const subfolder of subfolders) yield* walkFolder(subfolder, entered);
}

function kindOfName(name: string): "audio" | "unclear" | "other" {
  if (hasAudioName(name)) return "audio";
  return hasUnclearName(name) ? "unclear" : "other";
}
