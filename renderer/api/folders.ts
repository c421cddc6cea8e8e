// The music and the covers in a folder that a browser was given.
import { hasAudioName, hasCoverName, isPassedOver } from "../../core/api/music-files.ts";
import type { Failure } from "../../core/api/types.ts";
import { cannotRead } from "./upload.ts";

export interface Folder {
  readonly name: string;
  /** Each name is a path within the folder, with slashes. */
  readonly files: { readonly name: string; readonly file: File }[];
  readonly unreadable: Failure[];
}

const isWanted = (name: string): boolean => hasAudioName(name) || hasCoverName(name);

/** From the files that a folder chooser gives. */
export function chosenFolder(chosen: readonly File[]): Folder {
  const files = chosen.flatMap((file) => {
    const within = file.webkitRelativePath.split("/").slice(1);
    return isWanted(file.name) && !within.some(isPassedOver) ? [{ name: within.join("/"), file }] : [];
  });
  const [name = ""] = chosen[0]?.webkitRelativePath.split("/") ?? [];
  return { name, files, unreadable: [] };
}

/** From one that was dropped. */
export async function readFolder(top: FileSystemEntry): Promise<Folder> {
  const folder: Folder = { name: top.name, files: [], unreadable: [] };
  async function collect(entry: FileSystemEntry): Promise<void> {
    try {
      if (entry.isDirectory) {
        for (const each of await entriesOf(entry as FileSystemDirectoryEntry)) await collect(each);
      } else if (isWanted(entry.name)) {
        const name = entry.fullPath.slice(top.fullPath.length + 1);
        folder.files.push({ name, file: await fileOf(entry as FileSystemFileEntry) });
      }
    } catch {
      folder.unreadable.push(cannotRead(entry.name));
    }
  }
  await collect(top);
  return folder;
}

async function entriesOf(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const entries = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return entries.sort((a, b) => a.name.localeCompare(b.name));
    entries.push(...batch.filter(({ name }) => !isPassedOver(name)));
  }
}

const fileOf = (entry: FileSystemFileEntry): Promise<File> =>
  new Promise((resolve, reject) => entry.file(resolve, reject));
