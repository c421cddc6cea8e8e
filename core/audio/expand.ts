// Turns what a person gives to play into tracks: a file, a folder or a playlist.
import { createReadStream } from "node:fs";
import { realpath, stat } from "node:fs/promises";
import { basename, dirname, join, relative } from "node:path";
import { buffer } from "node:stream/consumers";
import { fileError, JoyneryError } from "../base/errors.ts";
import { readAtMost } from "../base/read-at-most.ts";
import { cancelled } from "../net/clock.ts";
import { describedTrack, describeFile, type FileDescription, type FileNames } from "./file-track.ts";
import { inAlbumOrder } from "./playlists/album-order.ts";
import { FileFinder } from "./playlists/file-finder.ts";
import { walkFolder } from "./playlists/folder.ts";
import { hasAudioName, hasPlaylistName } from "./playlists/names.ts";
import {
  kindOfText,
  MAX_PLAYLIST_BYTES,
  MAX_PLAYLIST_DEPTH,
  parsePlaylist,
  SNIFF_BYTES,
  type PlaylistEntry,
} from "./playlists/parse.ts";
import type { Track } from "./track.ts";
import { titleOfAddress, urlTrack } from "./url-track.ts";

/** Files, folders and playlist entries together. It ends a search of a whole disk, or of playlists that multiply. */
const MAX_VISITS = 200_000;
/** One letter is a drive. */
const ADDRESS = /^(?!file:)([a-z][a-z\d+.-]+):\/\//i;

export interface ExpandOptions extends FileNames {
  /** The most tracks that are wanted. */
  readonly limit: number;
  readonly signal?: AbortSignal;
}

export interface LeftOut {
  readonly name: string;
  readonly error: JoyneryError;
}

export interface Expansion {
  readonly tracks: Track[];
  readonly leftOut: LeftOut[];
  /** How many more there are. They are counted without being read. */
  readonly beyondLimit: number;
}

/** Rejects only when it is cancelled. Pipes and devices are never opened. */
export async function expandPath(path: string, options: ExpandOptions): Promise<Expansion> {
  const { name = basename(path), shownPath } = options;
  const isCopy = shownPath === undefined && name !== basename(path);
  const expander = new Expander(options);
  await expander.add({ path, name, shownPath: shownPath ?? (isCopy ? name : path), isCopy, within: [] });
  if (options.signal?.aborted) throw cancelled();
  const { tracks, leftOut, beyondLimit } = expander;
  if (expander.hasGivenUp) {
    const reason = `${name} holds over ${MAX_VISITS.toLocaleString("en")} files. The rest were not looked at.`;
    leftOut.push({ name, error: new JoyneryError("too-large", reason) });
  }
  return { tracks, leftOut, beyondLimit };
}

interface Item extends Required<FileNames> {
  readonly path: string;
  /** A browser's upload, which has lost its name and the files beside it. */
  readonly isCopy?: boolean;
  /** The real paths of the playlists that led to it. */
  readonly within: readonly string[];
}

class Expander {
  readonly tracks: Track[] = [];
  readonly leftOut: LeftOut[] = [];
  beyondLimit = 0;
  #visits = 0;

  constructor(private readonly options: ExpandOptions) {}

  get hasGivenUp(): boolean {
    return this.#visits > MAX_VISITS;
  }

  get #room(): number {
    return this.options.limit - this.tracks.length;
  }

  async add(item: Item): Promise<void> {
    try {
      const stats = await stat(item.path);
      if (stats.isDirectory()) await this.#addFolder(item);
      else if (!stats.isFile()) throw new JoyneryError("not-audio", `${item.shownPath} is no ordinary file.`);
      else if (await isPlaylist(item)) await this.#addPlaylist(item);
      else if (this.#room <= 0) this.beyondLimit++;
      else this.tracks.push(describedTrack(await describeFile(item.path, namesOf(item)), namesOf(item)));
    } catch (error) {
      this.#leaveOut(item, error);
    }
  }

  async #addFolder(folder: Item): Promise<void> {
    const namesIn = (path: string): Required<FileNames> => ({
      name: basename(path),
      shownPath: join(folder.shownPath, relative(folder.path, path)),
    });
    const countBefore = this.#count();
    const files: FileDescription[] = [];
    let lastFolder: string | undefined;
    for await (const item of walkFolder(folder.path)) {
      if (!this.#mayVisit()) break;
      if (item.kind === "other") continue;
      // A folder is read to its end, as its first tracks may have the last names.
      const isWanted = files.length < this.#room || dirname(item.path) === lastFolder;
      if (item.kind === "unreadable") {
        this.#leaveOut(namesIn(item.path), item.error);
      } else if (isWanted) {
        lastFolder = dirname(item.path);
        try {
          files.push(await describeFile(item.path, namesIn(item.path)));
        } catch (error) {
          if (item.kind === "audio") this.#leaveOut(namesIn(item.path), error);
        }
      } else if (item.kind === "audio") {
        this.beyondLimit++;
      }
    }
    for (const file of inAlbumOrder(files)) this.#addTrack(describedTrack(file, namesIn(file.file.path)));
    if (this.#count() === countBefore) {
      throw new JoyneryError("not-audio", `There is no audio in the folder ${folder.shownPath}.`);
    }
  }

  async #addPlaylist(playlist: Item): Promise<void> {
    const { name } = playlist;
    const real = await realpath(playlist.path);
    if (playlist.within.includes(real)) throw new JoyneryError("invalid-value", `${name} includes itself.`);
    if (playlist.within.length >= MAX_PLAYLIST_DEPTH) {
      throw new JoyneryError("too-large", `${name} is inside ${MAX_PLAYLIST_DEPTH} other playlists.`);
    }
    const within = [...playlist.within, real];
    const finder = new FileFinder(dirname(playlist.path));
    let missingFromCopy = 0;
    for (const { location, title } of await readEntries(playlist)) {
      if (!this.#mayVisit()) break;
      if (ADDRESS.test(location)) {
        this.#addAddress({ location, title }, name);
        continue;
      }
      const path = await finder.find(location);
      if (path) await this.add({ path, name: basename(path), shownPath: path, within });
      else if (playlist.isCopy) missingFromCopy++;
      else this.leftOut.push(notFound(location, name));
    }
    if (missingFromCopy > 0) throw copyWithoutFiles(name, missingFromCopy);
  }

  #addAddress({ location, title }: PlaylistEntry, playlistName: string): void {
    try {
      // Some programs repeat the address as the title, with any password in it.
      this.#addTrack(urlTrack(location, { title: title && !ADDRESS.test(title) ? title : undefined }));
    } catch (error) {
      const name = titleOfAddress(location);
      const reason = `${playlistName} lists ${name}, which is no http:// or https:// address that can be played.`;
      this.leftOut.push({ name, error: new JoyneryError("unsupported", reason, { cause: error }) });
    }
  }

  #addTrack(track: Track): void {
    if (this.#room > 0) this.tracks.push(track);
    else this.beyondLimit++;
  }

  #leaveOut({ name, shownPath }: Required<FileNames>, error: unknown): void {
    this.leftOut.push({
      name,
      error: error instanceof JoyneryError ? error : fileError("read", shownPath, error),
    });
  }

  #count(): number {
    return this.tracks.length + this.leftOut.length + this.beyondLimit;
  }

  #mayVisit(): boolean {
    this.#visits++;
    return !this.hasGivenUp && !this.options.signal?.aborted;
  }
}

const namesOf = ({ name, shownPath }: Item): FileNames => ({ name, shownPath });

async function isPlaylist({ path, name }: Item): Promise<boolean> {
  if (hasAudioName(name)) return false;
  const kind = kindOfText(await buffer(createReadStream(path, { end: SNIFF_BYTES - 1 })));
  return kind === "playlist" || kind === "other-playlist" || (kind !== undefined && hasPlaylistName(name));
}

async function readEntries({ path, name }: Item): Promise<readonly PlaylistEntry[]> {
  const bytes = await readAtMost(path, MAX_PLAYLIST_BYTES);
  if (!bytes) throw new JoyneryError("too-large", `${name} is over 8 MB, which is too large for a playlist.`);
  const { entries, isHls } = parsePlaylist(bytes, name);
  if (isHls) {
    throw new JoyneryError(
      "unsupported",
      `${name} is a saved part of an HLS broadcast. Give its web address.`,
    );
  }
  if (entries.length === 0) throw new JoyneryError("not-audio", `The playlist ${name} is empty.`);
  return entries;
}

function notFound(location: string, playlistName: string): LeftOut {
  const error = new JoyneryError("file-error", `${playlistName} lists ${location}, which was not found.`);
  return { name: location.split(/[\\/]/).at(-1) || location, error };
}

function copyWithoutFiles(name: string, count: number): JoyneryError {
  return new JoyneryError(
    "file-error",
    `${name} lists ${count === 1 ? "a file" : `${count} files`} that did not come with it, as a browser sends ` +
      "only the playlist itself. Add the music files instead, or open the playlist in the desktop app.",
  );
}
