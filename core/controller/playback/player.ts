import type { Track } from "../../audio/track.ts";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError, messageOf } from "../../base/errors.ts";
import { ignoreFailure, type Warn } from "../../base/log.ts";
import { reinsert, Removals } from "../../base/removals.ts";
import type { Clock } from "../../net/clock.ts";
import type { Codec } from "../../services/stream/capabilities.ts";
import type { DeviceClients } from "../device-clients.ts";
import { PlaylistBackend } from "./playlist-backend.ts";
import type { PlaybackBackend, PlaybackEnd } from "./playback-backend.ts";
import { Problems } from "./problems.ts";
import { cueAtMs, toMs, type QueuePosition } from "./gapless-source.ts";
import { Queue, type Entry } from "./queue.ts";
import type { Speakers, SpeakerState } from "./speakers.ts";
import { StreamBackend } from "./stream-backend.ts";
import { TestSound, type TestSoundState } from "./test-sound.ts";

/** Later in a track than this, "previous" goes to its start. */
const RESTART_AFTER_MS = 3_000;

export interface TrackSummary {
  readonly id: number;
  readonly title: string;
  readonly durationMs?: number;
  /** Only a speaker that decodes by itself can play it. */
  readonly isUndecoded?: true;
}

export interface PlayerState {
  readonly phase: "idle" | "starting" | "playing" | "paused" | PlaybackEnd | "failed";
  readonly track?: TrackSummary;
  readonly positionMs: number;
  readonly speakers: readonly SpeakerState[];
  readonly testSound?: TestSoundState;
}

/** Tracks that have left the queue, with all that is needed to put them back. */
interface Removal {
  readonly before: readonly Entry[];
  readonly removed: readonly Entry[];
  /** Those that replaced them. */
  readonly added: readonly Entry[];
  readonly cue: QueuePosition | undefined;
}

/** From pressing play until the speakers are released. */
interface PlaybackSession {
  /** Replaced when the person chooses speakers that it cannot reach. */
  outlet: PlaybackBackend;
  /** Ends what the outlet is playing. */
  cut: AbortController;
  /** Where to go on after the cut. */
  jump?: QueuePosition | "stop";
  hasSounded: boolean;
  /** A stop otherwise goes back to the start of the track. */
  keepsPosition?: boolean;
}

function summarize(entry: Entry): TrackSummary {
  const { title, totalFrames, refusal } = entry.track;
  const durationMs = totalFrames && toMs({ entry, frame: totalFrames });
  return { id: entry.id, title, durationMs, ...(refusal && { isUndecoded: true }) };
}

/** A queue, and the speakers that play it together. */
export class Player {
  readonly changed = new Emitter<PlayerState>();
  readonly queueChanged = new Emitter<TrackSummary[]>();
  /** A track could not be played, and is passed over. */
  readonly skipped = new Emitter<Track>();
  /** The message of a warning or a failure whose cause has gone. */
  readonly problemEnded = new Emitter<string>();
  readonly #queue = new Queue();
  readonly #removals = new Removals<Removal>();
  readonly #problems: Problems<Entry | "playing" | "test sound">;
  #testSound: TestSound | undefined;
  #cue: QueuePosition | undefined;
  #restingPhase: PlayerState["phase"] = "idle";
  #turn: PlaybackSession | undefined;
  #lastEnd: Promise<void> = Promise.resolve();

  constructor(
    private readonly speakers: Speakers,
    private readonly clients: DeviceClients,
    private readonly clock: Clock,
    private readonly warn: Warn,
  ) {
    this.#problems = new Problems(warn);
    for (const { ended } of [this.#problems, speakers.problems]) {
      ended.on((message) => this.problemEnded.emit(message));
    }
    speakers.problems.ended.on(() => this.changed.emit(this.state));
  }

  get state(): PlayerState {
    const [turn, cue] = [this.#turn, this.#position()];
    const playing = turn?.outlet.isPaused ? "paused" : turn?.hasSounded ? "playing" : "starting";
    return {
      phase: turn ? playing : this.#restingPhase,
      track: cue && summarize(cue.entry),
      positionMs: cue ? toMs(cue) : 0,
      speakers: this.speakers.states,
      testSound: this.#testSound?.state,
    };
  }

  get queue(): TrackSummary[] {
    return this.#queue.entries.map(summarize);
  }

  /** Replaces the queue and the speakers. Resolves when the last sample has played, or it is stopped. */
  async play(tracks: readonly Track[], deviceIds: readonly string[]): Promise<PlaybackEnd> {
    void this.stop();
    this.speakers.choose(deviceIds);
    this.#editQueue(() => this.#queue.set([], tracks));
    return this.start(this.#queue.entries[0]?.id);
  }

  /** Plays the queue from a track, or else from where it was left. While it is playing, use `jumpTo`. */
  async start(entryId?: number): Promise<PlaybackEnd> {
    const cue = entryId === undefined ? this.#nextCue() : this.#startOf(entryId);
    if (!cue) throw new JoyneryError("invalid-value", "The queue is empty. Add a file first.");
    const previous = this.stop();
    this.stopTestSound();
    this.#problems.endAll();
    const turn: PlaybackSession = {
      outlet: this.#newOutlet(),
      cut: new AbortController(),
      hasSounded: false,
    };
    [this.#turn, this.#cue] = [turn, cue];
    this.speakers.begin();
    this.#show();
    const playing = previous.then(() => this.#take(turn, cue));
    this.#lastEnd = ignoreFailure(playing);
    return playing;
  }

  get isActive(): boolean {
    return this.#turn !== undefined;
  }

  pause(): void {
    if (this.#turn) this.#turn.outlet.isPaused = true;
    this.#show();
  }

  resume(): void {
    this.stopTestSound();
    if (this.#turn) this.#turn.outlet.isPaused = false;
    this.#show();
  }

  /** Resolves when the speakers are silent and released. */
  stop(): Promise<void> {
    this.#jump("stop");
    return this.#lastEnd;
  }

  /** Stops, and lets go of the speakers. */
  async close(): Promise<void> {
    const stopping = [this.stop(), ignoreFailure(this.#testSound?.ended ?? Promise.resolve())];
    this.stopTestSound();
    this.speakers.close();
    await Promise.all(stopping);
  }

  /** Leaves the queue and the chosen speakers alone. If the queue has no other speaker, it waits meanwhile. */
  async playTestSound(deviceId: string): Promise<PlaybackEnd> {
    if (!this.speakers.isSink(deviceId)) {
      throw new JoyneryError("unsupported", "Only a Stream speaker can play the test sound.");
    }
    this.stopTestSound();
    this.#problems.end("test sound");
    const sound = new TestSound(this.speakers, deviceId, this.clock);
    this.#testSound = sound;
    sound.changed.on(() => this.changed.emit(this.state));
    this.#show();
    try {
      return await sound.ended;
    } catch (error) {
      this.#problems.note("test sound", messageOf(error));
      throw error;
    } finally {
      if (this.#testSound === sound) this.#testSound = undefined;
      this.#show();
    }
  }

  pauseTestSound(isPaused: boolean): void {
    this.#testSound?.setPaused(isPaused);
  }

  stopTestSound(): void {
    this.#testSound?.stop();
  }

  jumpTo(entryId: number): void {
    this.#jump(this.#startOf(entryId));
  }

  seek(positionMs: number): void {
    const entry = this.#position()?.entry;
    if (entry?.track.totalFrames === undefined) {
      throw new JoyneryError("unsupported", "Only a file can be sought in.");
    }
    this.#jump(cueAtMs(entry, positionMs));
  }

  next(): void {
    const cue = this.#position();
    const entry = cue && this.#queue.after(cue.entry);
    if (entry) this.#jump({ entry, frame: 0 });
  }

  previous(): void {
    const cue = this.#position();
    if (cue) {
      this.#jump({
        entry: (toMs(cue) < RESTART_AFTER_MS && this.#queue.before(cue.entry)) || cue.entry,
        frame: 0,
      });
    }
  }

  enqueue(tracks: readonly Track[]): void {
    this.#editQueue(() => this.#queue.set(this.#queue.entries, tracks));
  }

  move(entryId: number, toIndex: number): void {
    this.#editQueue(() => this.#queue.move(this.#queue.get(entryId), toIndex));
  }

  remove(entryIds: readonly number[]): void {
    this.#editQueue(() => this.#queue.set(this.#queue.entries.filter(({ id }) => !entryIds.includes(id))));
  }

  /** Takes back the removal or the replacement that this track was part of. It starts nothing. */
  undo(entryId: number): void {
    const removal = this.#removals.find(({ removed }) => removed.some(({ id }) => id === entryId));
    const { before, removed, added, cue } = removal;
    const kept = this.#queue.entries.filter((entry) => !added.includes(entry));
    this.#editQueue(() => this.#queue.set(reinsert(kept, before, removed)));
    this.#removals.forget(removal);
    const isResting = !this.#turn || this.#turn.jump === "stop";
    if (!isResting || !cue || !removed.includes(cue.entry)) return;
    this.#cue = cue;
    if (this.#turn) this.#turn.keepsPosition = true;
    this.#show();
  }

  /** Why this speaker cannot play the track, if it cannot. */
  refusalOf(track: Track, deviceId: string): JoyneryError | undefined {
    return this.speakers.isSink(deviceId) ? track.refusal : PlaylistBackend.refusalOf(track);
  }

  /** Removing the last speaker pauses. Speakers of another kind take over at the same place. */
  chooseSpeakers(deviceIds: readonly string[]): void {
    if (deviceIds.length === 0) this.pause();
    const cue = this.#position();
    this.speakers.choose(deviceIds);
    if (cue && this.#turn?.outlet.followSpeakers() === false) this.#jump(cue);
    this.#show();
  }

  setCodec(deviceId: string, codec: Codec): void {
    this.speakers.setCodec(deviceId, codec);
    this.#show();
  }

  rejoin(deviceId: string): void {
    this.speakers.rejoin(deviceId);
    this.#show();
  }

  #startOf(entryId: number): QueuePosition {
    return { entry: this.#queue.get(entryId), frame: 0 };
  }

  /** Where `start` begins unless it is told. */
  #nextCue(): QueuePosition | undefined {
    const [first] = this.#queue.entries;
    const resumed = this.#restingPhase === "finished" ? undefined : this.#position();
    return resumed ?? (first && { entry: first, frame: 0 });
  }

  #position(): QueuePosition | undefined {
    const turn = this.#turn;
    return (turn?.jump ? undefined : turn?.outlet.cue) ?? this.#cue;
  }

  #jump(to: QueuePosition | "stop"): void {
    const turn = this.#turn;
    if (to === "stop" && !turn) return;
    this.#cue = to === "stop" ? this.#position() : to;
    if (this.#restingPhase === "finished") this.#restingPhase = "stopped";
    if (turn && turn.jump !== "stop") turn.jump = to;
    turn?.cut.abort();
    this.#show();
  }

  /** The track that is on stays on. If it is removed, the next that is left takes its place. */
  #editQueue(edit: () => void): void {
    const [cue, before] = [this.#position(), this.#queue.entries];
    edit();
    const { entries } = this.#queue;
    const removed = before.filter((entry) => !entries.includes(entry));
    const added = entries.filter((entry) => !before.includes(entry));
    if (removed.length > 0) this.#removals.keep({ before, removed, added, cue });
    for (const entry of removed) this.#problems.end(entry);
    this.queueChanged.emit(this.queue);
    if (cue && entries.includes(cue.entry)) {
      if (this.#turn?.outlet.followQueue() === false) this.#jump(cue);
      return;
    }
    const entry = cue && before.slice(before.indexOf(cue.entry)).find((each) => entries.includes(each));
    this.#jump(entry ? { entry, frame: 0 } : "stop");
    if (!entry) this.#cue = entries[0] && { entry: entries[0], frame: 0 };
    this.#show();
  }

  #newOutlet(): PlaybackBackend {
    const skip = (entry: Entry, reason: unknown): void => {
      this.#problems.raise(entry, messageOf(reason));
      this.skipped.emit(entry.track);
    };
    const parts = { speakers: this.speakers, queue: this.#queue, clock: this.clock, warn: this.warn, skip };
    const [playlistPlayer] = this.speakers.playlistPlayers;
    const outlet = playlistPlayer
      ? new PlaylistBackend(parts, this.clients, playlistPlayer)
      : new StreamBackend(parts);
    outlet.changed.on(() => {
      if (this.#turn?.outlet === outlet) this.#turn.hasSounded ||= outlet.isSounding;
      this.#show();
    });
    return outlet;
  }

  async #take(turn: PlaybackSession, first: QueuePosition): Promise<PlaybackEnd> {
    let phase: PlaybackEnd | "failed" = "failed";
    try {
      return (phase = await this.#playThrough(turn, first));
    } catch (error) {
      this.#problems.note("playing", messageOf(error));
      throw error;
    } finally {
      await turn.outlet.close();
      if (this.#turn === turn) {
        [this.#turn, this.#restingPhase] = [undefined, phase];
        const rewinds = phase === "stopped" && !turn.keepsPosition;
        if (rewinds && this.#cue) this.#cue = { entry: this.#cue.entry, frame: 0 };
        this.#show();
      }
    }
  }

  async #playThrough(turn: PlaybackSession, first: QueuePosition): Promise<PlaybackEnd> {
    while (turn.jump !== "stop") {
      if (!turn.outlet.followSpeakers()) {
        await this.#changeOutlet(turn);
        continue;
      }
      const from = turn.jump ?? first;
      Object.assign(turn, { jump: undefined, cut: new AbortController() });
      const end = await turn.outlet.play(from, turn.cut.signal).finally(() => (this.#cue = this.#position()));
      if (!turn.jump) return end;
    }
    return "stopped";
  }

  async #changeOutlet(turn: PlaybackSession): Promise<void> {
    const old = turn.outlet;
    turn.outlet = this.#newOutlet();
    turn.outlet.isPaused = old.isPaused;
    turn.hasSounded = false;
    await old.close();
  }

  #show(): void {
    if (!this.#turn) this.speakers.standBy(this.#nextCue()?.entry.track.format);
    this.changed.emit(this.state);
  }
}
