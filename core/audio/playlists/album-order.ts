import { dirname } from "node:path";
import { groupBy } from "../../base/collections.ts";
import { fold } from "../../base/fold.ts";
import { naturalOrder } from "../../base/natural-order.ts";
import type { FileDescription } from "../file-track.ts";
import { withoutDisc } from "./discs.ts";

/** 2 before 10, whatever the case. The extension counts last, so that "Song.mp3" is before "Song 2.mp3". */
export function compareNames(a: string, b: string): number {
  return naturalOrder(stemOf(a), stemOf(b)) || naturalOrder(a, b);
}

const stemOf = (name: string): string => name.replace(/\.[a-z]\w{1,3}$/i, "");
const albumOf = ({ album = "" }: FileDescription): string => fold(withoutDisc(album).name);
const discOf = ({ album = "", discNumber }: FileDescription): number =>
  discNumber ?? withoutDisc(album).disc ?? 1;

/** Takes files folder by folder, in the order of their names, and puts each album in the order of its tags. */
export function inAlbumOrder(files: readonly FileDescription[]): FileDescription[] {
  const byFolderAndAlbum = groupBy(files, (file) => JSON.stringify([dirname(file.file.path), albumOf(file)]));
  const ordered = [...byFolderAndAlbum.values()].flatMap(byNumbers);
  // An album's discs may each have a folder, named "Disc One", "Disc Two" and "Disc Three".
  return runsOfOneAlbum(ordered).flatMap((run) => run.sort((a, b) => discOf(a) - discOf(b)));
}

function runsOfOneAlbum(files: readonly FileDescription[]): FileDescription[][] {
  const runs: FileDescription[][] = [];
  for (const file of files) {
    const run = runs.at(-1);
    if (run?.[0] && areOfOneAlbum(run[0], file)) run.push(file);
    else runs.push([file]);
  }
  return runs;
}

/** Two artists may each have a "Greatest Hits", but only the discs of one lie side by side. */
function areOfOneAlbum(a: FileDescription, b: FileDescription): boolean {
  const outerFolderOf = ({ file }: FileDescription): string => dirname(dirname(file.path));
  const isSameAlbum = albumOf(a) !== "" && albumOf(a) === albumOf(b) && a.albumArtist === b.albumArtist;
  return isSameAlbum && outerFolderOf(a) === outerFolderOf(b);
}

/** Files without a number come last. Numbers that occur twice say nothing, and the order then stays. */
function byNumbers(files: FileDescription[]): FileDescription[] {
  const numbered = files.filter(({ trackNumber }) => trackNumber !== undefined);
  const places = new Set(numbered.map((file) => `${discOf(file)}/${file.trackNumber}`));
  if (places.size < numbered.length) return files;
  numbered.sort((a, b) => discOf(a) - discOf(b) || (a.trackNumber ?? 0) - (b.trackNumber ?? 0));
  return [...numbered, ...files.filter(({ trackNumber }) => trackNumber === undefined)];
}
