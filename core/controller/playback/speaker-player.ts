import type { Track } from "../../audio/track.ts";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import { ignoreFailure } from "../../base/log.ts";
import { clamp } from "../../base/numbers.ts";
import { every, type Clock, type Timer } from "../../net/clock.ts";
import type { SpeakerView } from "../../services/allplay/allplay-client.ts";
import type { SpeakerCommand } from "../../services/allplay/commands.ts";
import type { LoopMode } from "../../services/allplay/interfaces.ts";
import type { ItemView } from "../../services/allplay/items.ts";
import type { DeviceClients } from "../device-clients.ts";
import { deviceName, type Device } from "../device.ts";
import type { DeviceList } from "../devices/device-list.ts";
import type { PlayerControls, QueuePlace } from "./player-controls.ts";
import type { PlayerState, TrackSummary } from "./player-state.ts";
import { REPEAT_MODES, type RepeatMode } from "./queue.ts";
import { noEndOfTrack, SleepTimer, type SleepRequest } from "./sleep-timer.ts";

/** A speaker tells its position only at a change. */
const TICK_MS = 500;
/** Keys of items that have left the playlist are kept for Undo, up to this many in all. */
const MAX_KEYS = 4_096;
const LOOP_MODES: Record<RepeatMode, LoopMode> = { off: "NONE", all: "ALL", one: "ONE" };

export interface SpeakerPlayerParts {
  readonly devices: DeviceList;
  readonly clients: DeviceClients;
  readonly clock: Clock;
  readonly nextEntryId: () => number;
}

/** An AllPlay speaker's own playlist, as one more player. */
export class SpeakerPlayer implements PlayerControls {
  readonly id: string;
  readonly kind = "speaker";
  readonly changed = new Emitter<PlayerState>();
  readonly queueChanged = new Emitter();
  /** By the item's key. */
  readonly #trackIds = new Map<string, number>();
  readonly #sleep: SleepTimer;
  #view: SpeakerView | undefined;
  #hasPlayed = false;
  #ticker: Timer | undefined;

  constructor(
    private readonly device: Device,
    private readonly parts: SpeakerPlayerParts,
  ) {
    this.id = `speaker-${device.id}`;
    this.#sleep = new SleepTimer(parts.clock, () => {
      // A broadcast may not take a pause.
      void ignoreFailure(this.pause().catch(() => this.stop()));
      this.changed.emit(this.state);
    });
  }

  /** A list that was left in a speaker long ago is not worth showing. One that was just stopped is. */
  get hasMusic(): boolean {
    return this.#hasPlayed && this.#view?.nowPlaying !== undefined;
  }

  get isFollower(): boolean {
    return this.#view?.zone.lead !== undefined;
  }

  get isActive(): boolean {
    return this.#view !== undefined && this.#view.phase !== "stopped";
  }

  get devices(): Device[] {
    const { devices } = this.parts;
    const followers = this.#view?.zone.others.filter(({ id, follows }) => follows && devices.has(id)) ?? [];
    return [this.device, ...followers.map(({ id }) => devices.get(id))];
  }

  get state(): PlayerState {
    const { nowPlaying, playlist = [], phase = "stopped", loop, isShuffled = false } = this.#view ?? {};
    const current = playlist.find(({ isCurrent }) => isCurrent);
    const goesOn = current !== playlist.at(-1) || isShuffled || loop === "ALL";
    const status = this.isActive ? "ready" : "idle";
    return {
      id: this.id,
      kind: this.kind,
      phase: phase === "buffering" ? "starting" : phase,
      track: nowPlaying && this.#summarize(current?.key ?? nowPlaying.title, nowPlaying),
      positionMs: this.#positionMs,
      hasNext: goesOn && !this.#view?.disabled.includes("next"),
      isShuffled,
      repeat: REPEAT_MODES.find((mode) => LOOP_MODES[mode] === loop) ?? "off",
      sleep: this.#sleep.state,
      isIndependent: this.#view?.servesFiles ? undefined : true,
      speakers: this.devices.map(({ id }) => ({ id, status, codec: "raw" })),
    };
  }

  get queue(): TrackSummary[] {
    return this.#view?.playlist.map((item) => this.#summarize(item.key, item)) ?? [];
  }

  /** Undefined when the session has ended. */
  show(view: SpeakerView | undefined): void {
    this.#view = view;
    this.#hasPlayed = this.isActive || this.hasMusic;
    this.#ticker?.cancel();
    const report = (): void => this.changed.emit(this.state);
    if (view?.phase === "playing") this.#ticker = every(this.parts.clock, TICK_MS, report);
    this.queueChanged.emit();
    report();
  }

  close(): void {
    this.#ticker?.cancel();
    this.#sleep.set("off");
  }

  cover(trackId: number): string | undefined {
    return this.state.track?.id === trackId ? this.#view?.cover : undefined;
  }

  async start(trackId?: number): Promise<void> {
    await this.#run({ kind: "play", item: trackId === undefined ? undefined : this.#keyOf(trackId) });
  }

  jumpTo(trackId: number): Promise<void> {
    return this.start(trackId);
  }

  async resume(): Promise<void> {
    if (this.#view?.phase === "paused") await this.start();
  }

  async pause(): Promise<void> {
    if (this.isActive) await this.#run({ kind: "pause" });
  }

  stop(): Promise<void> {
    return this.#run({ kind: "stop" });
  }

  seek(positionMs: number): Promise<void> {
    return this.#run({ kind: "seek", positionMs });
  }

  async next(): Promise<boolean> {
    const { hasNext } = this.state;
    if (hasNext) await this.#run({ kind: "next" });
    return hasNext;
  }

  previous(): Promise<void> {
    return this.#run({ kind: "previous" });
  }

  async enqueue(tracks: readonly Track[], place: QueuePlace): Promise<number | undefined> {
    const { length } = this.queue;
    const current = this.queue.findIndex(({ id }) => id === this.state.track?.id);
    const first = place === "next" ? current + 1 : length;
    for (const addition of additionsOf(tracks)) {
      const addedCount = this.queue.length - length;
      await this.#run({ ...addition, at: first + addedCount });
    }
    return this.queue[first]?.id;
  }

  async move(trackId: number, to: number): Promise<void> {
    await this.#run({ kind: "move", item: this.#keyOf(trackId), to });
  }

  async remove(trackIds: readonly number[]): Promise<void> {
    if (this.queue.every(({ id }) => trackIds.includes(id))) return this.#run({ kind: "clear" });
    for (const id of trackIds) await this.#run({ kind: "remove", item: this.#keyOf(id) });
  }

  async undo(trackId: number): Promise<void> {
    await this.#run({ kind: "undo", item: this.#keyOf(trackId) });
  }

  setShuffle(isOn: boolean): Promise<void> {
    return this.#run({ kind: "shuffle", isOn });
  }

  setRepeat(mode: RepeatMode): Promise<void> {
    return this.#run({ kind: "loop", mode: LOOP_MODES[mode] });
  }

  setSleep(request: SleepRequest): void {
    const durationMs = this.#view?.nowPlaying?.durationMs;
    if (request !== "end-of-track") this.#sleep.set(request);
    else if (durationMs !== undefined) this.#sleep.set(durationMs - this.#positionMs);
    else throw noEndOfTrack();
    this.changed.emit(this.state);
  }

  async chooseSpeakers(deviceIds: readonly string[]): Promise<void> {
    if (deviceIds.length === 0) return this.pause();
    if (!deviceIds.includes(this.device.id)) {
      const message = `${deviceName(this.device)} is playing its own playlist, which cannot move to another speaker.`;
      throw new JoyneryError("unsupported", message);
    }
    const present = this.devices.map(({ id }) => id);
    const add = deviceIds.filter((id) => !present.includes(id));
    const remove = present.filter((id) => !deviceIds.includes(id));
    await this.#run({ kind: "zone", add, remove });
  }

  get #positionMs(): number {
    if (!this.#view) return 0;
    const { phase, positionMs, positionAt, nowPlaying } = this.#view;
    const elapsedMs = phase === "playing" ? this.parts.clock.wallTime() - positionAt : 0;
    return clamp(positionMs + elapsedMs, 0, nowPlaying?.durationMs ?? Infinity);
  }

  #summarize(key: string, { title, artist, album, durationMs }: ItemView): TrackSummary {
    const id = this.#trackIds.get(key) ?? this.parts.nextEntryId();
    // Set anew, so that the one which is dropped is the one that has gone unused for longest.
    this.#trackIds.delete(key);
    this.#trackIds.set(key, id);
    const [oldest = ""] = this.#trackIds.keys();
    if (this.#trackIds.size > MAX_KEYS) this.#trackIds.delete(oldest);
    return { id, title, artist: artist || undefined, album: album || undefined, durationMs };
  }

  #keyOf(trackId: number): string {
    const [key] = [...this.#trackIds].find(([, id]) => id === trackId) ?? [];
    if (key === undefined) throw new JoyneryError("invalid-value", "That track is no longer in the queue.");
    return key;
  }

  #run(command: SpeakerCommand): Promise<void> {
    return this.parts.clients.run("allplay", this.device.id, command);
  }
}

type Addition =
  { kind: "add-url"; url: string } | { kind: "add-files"; files: { path: string; title: string }[] };

/** Each addition writes the speaker's whole playlist, so files that follow each other go together. */
function additionsOf(tracks: readonly Track[]): Addition[] {
  const additions: Addition[] = [];
  for (const { source, title, reach } of tracks) {
    // The speaker would fetch an address by itself, and so would not keep to its reach.
    if (!source || reach) {
      throw new JoyneryError("unsupported", `${title} cannot be added to a speaker's own playlist.`);
    }
    const last = additions.at(-1);
    if (source instanceof URL) additions.push({ kind: "add-url", url: source.href });
    else if (last?.kind === "add-files") last.files.push({ path: source.path, title });
    else additions.push({ kind: "add-files", files: [{ path: source.path, title }] });
  }
  return additions;
}
