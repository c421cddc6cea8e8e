import { randomUUID } from "node:crypto";
import { stat } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import type { FileDescription } from "../../audio/file-track.ts";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import { fold } from "../../base/fold.ts";
import { JsonFile } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import { naturalOrder } from "../../base/natural-order.ts";
import { SerialQueue } from "../../base/serial-queue.ts";
import { totalDurationMs } from "./catalog-track.ts";
import { MAX_LISTED_TRACKS } from "./selection.ts";
import { storedDescription } from "./stored-description.ts";
import type { MusicPlaylist } from "./views.ts";
import { stampOf } from "./walk.ts";

const MAX_PLAYLISTS = 500;
const MAX_ENTRIES_IN_ALL = 200_000;
const MAX_NAME_LENGTH = 100;

/** An entry has all that is needed to show and play it, so that it does not depend on the index. */
const storedPlaylist = z.object({
  id: z.string(),
  name: z.string(),
  nextEntry: z.int(),
  entries: z.array(z.object({ entry: z.int(), description: storedDescription })),
});
export const playlistsFile = z.object({ version: z.literal(1), playlists: z.array(storedPlaylist) });

export type Playlist = z.infer<typeof storedPlaylist>;

/** The playlists that the person has saved. */
export class PlaylistStore {
  readonly changed = new Emitter();
  #playlists: Playlist[] = [];
  readonly #stored: { path: string; file: JsonFile<z.infer<typeof playlistsFile>> } | undefined;
  #stampWhenRead: string | undefined;
  readonly #queue = new SerialQueue();

  /** Without a data folder they are not stored. */
  constructor(dataDir: string | undefined, warn: Warn) {
    if (dataDir === undefined) return;
    const path = join(dataDir, "playlists.json");
    this.#stored = { path, file: new JsonFile({ path, schema: playlistsFile, warn }) };
  }

  /** Reads the file again if it has changed, as another process may have written it. */
  all(): Promise<readonly Playlist[]> {
    return this.#queue.run(async () => {
      const stamp = this.#stored && (await stat(this.#stored.path).then(stampOf, () => undefined));
      if (stamp === this.#stampWhenRead) return this.#playlists;
      this.#playlists = (await this.#stored?.file.read())?.playlists ?? [];
      this.#stampWhenRead = stamp;
      return this.#playlists;
    });
  }

  async get(id: string): Promise<Playlist> {
    return requirePlaylist(await this.all(), id);
  }

  async list(): Promise<MusicPlaylist[]> {
    return (await this.all()).map(playlistView).sort((a, b) => naturalOrder(a.name, b.name));
  }

  /** Makes a playlist. The files need not be in the library. It fails if the name is taken, unless it `replaces`. */
  async save(
    name: string,
    files: readonly FileDescription[],
    { replaces = false } = {},
  ): Promise<MusicPlaylist> {
    const newId = randomUUID();
    let id: string = newId;
    const playlists = await this.#change((before) => {
      id = (replaces ? findByName(before, name)?.id : undefined) ?? newId;
      const others = before.filter((each) => each.id !== id);
      return [...others, withFiles({ id, name: freeName(others, name), nextEntry: 1, entries: [] }, files)];
    });
    return playlistView(requirePlaylist(playlists, id));
  }

  rename(id: string, name: string): Promise<MusicPlaylist> {
    return this.#edit(id, (playlist, others) => ({ ...playlist, name: freeName(others, name) }));
  }

  append(id: string, files: readonly FileDescription[]): Promise<MusicPlaylist> {
    return this.#edit(id, (playlist) => withFiles(playlist, files));
  }

  remove(id: string, entries: readonly number[]): Promise<MusicPlaylist> {
    const removed = new Set(entries);
    return this.#edit(id, (playlist) => ({
      ...playlist,
      entries: playlist.entries.filter(({ entry }) => !removed.has(entry)),
    }));
  }

  /** `to` is the place that the entry has afterwards, counted from 0. */
  move(id: string, entry: number, to: number): Promise<MusicPlaylist> {
    return this.#edit(id, (playlist) => {
      const moved = playlist.entries.find((each) => each.entry === entry);
      if (!moved) throw new JoyneryError("invalid-value", "That track is no longer in the playlist.");
      const entries = playlist.entries.filter((each) => each !== moved);
      entries.splice(to, 0, moved);
      return { ...playlist, entries };
    });
  }

  async delete(id: string): Promise<void> {
    await this.#change((playlists) => {
      const deleted = requirePlaylist(playlists, id);
      return playlists.filter((each) => each !== deleted);
    });
  }

  async #edit(
    id: string,
    edit: (playlist: Playlist, others: Playlist[]) => Playlist,
  ): Promise<MusicPlaylist> {
    const playlists = await this.#change((before) => {
      const others = before.filter((each) => each.id !== id);
      return [...others, edit(requirePlaylist(before, id), others)];
    });
    return playlistView(requirePlaylist(playlists, id));
  }

  #change(change: (playlists: Playlist[]) => Playlist[]): Promise<Playlist[]> {
    return this.#queue.run(async () => {
      const written = await this.#stored?.file.update((stored) => ({
        version: 1,
        playlists: withinLimits(change(stored?.playlists ?? [])),
      }));
      this.#playlists = written?.playlists ?? withinLimits(change(this.#playlists));
      this.changed.emit();
      return this.#playlists;
    });
  }
}

const playlistView = ({ id, name, entries }: Playlist): MusicPlaylist => ({
  id,
  name,
  trackCount: entries.length,
  durationMs: totalDurationMs(entries),
});

function requirePlaylist(playlists: readonly Playlist[], id: string): Playlist {
  const playlist = playlists.find((each) => each.id === id);
  if (!playlist) throw new JoyneryError("invalid-value", "That playlist no longer exists.");
  return playlist;
}

const findByName = (playlists: readonly Playlist[], name: string): Playlist | undefined =>
  playlists.find((each) => fold(each.name) === fold(name));

function freeName(others: readonly Playlist[], given: string): string {
  const name = given.trim();
  if (name === "" || name.length > MAX_NAME_LENGTH) {
    throw new JoyneryError(
      "invalid-value",
      `A playlist needs a name of up to ${MAX_NAME_LENGTH} characters.`,
    );
  }
  const taken = findByName(others, name);
  if (taken) throw new JoyneryError("invalid-value", `There is already a playlist "${taken.name}".`);
  return name;
}

function withFiles(playlist: Playlist, files: readonly FileDescription[]): Playlist {
  const { entries, nextEntry } = playlist;
  if (entries.length + files.length > MAX_LISTED_TRACKS) {
    throw new JoyneryError("too-large", `A playlist can hold ${MAX_LISTED_TRACKS} tracks.`);
  }
  const added = files.map((description, index) => ({ entry: nextEntry + index, description }));
  return { ...playlist, nextEntry: nextEntry + files.length, entries: [...entries, ...added] };
}

function withinLimits(playlists: Playlist[]): Playlist[] {
  const entryCount = playlists.reduce((sum, { entries }) => sum + entries.length, 0);
  if (playlists.length <= MAX_PLAYLISTS && entryCount <= MAX_ENTRIES_IN_ALL) return playlists;
  throw new JoyneryError(
    "too-large",
    `There can be ${MAX_PLAYLISTS} playlists, with ${MAX_ENTRIES_IN_ALL} tracks in all. Delete one first.`,
  );
}
