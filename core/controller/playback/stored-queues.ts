import { restoreTrack, storeTrack } from "../../audio/stored-track.ts";
import type { Clock, Timer } from "../../net/clock.ts";
import type { DeviceList } from "../devices/device-list.ts";
import type { Player } from "./player.ts";
import type { Players } from "./players.ts";
import type { QueueFiles, StoredPosition, StoredQueue } from "./queue-files.ts";
import type { Entry } from "./queue.ts";
import { speakerKindOf } from "./speaker-type.ts";

/** Lets a series of edits end. */
const SETTLING_MS = 1_000;
/** A crash loses this much of the position. Small computers run from memory cards, which wear. */
const POSITION_STEP_MS = 15_000;

/** Keeps the person's queues through a restart. */
export class StoredQueues {
  /** What was last written, in a form that is cheap to compare. */
  #written = { queues: "", positions: "" };
  #queueEdits = 0;
  #timer: Timer | undefined;
  #isClosed = false;

  constructor(
    private readonly players: Players,
    private readonly devices: DeviceList,
    private readonly clock: Clock,
    private readonly files: QueueFiles,
  ) {}

  /** Nothing starts to play by itself: the power may have come back in the middle of the night. */
  async restore(): Promise<void> {
    const { players } = this;
    const { queues = [] } = (await this.files.queues.read()) ?? {};
    const { shown, positions = [] } = (await this.files.positions.read()) ?? {};
    for (const stored of queues) {
      const position = positions.find(({ queue }) => queue === stored.id);
      this.#restoreQueue(players.addQueue(stored.id), stored, position);
    }
    players.show(players.all.find(({ id }) => id === shown) ?? players.loaded()[0] ?? players.shown);
    this.#written = this.#fingerprint();
    players.queueChanged.on(({ kind }) => {
      if (kind === "queue") this.#queueEdits++;
    });
    players.changed.on(() => {
      if (!this.#isClosed) this.#timer ??= this.clock.after(SETTLING_MS, () => void this.#save());
    });
  }

  /** Call it before the players stop, which rewinds them. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.save();
  }

  /** Writes now what would be written soon. */
  async save(): Promise<void> {
    this.#timer?.cancel();
    const isUnderWay = this.players.queues.some(({ isActive }) => isActive);
    if (isUnderWay) this.#written.positions = "";
    await this.#save();
    // A write may have begun earlier.
    const { queues, positions } = this.files;
    await Promise.all([queues.idle, positions.idle]);
  }

  #restoreQueue(player: Player, stored: StoredQueue, position: StoredPosition | undefined): void {
    const isSpeaker = (id: string): boolean => this.devices.has(id) && !!speakerKindOf(this.devices.get(id));
    const speakers = stored.speakers.filter(({ id }) => isSpeaker(id));
    const waitsFor = stored.waitsFor?.filter(isSpeaker).map((id) => this.devices.get(id)) ?? [];
    if (waitsFor.length > 0) this.players.setAside.set(player, waitsFor);
    player.enqueue(stored.tracks.map(restoreTrack));
    const { entries } = player.tracks;
    player.tracks.repeat = stored.repeat;
    const earlier = stored.unshuffled?.flatMap((index) => entries[index] ?? []);
    player.tracks.unshuffled = earlier && [...new Set([...earlier, ...entries])];
    const entry = position && entries[position.index];
    if (entry) player.jumpTo(entry.id);
    if (entry?.track.durationMs !== undefined) player.seek(position?.ms ?? 0);
    void player.chooseSpeakers(speakers.map(({ id }) => id));
    for (const { id, codec } of speakers) player.setCodec(id, codec);
  }

  async #save(): Promise<void> {
    this.#timer = undefined;
    const { queues, shown } = this.players;
    const before = this.#written;
    this.#written = this.#fingerprint();
    const hasNewQueues = before.queues !== this.#written.queues;
    if (!hasNewQueues && before.positions === this.#written.positions) return;
    const positions = queues.flatMap(storedPositionOf);
    const stored = hasNewQueues ? queues.map((player) => this.#storedQueueOf(player)) : undefined;
    await Promise.all([
      stored && this.files.queues.updateOrWarn(() => ({ version: 1, queues: stored })),
      this.files.positions.updateOrWarn(() => ({ version: 1, shown: shown.id, positions })),
    ]);
  }

  #fingerprint(): { queues: string; positions: string } {
    const { queues, shown } = this.players;
    const positions = queues.map(({ startingPosition, state: { phase } }) => {
      const ms = startingPosition?.entry.track.durationMs === undefined ? 0 : startingPosition.ms;
      return [startingPosition?.entry.id, phase === "playing" ? Math.floor(ms / POSITION_STEP_MS) : ms];
    });
    return {
      queues: JSON.stringify([this.#queueEdits, queues.map((player) => this.#roomsOf(player))]),
      positions: JSON.stringify([shown.kind === "queue" && shown.id, positions]),
    };
  }

  #roomsOf(player: Player): Pick<StoredQueue, "id" | "speakers" | "waitsFor"> {
    return {
      id: player.id,
      speakers: player.speakers.states.map(({ id, codec }) => ({ id, codec })),
      waitsFor: this.players.setAside.get(player)?.map(({ id }) => id),
    };
  }

  #storedQueueOf(player: Player): StoredQueue {
    const entries = storableEntries(player);
    const indexes = new Map(entries.map((entry, index) => [entry, index]));
    return {
      ...this.#roomsOf(player),
      repeat: player.tracks.repeat,
      tracks: entries.flatMap(({ track }) => storeTrack(track) ?? []),
      unshuffled: player.tracks.unshuffled?.flatMap((entry) => indexes.get(entry) ?? []),
    };
  }
}

/** Live sound is left out: nothing may begin to send a microphone because Play was pressed. */
const storableEntries = (player: Player): Entry[] =>
  player.tracks.entries.filter(({ track }) => track.source);

function storedPositionOf(player: Player): StoredPosition[] {
  const position = player.startingPosition;
  if (!position) return [];
  return [{ queue: player.id, index: storableEntries(player).indexOf(position.entry), ms: position.ms }];
}
