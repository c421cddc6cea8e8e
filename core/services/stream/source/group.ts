import type { AudioSource, Tags } from "../../../audio/source.ts";
import { Emitter } from "../../../base/emitter.ts";
import { clamp } from "../../../base/numbers.ts";
import { withinTime, type Clock } from "../../../net/clock.ts";
import { Waker } from "../../../net/waker.ts";
import { SinkStreamer, FIRST_FILL_MS, type Destination } from "./sink-streamer.ts";
import { SampleBuffer } from "./sample-buffer.ts";
import { PlaybackSegment } from "./playback-segment.ts";
import type { PreparedStream } from "./sink-client.ts";
import { RESEND_MS } from "./sink-clock.ts";

/** Sinks hold five seconds. A little of the past is kept too, as a pause goes back to what a sink last played. */
const AHEAD_MS = 5_500;
const BEHIND_MS = 2_000;
const FIRST_READ_MS = 1_000;
/** How long those that are ready wait for the rest, who then join late. */
const GRACE_MS = 700;
/** A source that is slow to start or has run dry first gets this far ahead, unless that takes as long. */
const PREBUFFER_MS = 250;
/** With less than this left, nothing more could reach the sinks in time. */
const UNDERRUN_MS = 60;
const LOSSY_LEAD_MS = 700;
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
    const buffer = new SampleBuffer(source);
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
        await this.#playSegment(segment, () => isEnded() || this.#isPaused);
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

  async #playSegment(segment: PlaybackSegment, isCut: () => boolean): Promise<void> {
    // With no sink ready, as while one takes over from another, the audio waits for the next segment.
    const isInterrupted = (): boolean => isCut() || this.#preparedFor(segment).length === 0;
    this.#setSegment(segment);
    await this.#getReady(segment, isCut);
    if (!isCut()) {
      const streams = this.#preparedFor(segment).flatMap(({ prepared }) => prepared ?? []);
      // The first packets are encoded before the start time is fixed, as code that is not yet compiled is slow.
      for (const { encoding } of streams) {
        segment.packetsFor(encoding, 0).packetFrom(FIRST_FILL_MS, -Infinity);
      }
      segment.startsAt = this.clock.now() + leadFor(streams);
      this.isSounding = true;
      this.#setSegment(segment);
      await this.#keepAhead(segment, isInterrupted);
    }
    segment.outcome = isInterrupted() ? "cut" : "played";
    this.#resumeFrame = segment.outcome === "cut" ? this.frame : segment.end;
    this.isSounding = false;
    const playing = this.#preparedFor(segment);
    this.#setSegment(undefined);
    if (segment.outcome === "played" || !this.#isPaused) return;

    // Going on from the sink that had played least loses nothing, and repeats next to nothing.
    await this.#waker.until(
      () => this.#preparedFor(segment).every(({ status }) => status === "slow"),
      GRACE_MS,
    );
    const heardUntil = Math.min(...playing.map((streamer) => streamer.heardUntil ?? Infinity));
    // Half a frame is added, so that a rounding error cannot give the frame before.
    const frame = segment.frameAt(heardUntil + 500 / segment.buffer.format.rate);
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

  async #getReady(segment: PlaybackSegment, isCut: () => boolean): Promise<void> {
    const { buffer, firstFrame } = segment;
    const until = (condition: () => boolean, ms?: number): Promise<void> =>
      this.#waker.until(() => isCut() || condition(), ms);
    const has = (frames: number): boolean => buffer.isComplete || buffer.end - firstFrame >= frames;
    const isSettled = (streamer: SinkStreamer): boolean =>
      streamer.prepared?.segment === segment || streamer.hasFailed || streamer.status === "slow";
    buffer.hold(buffer.start, firstFrame + this.#framesIn(segment, FIRST_READ_MS));
    await until(() => has(1));
    await until(() => has(this.#framesIn(segment, PREBUFFER_MS)), PREBUFFER_MS);
    do {
      await until(() => this.#preparedFor(segment).length > 0);
      await until(() => [...this.members.values()].every(isSettled), GRACE_MS);
    } while (!isCut() && this.#preparedFor(segment).length === 0);
  }

  async #keepAhead(segment: PlaybackSegment, isCut: () => boolean): Promise<void> {
    while (!isCut()) {
      const { now } = segment;
      segment.buffer.hold(
        segment.frameAt(now) - this.#framesIn(segment, BEHIND_MS),
        segment.frameAt(now + AHEAD_MS),
      );
      segment.forgetBefore(now);
      const remainingMs = segment.timeOf(segment.end) - now;
      if (!segment.hasAllFrames && remainingMs <= UNDERRUN_MS) segment.underrunAt = segment.end;
      if (remainingMs <= 0) return;
      this.changed.emit();
      await this.#waker.wait(
        Math.min(segment.hasAllFrames ? remainingMs : remainingMs - UNDERRUN_MS, TICK_MS),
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

  #framesIn({ buffer }: PlaybackSegment, ms: number): number {
    return Math.ceil((ms * buffer.format.rate) / 1000);
  }
}

/** Sinks that got ready far apart are a sign of a network that loses packets, and the first ones may be lost too. */
function leadFor(streams: readonly PreparedStream[]): number {
  const times = streams.map(({ readyAt }) => readyAt);
  const isLossy =
    streams.some((each) => each.isLossy) || Math.max(...times) - Math.min(...times) >= RESEND_MS;
  return Math.max(isLossy ? LOSSY_LEAD_MS : 0, ...streams.map(({ leadMs }) => leadMs));
}
