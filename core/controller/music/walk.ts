import { realpathSync, statSync, type Dirent, type Stats } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { hasAudioName, isPassedOver } from "../../audio/playlists/names.ts";
import { fileError } from "../../base/errors.ts";
import { isWithin, isWithinAny } from "./paths.ts";
import type { MusicProblem } from "./views.ts";

/** In one chosen folder. */
const MAX_FILES = 200_000;
const ENTRIES_PER_TURN = 256;

export interface FoundFile {
  readonly path: string;
  /** Differs after any change to the file. */
  readonly stamp: string;
  /** The system's number for the drive that it is on. */
  readonly drive: number;
}

export interface Listing {
  readonly files: FoundFile[];
  /** Nothing is known about what is at or under these paths. */
  readonly problems: MusicProblem[];
  /** What is at or under these paths is in the library by another way. */
  readonly duplicates: string[];
}

export interface WalkOptions {
  /** The other chosen folders, which have indexes of their own. */
  readonly others: readonly string[];
  readonly signal: AbortSignal;
  onEnter(folder: string): void;
  onFound(count: number): void;
}

/** Some tag editors keep a file's size and modification time, so the time of its last change counts too. */
export const stampOf = ({ size, mtimeMs, ctimeMs }: Stats): string => `${size} ${mtimeMs} ${ctimeMs}`;

/** Finds each audio file under a folder once, following links. The listing is not whole if the signal aborts. */
export function walk(root: string, options: WalkOptions): Promise<Listing> {
  return new Walk(options).from(root);
}

/**
 * Only a folder's listing is awaited. It wakes the drive, after which a call that blocks takes a fifth of the time of
 * one that does not. And a drive that hangs then holds only one of the few threads that all file access shares.
 */
class Walk {
  readonly #listing: Listing = { files: [], problems: [], duplicates: [] };
  /** They are followed last, so that a file keeps its own path if it can be reached by that. */
  readonly #links: string[] = [];
  /** The real paths of the chosen folders, and of what the followed links lead to. */
  readonly #covered = new Set<string>();

  constructor(private readonly options: WalkOptions) {}

  async from(root: string): Promise<Listing> {
    for (const other of this.options.others) this.#covered.add(realPathOrSame(other));
    const realRoot = realPathOrSame(root);
    this.#covered.add(realRoot);
    await this.#enter(root, realRoot);
    for (const link of this.#links) {
      await this.#follow(link, realRoot).catch((error: unknown) => this.#fail(link, error));
    }
    return this.#listing;
  }

  async #enter(folder: string, realFolder: string): Promise<void> {
    this.options.onEnter(folder);
    let entries: Dirent[];
    try {
      entries = await readdir(folder, { withFileTypes: true });
    } catch (error) {
      this.#fail(folder, error);
      return;
    }
    for (const [index, entry] of entries.entries()) {
      if (index % ENTRIES_PER_TURN === ENTRIES_PER_TURN - 1) await nextTurn();
      if (this.options.signal.aborted) return;
      if (this.#listing.files.length >= MAX_FILES) {
        this.#fail(folder, `a music folder can hold ${MAX_FILES} tracks`);
        return;
      }
      const { name } = entry;
      if (isPassedOver(name)) continue;
      const path = join(folder, name);
      if (entry.isSymbolicLink()) this.#links.push(path);
      else if (entry.isDirectory()) await this.#enterOnce(path, join(realFolder, name));
      else if (hasAudioName(name)) this.#addFile(path);
    }
    this.options.onFound(this.#listing.files.length);
  }

  async #enterOnce(folder: string, realFolder: string): Promise<void> {
    if (this.#covered.has(realFolder)) this.#listing.duplicates.push(folder);
    else await this.#enter(folder, realFolder);
  }

  async #follow(link: string, realRoot: string): Promise<void> {
    const target = realpathSync.native(link);
    // A link to a folder above would bring in all that lies beside the chosen one.
    if (isWithin(target, realRoot) || isWithinAny(this.#covered, target)) {
      this.#listing.duplicates.push(link);
    } else if (statSync(target).isDirectory()) {
      this.#covered.add(target);
      await this.#enter(link, target);
    } else if (hasAudioName(link)) {
      this.#covered.add(target);
      this.#addFile(link);
    }
  }

  #addFile(path: string): void {
    try {
      const stats = statSync(path);
      // A pipe with the name of a song would never answer.
      if (stats.isFile()) this.#listing.files.push({ path, stamp: stampOf(stats), drive: stats.dev });
    } catch (error) {
      this.#fail(path, error);
    }
  }

  #fail(path: string, error: unknown): void {
    // Node puts this sign in the place of such bytes, and then does not find the name.
    const cause = path.includes("\uFFFD") ? "its name is not UTF-8, so rename it" : error;
    this.#listing.problems.push({ path, message: fileError("read", path, cause).message });
  }
}

function realPathOrSame(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}
