import { readdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { readAtMost } from "../base/read-at-most.ts";
import { asCover, MAX_COVER_BYTES } from "./pictures.ts";
import { discOfFolder } from "./playlists/discs.ts";
import { COVER_NAMES } from "./playlists/names.ts";
import type { Tags } from "./source.ts";
import { readTags } from "./tags.ts";

/** The picture in a music file, or else the one that lies beside it. Never fails. */
export async function findCover(path: string): Promise<Tags["cover"]> {
  return (await readTags(path)).cover ?? coverBeside(path);
}

async function coverBeside(path: string): Promise<Tags["cover"]> {
  const folder = dirname(path);
  const cover = await coverIn(folder);
  return cover ?? (discOfFolder(basename(folder)) === undefined ? undefined : coverIn(dirname(folder)));
}

async function coverIn(folder: string): Promise<Tags["cover"]> {
  const names = await readdir(folder).catch(() => []);
  const candidates = COVER_NAMES.flatMap((wanted) => names.filter((name) => name.toLowerCase() === wanted));
  for (const name of candidates) {
    const cover = await readPicture(join(folder, name)).catch(() => undefined);
    if (cover) return cover;
  }
  return undefined;
}

async function readPicture(path: string): Promise<Tags["cover"]> {
  // A pipe of that name would never answer.
  if (!(await stat(path)).isFile()) return undefined;
  const bytes = await readAtMost(path, MAX_COVER_BYTES);
  return bytes && asCover(bytes);
}
