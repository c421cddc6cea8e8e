import { durationMs, frameBytes } from "../../../audio/pcm.ts";
import type { Tags } from "../../../audio/source.ts";
import { Emitter } from "../../../base/emitter.ts";
import { hasCode } from "../../../base/errors.ts";
import { ignoreFailure } from "../../../base/log.ts";
import { clamp } from "../../../base/numbers.ts";
import type { Clock } from "../../../net/clock.ts";
import { Waker } from "../../../net/waker.ts";
import type { Codec } from "../capabilities.ts";
import type { PlaybackSegment } from "./playback-segment.ts";
import type { OpenStream, PreparedStream, SinkClient } from "./sink-client.ts";

const RETRY_MS = 2_000;
const SLOW_MS = 1_500;
/** How often a sink is topped up: while it is filling or the source is short, and once it is full. */
const BUSY_MS = 40;
const CALM_MS = 400;
/** While it is known to have room, feeding it does not wait for an answer more often than this. */
const ASK_MS = 1_000;
/** A FIFO is filled gradually, so that one sink's seconds do not queue before another's first packet. */
export const FIRST_FILL_MS = 400;
const FILL_SPEED = 4;
/** A packet needs this long to arrive, and one that is due within this long is not held back to grow. */
const IN_FLIGHT_MS = 20;
const URGENT_MS = 200;

export type FeederStatus = "connecting" | "ready" | "slow" | "lost" | "taken" | "unfit";

export interface Destination {
  connect(signal: AbortSignal): Promise<SinkClient>;
  readonly codec: Codec;
}

/** Keeps one sink playing the present run, on its own: whatever becomes of it, the others do not wait. */
export class SinkStreamer {
  readonly changed = new Emitter();
  status: FeederStatus = "connecting";
  /** Why it is lost, taken or unfit. Only a lost one is tried again. */
  error: unknown;
  /** The run that the sink is ready for or playing. */
  prepared: (PreparedStream & { readonly run: PlaybackSegment }) | undefined;
  /** When the last run was cut: the time, on its timeline, up to which the sink had played. */
  heardUntil: number | undefined;
  readonly ended: Promise<void>;
  readonly #waker: Waker;
  readonly #hungUp = new AbortController();
  #run: PlaybackSegment | undefined;
  #tags: Tags | undefined;
  #isLeaving = false;

  constructor(
    private readonly destination: Destination,
    private readonly clock: Clock,
  ) {
    this.#waker = new Waker(clock);
    this.ended = this.#keepConnected();
  }

  get hasFailed(): boolean {
    return this.error !== undefined;
  }

  /** Also call it when the run has begun or ended. */
  follow(run: PlaybackSegment | undefined): void {
    this.#run = run;
    this.#waker.wake();
  }

  describe(tags: Tags): void {
    this.#tags = tags;
    this.#waker.wake();
  }

  /** Closes the stream. A run that has been played may end in its own time; any other is cut. */
  leave(): void {
    this.#isLeaving = true;
    if (this.status !== "ready") this.hangUp();
    this.#waker.wake();
  }

  hangUp(): void {
    this.#isLeaving = true;
    this.#hungUp.abort();
    this.#waker.wake();
  }

  async #keepConnected(): Promise<void> {
    for (;;) {
      await this.#waker.until(() => this.#isLeaving || this.#run);
      if (this.#isLeaving) return;
      try {
        await this.#connectAndServe();
      } catch (error) {
        this.prepared = undefined;
        if (this.#isLeaving) return;
        const status = hasCode(error, "speaker-taken")
          ? "taken"
          : hasCode(error, "unsupported-audio")
            ? "unfit"
            : "lost";
        this.#show(status, error);
        await this.#waker.until(() => this.#isLeaving, status === "lost" ? RETRY_MS : Infinity);
        // During a pause it is not tried, and so must not count as failed when playing goes on.
        if (!this.#run) this.#show("connecting");
      }
    }
  }

  async #connectAndServe(): Promise<void> {
    const { signal } = this.#hungUp;
    const sink = await this.destination.connect(signal);
    const hangUp = (): void => sink.hangUp();
    let loss: Error | undefined;
    sink.lost.on((error) => {
      loss ??= error;
      hangUp();
      this.#waker.wake();
    });
    signal.addEventListener("abort", hangUp);
    try {
      while (!this.#isLeaving && !loss) {
        const run = this.#run;
        if (run && !run.outcome) await this.#play(sink, run, () => loss !== undefined || this.#isLeaving);
        else await this.#waker.rest();
      }
      if (loss) throw loss;
      await sink.close();
    } catch (error) {
      throw loss ?? error;
    } finally {
      signal.removeEventListener("abort", hangUp);
      hangUp();
    }
  }

  async #play(sink: SinkClient, run: PlaybackSegment, mustStop: () => boolean): Promise<void> {
    const isOver = (): boolean => mustStop() || run.outcome !== undefined;
    this.heardUntil = undefined;
    const stream = await this.#watched(sink.prepare(run.reel.format, this.destination.codec));
    this.prepared = { ...stream, run };
    this.#show("ready");
    const isInTime = run.outcome === undefined;
    await this.#waker.until(() => isOver() || run.startsAt !== undefined);
    const sentUntil =
      run.startsAt === undefined ? undefined : await this.#pump(sink, run, run.startsAt, stream, isOver);
    if (run.outcome === "played") {
      if (isInTime && run.isLast) await this.#confirmEnd(sink, run);
      await sink.close();
    } else if (sentUntil !== undefined) {
      this.heardUntil = sentUntil - durationMs(stream.encoding.format, await this.#watched(sink.halt()));
    }
    this.prepared = undefined;
    this.changed.emit();
  }

  /** Resolves to the time up to which audio was sent, if any was. */
  async #pump(
    sink: SinkClient,
    run: PlaybackSegment,
    startsAt: number,
    stream: OpenStream,
    isOver: () => boolean,
  ): Promise<number | undefined> {
    const { encoding, fifoBytes, leadMs } = stream;
    // The reference sink counts even a short packet as a full one until it has decoded it.
    const packetBytes = encoding.framesPerPacket * frameBytes(encoding.format);
    const beganAt = run.now;
    // One that was there from the start gets the first packet, even if this loop comes a little late.
    let from = beganAt + IN_FLIGHT_MS <= 0 ? 0 : beganAt + leadMs;
    let [room, askedAt] = [fifoBytes, beganAt];
    let sentUntil: number | undefined;
    let described: Tags | undefined;
    while (!isOver()) {
      const { now } = run;
      const rendition = run.rendition(encoding, now + IN_FLIGHT_MS);
      const horizon = Math.max(now + leadMs, 0) + FIRST_FILL_MS + FILL_SPEED * (now - beganAt);
      for (
        from = Math.max(from, now + IN_FLIGHT_MS);
        from < horizon && room >= packetBytes;
        room -= packetBytes
      ) {
        const packet = rendition.packetFrom(from, now + URGENT_MS);
        if (!packet) break;
        sink.send(startsAt + packet.dueAt, packet.payload);
        from = sentUntil = packet.endsAt;
      }
      if (this.#tags && described !== this.#tags) {
        described = this.#tags;
        void ignoreFailure(sink.sidePorts.send(described));
      }
      await this.#waker.rest(clamp((from - now - URGENT_MS) / 8, BUSY_MS, CALM_MS));
      // Asked even at the end: an answer also shows that the sink is still there.
      if (isOver() || (room >= packetBytes && run.now - askedAt < ASK_MS)) continue;
      askedAt = run.now;
      room = fifoBytes - (await this.#watched(sink.heldBytes()));
      run.confirmedUntil = Math.max(run.confirmedUntil, askedAt);
    }
    return sentUntil;
  }

  /** Audio is sent without an answer, so only a question shows that the sink lasted to the end. */
  async #confirmEnd(sink: SinkClient, run: PlaybackSegment): Promise<void> {
    await this.#watched(sink.heldBytes());
    run.isConfirmed = true;
    this.changed.emit();
  }

  /** Names the sink as slow for as long as it keeps a request waiting. */
  async #watched<T>(request: Promise<T>): Promise<T> {
    const timer = this.clock.after(SLOW_MS, () => this.hasFailed || this.#show("slow"));
    const answer = await request.finally(() => timer.cancel());
    if (this.status === "slow") this.#show("ready");
    return answer;
  }

  #show(status: FeederStatus, error?: unknown): void {
    this.status = status;
    this.error = error;
    this.changed.emit();
  }
}
