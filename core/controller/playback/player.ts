import { findCover } from "../../audio/cover.ts";
import { fileOf, type Track } from "../../audio/track.ts";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError, messageOf } from "../../base/errors.ts";
import { ignoreFailure, type Warn } from "../../base/log.ts";
import type { Clock } from "../../net/clock.ts";
import type { Codec } from "../../services/stream/capabilities.ts";
import type { DeviceClients } from "../device-clients.ts";
import type { Device } from "../device.ts";
import { asImage, dataUrl } from "../icon.ts";
import type { PlaybackBackend, PlaybackEnd } from "./playback-backend.ts";
import { PlaybackSession } from "./playback-session.ts";
import type { PlayerControls, QueuePlace } from "./player-controls.ts";
import {
  summarizeTrack,
  type PlayerKind,
  type PlayerPhase,
  type PlayerState,
  type TrackSummary,
} from "./player-state.ts";
import { PlaylistBackend } from "./playlist-backend.ts";
import { Problems } from "./problems.ts";
import { QueueHistory } from "./queue-history.ts";
import {
  positionAtMs,
  Queue,
  startOf,
  without,
  type Entry,
  type QueuePosition,
  type RepeatMode,
} from "./queue.ts";
import { noEndOfTrack, SleepTimer, type SleepRequest } from "./sleep-timer.ts";
import type { Speakers } from "./speakers.ts";
import { StreamBackend } from "./stream-backend.ts";
import { TestSounds } from "./test-sound.ts";

/** Later in a track than this, "previous" goes to its start. */
const RESTART_AFTER_MS = 3_000;

export interface PlayerParts {
  readonly speakers: Speakers;
  readonly clients: DeviceClients;
  readonly clock: Clock;
  readonly warn: Warn;
  readonly nextEntryId: () => number;
  /** Called when playing starts. It resolves when other players have let go of the speakers. */
  readonly claimSpeakers: (player: Player) => Promise<unknown>;
  /** Whether any player is playing on the speaker. */
  readonly isInUse: (device: Device) => boolean;
}

export interface PlayOptions {
  /** The track to begin with. Without it, a shuffled queue begins with any. */
  readonly firstIndex?: number;
  /** Where in that track to begin. */
  readonly positionMs?: number;
  /** These stay as they were unless given. */
  readonly isShuffled?: boolean;
  readonly repeat?: RepeatMode;
}

/** A queue, and the speakers that play it together. */
export class Player implements PlayerControls {
  readonly changed = new Emitter<PlayerState>();
  readonly queueChanged = new Emitter();
  /** A track could not be played, and is passed over. */
  readonly skipped = new Emitter<Track>();
  /** The message of a warning or a failure whose cause has gone. */
  readonly problemEnded = new Emitter<string>();
  readonly speakers: Speakers;
  readonly testSounds: TestSounds;
  /** For storing and restoring it. Every other change goes through the player. */
  readonly tracks: Queue;
  readonly #history: QueueHistory;
  readonly #sleep: SleepTimer;
  readonly #problems: Problems<Entry | "playing">;
  /** The position whenever no session tells it. */
  #restingPosition: QueuePosition | undefined;
  #restingPhase: PlayerPhase = "idle";
  #session: PlaybackSession | undefined;
  #interruptions = 0;
  #lastError: unknown;
  #lastEnd: Promise<void> = Promise.resolve();

  constructor(
    readonly id: string,
    readonly kind: PlayerKind,
    private readonly parts: PlayerParts,
  ) {
    this.speakers = parts.speakers;
    this.testSounds = new TestSounds(parts.speakers, parts.clock, () => this.#show());
    this.tracks = new Queue(parts.nextEntryId);
    this.#history = new QueueHistory(this.tracks);
    this.#sleep = new SleepTimer(parts.clock, () => {
      void this.stop({ keepsPosition: true });
      this.#show();
    });
    this.#problems = new Problems(parts.warn);
    for (const { ended } of [this.#problems, this.speakers.problems, this.testSounds.problems]) {
      ended.on((message) => this.problemEnded.emit(message));
    }
    for (const event of [this.speakers.problems.ended, this.testSounds.changed]) {
      event.on(() => this.changed.emit(this.state));
    }
  }

  get state(): PlayerState {
    const { id, kind, tracks, position } = this;
    return {
      id,
      kind,
      phase: this.#session?.phase ?? this.#restingPhase,
      track: position && summarizeTrack(position.entry, position.tags),
      positionMs: position?.ms ?? 0,
      hasNext: position !== undefined && tracks.next(position.entry) !== undefined,
      isShuffled: tracks.unshuffled !== undefined,
      repeat: tracks.repeat,
      sleep: this.#sleep.state,
      isInterrupted: this.#interruptions > 0 || undefined,
      speakers: this.speakers.states,
      testSound: this.testSounds.state,
    };
  }

  get queue(): TrackSummary[] {
    return this.tracks.entries.map((entry) => summarizeTrack(entry));
  }

  get position(): QueuePosition | undefined {
    return this.#session?.position ?? this.#restingPosition;
  }

  /** Where `start` begins unless it is told. */
  get startingPosition(): QueuePosition | undefined {
    const [first] = this.tracks.entries;
    const resumed = this.#restingPhase === "finished" && !this.#session ? undefined : this.position;
    return resumed ?? (first && startOf(first));
  }

  get devices(): readonly Device[] {
    return this.speakers.chosen;
  }

  get isActive(): boolean {
    return this.#session !== undefined;
  }

  get failure(): unknown {
    return this.#restingPhase === "failed" && !this.#session ? this.#lastError : undefined;
  }

  async cover(entryId: number): Promise<string | undefined> {
    const { track } = this.tracks.get(entryId);
    const file = fileOf(track);
    const cover = file ? await findCover(file.path) : (await track.tags()).cover;
    return dataUrl(cover && asImage(cover.bytes));
  }

  /** Replaces the queue and the speakers. Resolves when the last sample has played, or it is stopped. */
  async play(
    tracks: readonly Track[],
    deviceIds: readonly string[],
    options: PlayOptions = {},
  ): Promise<PlaybackEnd> {
    const { firstIndex, isShuffled = this.state.isShuffled, repeat = this.tracks.repeat } = options;
    void this.stop();
    void this.speakers.choose(deviceIds);
    this.#followDescriptions(tracks);
    let first: Entry | undefined;
    this.#editQueue(() => {
      this.tracks.replace(tracks);
      this.tracks.repeat = repeat;
      first = firstIndex === undefined ? undefined : this.tracks.entries[firstIndex];
      if (isShuffled) this.tracks.shuffle(first);
    });
    return this.start((first ?? this.tracks.entries[0])?.id, options.positionMs);
  }

  /** Resolves when the last sample has played, or it is stopped. */
  async start(entryId?: number, ms = 0): Promise<PlaybackEnd> {
    const first = entryId === undefined ? this.startingPosition : positionAtMs(this.tracks.get(entryId), ms);
    if (!first) throw new JoyneryError("invalid-value", "The queue is empty. Add some music first.");
    const previousEnd = this.stop();
    this.testSounds.stop();
    this.#problems.endAll();
    this.testSounds.problems.endAll();

    const session = new PlaybackSession(() => this.#createBackend());
    session.changed.on(() => this.#show());
    session.halted.on(() => {
      if (this.#session === session) this.#restingPosition = this.position;
    });
    this.#session = session;
    this.#moveTo(first);
    this.speakers.begin();
    const released = Promise.all([previousEnd, this.parts.claimSpeakers(this)]);
    const playing = released.then(() => this.#run(session, first));
    this.#lastEnd = ignoreFailure(playing);
    this.#show();
    return playing;
  }

  pause(): void {
    if (this.#session) this.#session.backend.isPaused = true;
    this.#show();
  }

  resume(): void {
    this.testSounds.stop();
    if (this.#session) this.#session.backend.isPaused = false;
    this.#show();
  }

  /** Resolves when the speakers are silent and released. It goes back to the start of the track unless told not to. */
  stop({ keepsPosition = false } = {}): Promise<void> {
    if (this.#session && keepsPosition) this.#session.keepsPosition = true;
    this.#jump("stop");
    return this.#lastEnd;
  }

  /** Stops, and lets go of the speakers. */
  async close(): Promise<void> {
    this.#sleep.set("off");
    const stopping = [this.stop(), this.testSounds.close()];
    this.speakers.close();
    await Promise.all(stopping);
  }

  playTestSound(deviceId: string): Promise<PlaybackEnd> {
    return this.testSounds.play(deviceId);
  }

  /**
   * Lends speakers for a while, and resolves when they are free. Sinks rejoin the others afterwards, and with no other
   * the music waits. A zone has one list, and so waits as a whole.
   */
  async interrupt(devices: readonly Device[], until: Promise<void>): Promise<void> {
    const { position } = this;
    if (!this.#session || !position) return;
    this.#interruptions++;
    void until.then(() => {
      this.#interruptions--;
      this.#show();
    });
    this.#show();
    if (this.speakers.playlistPlayerIds.length === 0) {
      await Promise.all(devices.map((device) => this.speakers.lend(device, until)));
      return;
    }
    this.#restingPosition = position;
    await this.#session.replaceBackend(position, until);
  }

  jumpTo(entryId: number): void {
    this.#goTo(this.tracks.get(entryId));
  }

  seek(positionMs: number): void {
    const entry = this.position?.entry;
    if (entry?.track.durationMs === undefined) {
      throw new JoyneryError("unsupported", "Only a file can be sought in.");
    }
    this.#jump(positionAtMs(entry, positionMs));
  }

  next(): boolean {
    const { position } = this;
    const entry = position && this.tracks.next(position.entry);
    if (entry) this.#goTo(entry);
    return entry !== undefined;
  }

  previous(): void {
    const { position } = this;
    if (!position) return;
    // A station has no start to go back to.
    const goesBack = position.ms < RESTART_AFTER_MS || position.entry.track.durationMs === undefined;
    const earlier = goesBack ? this.tracks.previous(position.entry) : undefined;
    this.#goTo(earlier ?? position.entry);
  }

  enqueue(tracks: readonly Track[], place: QueuePlace = "last"): number | undefined {
    const before = this.tracks.entries;
    this.#followDescriptions(tracks);
    this.#editQueue(() => this.tracks.insert(tracks, place === "next" ? this.position?.entry : undefined));
    return without(this.tracks.entries, before)[0]?.id;
  }

  move(entryId: number, toIndex: number): void {
    this.#editQueue(() => this.tracks.move(this.tracks.get(entryId), toIndex));
  }

  remove(entryIds: readonly number[]): void {
    const ids = new Set(entryIds);
    this.#editQueue(() => this.tracks.remove(this.tracks.entries.filter(({ id }) => ids.has(id))));
  }

  undo(entryId: number): void {
    let position: QueuePosition | undefined;
    this.#editQueue(() => {
      position = this.#history.undo(entryId);
    });
    const isResting = !this.#session || this.#session.isStopping;
    if (!isResting || !position) return;
    this.#restingPosition = position;
    if (this.#session) this.#session.keepsPosition = true;
    this.#show();
  }

  setShuffle(isOn: boolean): void {
    this.#editQueue(() => (isOn ? this.tracks.shuffle(this.position?.entry) : this.tracks.unshuffle()));
  }

  setRepeat(mode: RepeatMode): void {
    this.#editQueue(() => {
      this.tracks.repeat = mode;
    });
  }

  setSleep(request: SleepRequest): void {
    const entry = request === "end-of-track" ? this.position?.entry : undefined;
    if (request === "end-of-track" && entry?.track.durationMs === undefined) {
      throw noEndOfTrack();
    }
    this.#sleep.set(request);
    this.#editQueue(() => {
      this.tracks.stopsAfter = entry;
    });
  }

  /** Removing the last speaker pauses. Speakers of another kind take over at the same place. */
  chooseSpeakers(deviceIds: readonly string[]): Promise<void> {
    if (deviceIds.length === 0) this.pause();
    const { position } = this;
    const leaving = [this.speakers.choose(deviceIds)];
    if (position && this.#session?.backend.followSpeakers() === false) {
      this.#restingPosition = position;
      leaving.push(this.#session.replaceBackend(position));
    }
    this.#show();
    return ignoreFailure(Promise.all(leaving));
  }

  setCodec(deviceId: string, codec: Codec): void {
    this.speakers.setCodec(deviceId, codec);
    this.#show();
  }

  rejoin(deviceId: string): void {
    this.speakers.rejoin(deviceId);
    this.#show();
  }

  /** A track on the web learns its title and its length when it is opened. */
  #followDescriptions(tracks: readonly Track[]): void {
    for (const { described } of tracks) {
      described?.on(() => {
        this.queueChanged.emit();
        this.changed.emit(this.state);
      });
    }
  }

  /** A jump closes the source that is playing, so one that cannot be opened again would end the playback. */
  #goTo(entry: Entry): void {
    const { track } = entry;
    if (track.isUsedUp?.()) throw new JoyneryError("unsupported", `${track.title} can be played only once.`);
    this.#jump(startOf(entry));
  }

  #jump(to: QueuePosition | "stop"): void {
    if (to === "stop" && !this.#session) return;
    this.#moveTo(to === "stop" ? this.position : to);
    if (this.#restingPhase === "finished") this.#restingPhase = "stopped";
    this.#session?.jump(to);
    this.#show();
  }

  #moveTo(position: QueuePosition | undefined): void {
    this.#restingPosition = position;
    if (this.#sleep.state?.kind === "end-of-track") this.tracks.stopsAfter = position?.entry;
  }

  /** The track that is on stays on. If it is removed, the next that is left takes its place. */
  #editQueue(edit: () => void): void {
    const { position } = this;
    const before = this.tracks.entries;
    const removed = this.#history.record(edit, position);
    const { entries } = this.tracks;
    for (const entry of removed) this.#problems.end(entry);
    this.queueChanged.emit();
    if (position && entries.includes(position.entry)) {
      if (this.#session?.backend.followQueue() === false) this.#jump(position);
    } else {
      const following = position ? before.slice(before.indexOf(position.entry)) : [];
      const [successor] = without(following, removed);
      this.#jump(successor ? startOf(successor) : "stop");
      if (!successor) this.#restingPosition = entries[0] && startOf(entries[0]);
    }
    this.#show();
  }

  #createBackend(): PlaybackBackend {
    const { speakers, clients, clock, warn } = this.parts;
    const warnOf = (entry: Entry, message: string): void => this.#problems.raise(entry, message);
    const skip = (entry: Entry, reason: unknown): void => {
      warnOf(entry, messageOf(reason));
      this.skipped.emit(entry.track);
    };
    const parts = { speakers, queue: this.tracks, clock, warn, warnOf, skip };
    const [lead] = speakers.playlistPlayerIds;
    return lead ? new PlaylistBackend(parts, clients, lead) : new StreamBackend(parts);
  }

  async #run(session: PlaybackSession, first: QueuePosition): Promise<PlaybackEnd> {
    let phase: PlaybackEnd | "failed" = "failed";
    try {
      phase = await session.play(first);
      return phase;
    } catch (error) {
      this.#lastError = error;
      this.#problems.note("playing", messageOf(error));
      throw error;
    } finally {
      await session.close();
      if (this.#session === session) this.#rest(phase, phase === "stopped" && !session.keepsPosition);
    }
  }

  #rest(phase: PlayerPhase, rewinds: boolean): void {
    this.#session = undefined;
    this.#restingPhase = phase;
    if (rewinds && this.#restingPosition) this.#restingPosition = startOf(this.#restingPosition.entry);
    const { stopsAfter } = this.tracks;
    if (phase === "finished" && stopsAfter) this.#restAfter(stopsAfter);
    this.#show();
  }

  /** The sleep timer has ended the music, and Play goes on with the next track. */
  #restAfter(entry: Entry): void {
    const next = this.tracks.next(entry);
    this.#sleep.set("off");
    this.tracks.stopsAfter = undefined;
    if (next) this.#jump(startOf(next));
  }

  #show(): void {
    if (!this.#session) this.speakers.standBy(this.startingPosition?.entry.track, this.parts.isInUse);
    this.changed.emit(this.state);
  }
}
