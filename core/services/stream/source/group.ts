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
const DRY_MS = 60;
const LOSSY_LEAD_MS = 700;
const TICK_MS = 250;
const GOODBYE_MS = 1_500;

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
  #run: PlaybackSegment | undefined;
  #restingFrame = 0;
  #tags: Tags | undefined;

  constructor(private readonly clock: Clock) {
    this.#waker = new Waker(clock);
  }

  /** The frame of the source that is being heard. */
  get frame(): number {
    const run = this.#run;
    return run ? Math.min(run.frameAt(run.now), run.end) : this.#restingFrame;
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
    const feeder = new SinkStreamer(destination, this.clock);
    this.members.set(id, feeder);
    feeder.changed.on(() => {
      this.#waker.wake();
      this.changed.emit();
    });
    feeder.follow(this.#run);
    if (this.#tags) feeder.describe(this.#tags);
  }

  /** Resolves when the sink is silent and released. */
  async remove(id: string): Promise<void> {
    const feeder = this.members.get(id);
    if (!feeder) return;
    this.members.delete(id);
    feeder.leave();
    const leaving = withinTime(this.clock, GOODBYE_MS, feeder.ended).then(() => {
      feeder.hangUp();
      this.#leaving.delete(leaving);
    });
    this.#leaving.add(leaving);
    this.#waker.wake();
    await leaving;
  }

  describe(tags: Tags): void {
    this.#tags = tags;
    for (const feeder of this.members.values()) feeder.describe(tags);
  }

  /** Takes over the source. Resolves when its last sample has played, the signal aborts, or no sink is left. */
  async play(source: AudioSource, signal: AbortSignal): Promise<"played" | "cut" | "deserted"> {
    const reel = new SampleBuffer(source);
    const wake = (): void => this.#waker.wake();
    const isDeserted = (): boolean => [...this.members.values()].every(({ hasFailed }) => hasFailed);
    const isEnded = (): boolean => signal.aborted || reel.failure !== undefined || isDeserted();
    signal.addEventListener("abort", wake);
    reel.changed.on(() => (this.isSounding && !reel.failure && !reel.isComplete) || wake());
    this.#restingFrame = 0;
    try {
      do {
        this.changed.emit();
        await this.#waker.until(() => signal.aborted || !this.#isPaused);
        if (signal.aborted) return "cut";
        const run = new PlaybackSegment(reel, this.#restingFrame, this.clock);
        await this.#playRun(run, () => isEnded() || this.#isPaused);
        if (reel.failure) throw reel.failure.error;
        const isEndMissed = await this.#isEndMissed(run, signal);
        if (signal.aborted) return "cut";
        if (isEndMissed || (isDeserted() && !this.#isPaused && !run.isConfirmed)) {
          this.#restingFrame = Math.min(run.frameAt(run.confirmedUntil), this.#restingFrame);
          return "deserted";
        }
      } while (!reel.isComplete || this.#restingFrame < reel.end);
      return "played";
    } finally {
      signal.removeEventListener("abort", wake);
      reel.close();
    }
  }

  /** Resolves when the sinks are silent and released. */
  async close(): Promise<void> {
    for (const id of this.members.keys()) void this.remove(id);
    await Promise.all(this.#leaving);
  }

  async #playRun(run: PlaybackSegment, isCut: () => boolean): Promise<void> {
    // With no sink ready, as while one takes over from another, the audio waits for the next run.
    const isInterrupted = (): boolean => isCut() || this.#preparedFor(run).length === 0;
    this.#tell(run);
    await this.#getReady(run, isCut);
    if (!isCut()) {
      const streams = this.#preparedFor(run).flatMap(({ prepared }) => prepared ?? []);
      // Before the time is fixed, because code that has not run yet takes its time over the first packets.
      for (const { encoding } of streams) run.rendition(encoding, 0).packetFrom(FIRST_FILL_MS, -Infinity);
      run.startsAt = this.clock.now() + leadFor(streams);
      this.isSounding = true;
      this.#tell(run);
      await this.#keepAhead(run, isInterrupted);
    }
    run.outcome = isInterrupted() ? "cut" : "played";
    this.#restingFrame = run.outcome === "cut" ? this.frame : run.end;
    this.isSounding = false;
    const playing = this.#preparedFor(run);
    this.#tell(undefined);
    if (run.outcome === "played" || !this.#isPaused) return;

    // Going on from the sink that had played least loses nothing, and repeats next to nothing.
    await this.#waker.until(() => this.#preparedFor(run).every(({ status }) => status === "slow"), GRACE_MS);
    const heardUntil = Math.min(...playing.map((feeder) => feeder.heardUntil ?? Infinity));
    // Half a frame, so that a rounding error cannot make it the frame before.
    const frame = run.frameAt(heardUntil + 500 / run.reel.format.rate);
    if (Number.isFinite(heardUntil)) this.#restingFrame = clamp(frame, run.reel.start, run.end);
  }

  /** Whether the source ran out while its sinks were gone. That shows only when they fail to answer. */
  async #isEndMissed(run: PlaybackSegment, signal: AbortSignal): Promise<boolean> {
    if (run.outcome !== "played" || !run.isLast) return false;
    await this.#waker.until(() => signal.aborted || run.isConfirmed || this.#preparedFor(run).length === 0);
    return !run.isConfirmed && [...this.members.values()].some(({ hasFailed }) => hasFailed);
  }

  async #getReady(run: PlaybackSegment, isCut: () => boolean): Promise<void> {
    const { reel, firstFrame } = run;
    const until = (condition: () => boolean, ms?: number): Promise<void> =>
      this.#waker.until(() => isCut() || condition(), ms);
    const has = (frames: number): boolean => reel.isComplete || reel.end - firstFrame >= frames;
    const isSettled = (feeder: SinkStreamer): boolean =>
      feeder.prepared?.run === run || feeder.hasFailed || feeder.status === "slow";
    reel.hold(reel.start, firstFrame + this.#framesIn(run, FIRST_READ_MS));
    await until(() => has(1));
    await until(() => has(this.#framesIn(run, PREBUFFER_MS)), PREBUFFER_MS);
    do {
      await until(() => this.#preparedFor(run).length > 0);
      await until(() => [...this.members.values()].every(isSettled), GRACE_MS);
    } while (!isCut() && this.#preparedFor(run).length === 0);
  }

  async #keepAhead(run: PlaybackSegment, isCut: () => boolean): Promise<void> {
    while (!isCut()) {
      const { now } = run;
      run.reel.hold(run.frameAt(now) - this.#framesIn(run, BEHIND_MS), run.frameAt(now + AHEAD_MS));
      run.forgetBefore(now);
      const remainingMs = run.timeOf(run.end) - now;
      if (!run.hasAllFrames && remainingMs <= DRY_MS) run.driedUpAt = run.end;
      if (remainingMs <= 0) return;
      this.changed.emit();
      await this.#waker.rest(Math.min(run.hasAllFrames ? remainingMs : remainingMs - DRY_MS, TICK_MS));
    }
  }

  #tell(run: PlaybackSegment | undefined): void {
    this.#run = run;
    for (const feeder of this.members.values()) feeder.follow(run);
  }

  #preparedFor(run: PlaybackSegment): SinkStreamer[] {
    return [...this.members.values()].filter(({ prepared }) => prepared?.run === run);
  }

  #framesIn({ reel }: PlaybackSegment, ms: number): number {
    return Math.ceil((ms * reel.format.rate) / 1000);
  }
}

/** Sinks that got ready far apart are a sign of a network that loses packets, and the first ones may be lost too. */
function leadFor(streams: readonly PreparedStream[]): number {
  const times = streams.map(({ readyAt }) => readyAt);
  const isLossy =
    streams.some((each) => each.isLossy) || Math.max(...times) - Math.min(...times) >= RESEND_MS;
  return Math.max(isLossy ? LOSSY_LEAD_MS : 0, ...streams.map(({ leadMs }) => leadMs));
}
