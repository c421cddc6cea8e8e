// What a name or a path alone says.
import { basename, dirname, sep } from "node:path";

/** Also true for the folder itself. Both paths must be absolute and normalised. */
export const isWithin = (folder: string, path: string): boolean =>
  path.startsWith(folder) && (path === folder || path[folder.length] === sep || folder.endsWith(sep));

export function isWithinAny(folders: ReadonlySet<string>, path: string): boolean {
  if (folders.has(path)) return true;
  const parent = dirname(path);
  return parent !== path && isWithinAny(folders, parent);
}

/** The top folder of a drive has no name but its path. */
export const folderName = (path: string): string => basename(path) || path;
