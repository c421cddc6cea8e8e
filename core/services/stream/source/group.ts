import type { AudioSource, Tags } from "../../../audio/source.ts";
import { Emitter } from "../../../base/emitter.ts";
import { clamp } from "../../../base/numbers.ts";
import { withinTime, type Clock } from "../../../net/clock.ts";
import { Waker } from "../../../net/waker.ts";
import { LivePacing } from "./live-pacing.ts";
import type { Pacing, Until } from "./pacing.ts";
import { PlaybackSegment } from "./playback-segment.ts";
import { ReadAheadPacing } from "./read-ahead-pacing.ts";
import type { PreparedStream } from "./sink-client.ts";
import { SinkStreamer, type Destination } from "./sink-streamer.ts";

/** How long those that are ready wait for the rest, who then join late. */
const GRACE_MS = 700;
const TICK_MS = 250;
const LEAVE_TIMEOUT_MS = 1_500;

/** Sinks that play one source together. */
export class Group {
  /** The position or a member's status has changed. */
  readonly changed = new Emitter();
  readonly members = new Map<string, SinkStreamer>();
  /** Whether the sinks have been told when to play. */
  isSounding = false;
  readonly #waker: Waker;
  readonly #leaving = new Set<Promise<void>>();
  #isPaused = false;
  #segment: PlaybackSegment | undefined;
  #resumeFrame = 0;
  #tags: Tags | undefined;

  constructor(private readonly clock: Clock) {
    this.#waker = new Waker(clock);
  }

  /** The frame of the source that is being heard. */
  get frame(): number {
    const segment = this.#segment;
    return segment ? Math.min(segment.frameAt(segment.now), segment.end) : this.#resumeFrame;
  }

  /** Whether a sink is ready for live sound that has yet to come, as from a pipe without a writer. */
  get awaitsSound(): boolean {
    const segment = this.#segment;
    if (!segment?.buffer.isLive || segment.buffer.reaches(segment.firstFrame + 1)) return false;
    return this.#preparedFor(segment).length > 0;
  }

  get isPaused(): boolean {
    return this.#isPaused;
  }

  set isPaused(isPaused: boolean) {
    this.#isPaused = isPaused;
    this.#waker.wake();
  }

  add(id: string, destination: Destination): void {
    void this.remove(id);
    const streamer = new SinkStreamer(destination, this.clock);
    this.members.set(id, streamer);
    streamer.changed.on(() => {
      this.#waker.wake();
      this.changed.emit();
    });
    streamer.follow(this.#segment);
    if (this.#tags) streamer.describe(this.#tags);
  }

  /** Resolves when the sink is silent and released. */
  async remove(id: string): Promise<void> {
    const streamer = this.members.get(id);
    if (!streamer) return;
    this.members.delete(id);
    streamer.leave();
    const leaving = withinTime(this.clock, LEAVE_TIMEOUT_MS, streamer.ended).then(() => {
      streamer.hangUp();
      this.#leaving.delete(leaving);
    });
    this.#leaving.add(leaving);
    this.#waker.wake();
    await leaving;
  }

  describe(tags: Tags): void {
    this.#tags = tags;
    for (const streamer of this.members.values()) streamer.describe(tags);
  }

  /** Takes over the source. Resolves when its last sample has played, the signal aborts, or no sink is left. */
  async play(source: AudioSource, signal: AbortSignal): Promise<"played" | "cut" | "deserted"> {
    const pacing: Pacing = new (source.isLive ? LivePacing : ReadAheadPacing)(source, this.clock);
    const { buffer } = pacing;
    const wake = (): void => this.#waker.wake();
    const isDeserted = (): boolean => [...this.members.values()].every(({ hasFailed }) => hasFailed);
    const isEnded = (): boolean => signal.aborted || buffer.failure !== undefined || isDeserted();
    signal.addEventListener("abort", wake);
    buffer.changed.on(() => {
      if (!this.isSounding || buffer.failure || buffer.isComplete) wake();
    });
    this.#resumeFrame = 0;
    try {
      do {
        this.changed.emit();
        await this.#waker.until(() => signal.aborted || !this.#isPaused);
        if (signal.aborted) return "cut";
        const segment = new PlaybackSegment(buffer, this.#resumeFrame, this.clock);
        await this.#playSegment(segment, pacing, () => isEnded() || this.#isPaused);
        if (buffer.failure) throw buffer.failure.error;
        const isEndMissed = await this.#isEndMissed(segment, signal);
        if (signal.aborted) return "cut";
        if (isEndMissed || (isDeserted() && !this.#isPaused && !segment.isConfirmed)) {
          this.#resumeFrame = Math.min(segment.frameAt(segment.confirmedUntil), this.#resumeFrame);
          return "deserted";
        }
      } while (!buffer.isComplete || this.#resumeFrame < buffer.end);
      return "played";
    } finally {
      signal.removeEventListener("abort", wake);
      buffer.close();
    }
  }

  /** Resolves when the sinks are silent and released. */
  async close(): Promise<void> {
    for (const id of this.members.keys()) void this.remove(id);
    await Promise.all(this.#leaving);
  }

  async #playSegment(segment: PlaybackSegment, pacing: Pacing, isCut: () => boolean): Promise<void> {
    // With no sink ready, as while one takes over from another, the audio waits for the next segment.
    const isInterrupted = (): boolean =>
      isCut() || segment.isMistimed || this.#preparedFor(segment).length === 0;
    this.#setSegment(segment);
    await this.#getReady(segment, pacing, isCut);
    if (!isCut()) {
      pacing.start(segment, this.#streamsFor(segment));
      this.isSounding = true;
      this.#setSegment(segment);
      await this.#keepAhead(segment, pacing, isInterrupted);
    }
    segment.outcome = isInterrupted() ? "cut" : "played";
    this.#resumeFrame = segment.outcome === "cut" ? this.frame : (segment.firstUnsentFrame ?? segment.end);
    this.isSounding = false;
    pacing.stop?.(segment);
    const playing = this.#preparedFor(segment);
    this.#setSegment(undefined);
    if (segment.outcome === "played" || !this.#isPaused) return;

    // Going on from the sink that had played least loses nothing, and repeats next to nothing.
    await this.#waker.until(
      () => this.#preparedFor(segment).every(({ status }) => status === "slow"),
      GRACE_MS,
    );
    const heardUntil = Math.min(...playing.map((streamer) => streamer.heardUntil ?? Infinity));
    const frame = segment.frameNearest(heardUntil);
    if (Number.isFinite(heardUntil)) this.#resumeFrame = clamp(frame, segment.buffer.start, segment.end);
  }

  /** Whether the source ran out while its sinks were gone. That shows only when they fail to answer. */
  async #isEndMissed(segment: PlaybackSegment, signal: AbortSignal): Promise<boolean> {
    if (segment.outcome !== "played" || !segment.isLast) return false;
    await this.#waker.until(
      () => signal.aborted || segment.isConfirmed || this.#preparedFor(segment).length === 0,
    );
    return !segment.isConfirmed && [...this.members.values()].some(({ hasFailed }) => hasFailed);
  }

  async #getReady(segment: PlaybackSegment, pacing: Pacing, isCut: () => boolean): Promise<void> {
    const until: Until = (condition, ms) => this.#waker.until(() => isCut() || condition(), ms);
    const isSettled = (streamer: SinkStreamer): boolean =>
      streamer.prepared?.segment === segment || streamer.hasFailed || streamer.status === "slow";
    await pacing.prebuffer(segment, until);
    do {
      await until(() => this.#preparedFor(segment).length > 0);
      await until(() => [...this.members.values()].every(isSettled), GRACE_MS);
      await pacing.settle?.(segment, this.#streamsFor(segment), until);
    } while (!isCut() && this.#preparedFor(segment).length === 0);
  }

  async #keepAhead(segment: PlaybackSegment, pacing: Pacing, isCut: () => boolean): Promise<void> {
    while (!isCut() && !segment.isOverdue) {
      pacing.follow(segment, this.#streamsFor(segment));
      if (segment.isMistimed) return;
      const { now } = segment;
      segment.forgetBefore(now);
      const remainingMs = segment.timeOf(segment.end) - now;
      if (!segment.hasAllFrames && remainingMs <= pacing.underrunMs) segment.underrunAt = segment.end;
      if (remainingMs <= 0) return;
      this.changed.emit();
      await this.#waker.wait(
        Math.min(segment.hasAllFrames ? remainingMs : remainingMs - pacing.underrunMs, TICK_MS),
      );
    }
  }

  #setSegment(segment: PlaybackSegment | undefined): void {
    this.#segment = segment;
    for (const streamer of this.members.values()) streamer.follow(segment);
  }

  #preparedFor(segment: PlaybackSegment): SinkStreamer[] {
    return [...this.members.values()].filter(({ prepared }) => prepared?.segment === segment);
  }

  #streamsFor(segment: PlaybackSegment): PreparedStream[] {
    return this.#preparedFor(segment).flatMap(({ prepared }) => prepared ?? []);
  }
}
