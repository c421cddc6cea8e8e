// What a folder's name or an album's title says about its disc.

/** "CD1", or "Disc 2 - Live". */
const DISC_FOLDER = /^(?:cd|dis[ck])[\s._-]*(\d{1,3})(?!\d)/i;
/** "The Wall (Disc 1)", or "The Wall - CD2". */
const DISC_SUFFIX = /[\s([,:-](?:cd|dis[ck])[\s._-]?(\d{1,3})(?: of \d+)?[)\]]?$/i;

/** Undefined unless the folder is one disc of the album around it. */
export function discOfFolder(name: string): number | undefined {
  const number = DISC_FOLDER.exec(name)?.[1];
  return number === undefined ? undefined : Number(number);
}

/** Splits off the disc that ends a title or a folder's name. */
export function withoutDisc(name: string): { name: string; disc?: number } {
  const suffix = DISC_SUFFIX.exec(name);
  if (!suffix) return { name };
  return { name: name.slice(0, suffix.index).replace(/[\s,:-]{1,3}$/, "") || name, disc: Number(suffix[1]) };
}
