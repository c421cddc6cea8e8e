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
/** Live sound is sent as it comes, in packets of about this share of the usual size. */
const LIVE_PACKET_SHARE = 1 / 4;
/** A sink that is this far behind with live sound is restarted. */
const MAX_LAG_MS = 300;
/** While a pipe is silent, a clock that cannot be followed drifts, so it is set again this often. */
const PREPARE_AGAIN_MS = 60_000;

export type SinkStatus = "connecting" | "ready" | "slow" | "lost" | "taken" | "unfit";

export interface Destination {
  connect(signal: AbortSignal): Promise<SinkClient>;
  readonly codec: Codec;
}

function statusAfter(error: unknown): SinkStatus {
  if (hasCode(error, "speaker-taken")) return "taken";
  return hasCode(error, "unsupported-audio") ? "unfit" : "lost";
}

/** It holds audio that is overdue, or has run empty. Its card or its clock has drifted, or a packet came late. */
function isOutOfStep(heldMs: number, heldBeforeMs: number, sentAheadMs: number): boolean {
  return heldMs > sentAheadMs + MAX_LAG_MS || (heldMs === 0 && heldBeforeMs > 0);
}

/** Streams the current segment to one sink. It has its own loop, so the other sinks never wait for it. */
export class SinkStreamer {
  readonly changed = new Emitter();
  status: SinkStatus = "connecting";
  /** Why it is lost, taken or unfit. Only a lost one is tried again. */
  error: unknown;
  /** The segment that the sink is ready for or playing. */
  prepared: (PreparedStream & { readonly segment: PlaybackSegment }) | undefined;
  /** When the last segment was cut: the time, on its timeline, up to which the sink had played. */
  heardUntil: number | undefined;
  readonly ended: Promise<void>;
  readonly #waker: Waker;
  readonly #disconnected = new AbortController();
  #segment: PlaybackSegment | undefined;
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

  /** Sets the segment to play. Call it again when that has begun or ended. */
  follow(segment: PlaybackSegment | undefined): void {
    this.#segment = segment;
    this.#waker.wake();
  }

  describe(tags: Tags): void {
    this.#tags = tags;
    this.#waker.wake();
  }

  /** Closes the stream. A segment that has been played may end in its own time; any other is cut. */
  leave(): void {
    this.#isLeaving = true;
    if (this.status !== "ready") this.hangUp();
    this.#waker.wake();
  }

  hangUp(): void {
    this.#isLeaving = true;
    this.#disconnected.abort();
    this.#waker.wake();
  }

  async #keepConnected(): Promise<void> {
    for (;;) {
      await this.#waker.until(() => this.#isLeaving || this.#segment);
      if (this.#isLeaving) return;
      try {
        await this.#connectAndServe();
      } catch (error) {
        this.prepared = undefined;
        if (this.#isLeaving) return;
        const status = statusAfter(error);
        this.#setStatus(status, error);
        await this.#waker.until(() => this.#isLeaving, status === "lost" ? RETRY_MS : Infinity);
        // During a pause it is not tried, and so must not count as failed when playing goes on.
        if (!this.#segment) this.#setStatus("connecting");
      }
    }
  }

  async #connectAndServe(): Promise<void> {
    const { signal } = this.#disconnected;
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
        const segment = this.#segment;
        if (segment && !segment.outcome) {
          await this.#play(sink, segment, () => loss !== undefined || this.#isLeaving);
        } else await this.#waker.wait();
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

  async #play(sink: SinkClient, segment: PlaybackSegment, mustStop: () => boolean): Promise<void> {
    const isOver = (): boolean => mustStop() || segment.outcome !== undefined;
    const { isLive } = segment.buffer;
    this.heardUntil = undefined;
    const stream = await this.#markSlowWhileWaiting(
      sink.prepare(segment.buffer.format, this.destination.codec),
    );
    this.prepared = { ...stream, segment };
    this.#setStatus("ready");
    const isInTime = segment.outcome === undefined;
    const isDue = (): boolean => isOver() || segment.startsAt !== undefined;
    await this.#waker.until(isDue, isLive ? PREPARE_AGAIN_MS : Infinity);
    if (!isDue()) return;
    const sentUntil =
      segment.startsAt === undefined
        ? undefined
        : await this.#pump(sink, segment, segment.startsAt, stream, isOver);
    if (segment.outcome === "played") {
      if (isInTime && segment.isLast) await this.#confirmEnd(sink, segment);
      // Live sound that has run dry may be back at once, and a sound card is slow to open.
      const staysOpen = isLive && !segment.isLast && stream.survivesUnderrun;
      if (!staysOpen) await sink.close();
    } else if (sentUntil !== undefined) {
      this.heardUntil =
        sentUntil - durationMs(stream.encoding.format, await this.#markSlowWhileWaiting(sink.halt()));
    }
    this.prepared = undefined;
    this.changed.emit();
  }

  /** Resolves to the time up to which audio was sent, if any was. It ends early if the sink must be restarted. */
  async #pump(
    sink: SinkClient,
    segment: PlaybackSegment,
    startsAt: number,
    stream: OpenStream,
    isOver: () => boolean,
  ): Promise<number | undefined> {
    const { encoding, fifoBytes, leadMs } = stream;
    const { isLive } = segment.buffer;
    // The reference sink counts even a short packet as a full one until it has decoded it.
    const packetBytes = encoding.framesPerPacket * frameBytes(encoding.format);
    const beganAt = segment.now;
    // A sink that was there from the start gets the first packet, even if this loop comes a little late.
    let from = beganAt + IN_FLIGHT_MS <= 0 ? 0 : beganAt + leadMs;
    let room = fifoBytes;
    let askedAt = beganAt;
    let heldMs = 0;
    let sentUntil: number | undefined;
    let described: Tags | undefined;
    while (!isOver()) {
      const { now } = segment;
      segment.isOverdue ||= segment.sentUntil < now + IN_FLIGHT_MS && segment.firstUnsentFrame !== undefined;
      if (segment.isOverdue) {
        this.changed.emit();
        await this.#waker.until(isOver);
        break;
      }
      const packets = segment.packetsFor(encoding, now + IN_FLIGHT_MS);
      const horizon = Math.max(now + leadMs, 0) + FIRST_FILL_MS + FILL_SPEED * (now - beganAt);
      from = Math.max(from, now + IN_FLIGHT_MS);
      while (from < horizon && room >= packetBytes) {
        const packet = packets.packetFrom(from, isLive ? Infinity : now + URGENT_MS);
        if (!packet) break;
        sink.send(startsAt + packet.dueAt, packet.payload);
        from = packet.endsAt;
        sentUntil = packet.endsAt;
        segment.sentUntil = Math.max(segment.sentUntil, sentUntil);
        room -= packetBytes;
      }
      if (this.#tags && described !== this.#tags) {
        described = this.#tags;
        void ignoreFailure(sink.sidePorts.send(described));
      }
      await this.#waker.wait(
        isLive
          ? LIVE_PACKET_SHARE * durationMs(encoding.format, packetBytes)
          : clamp((from - now - URGENT_MS) / 8, BUSY_MS, CALM_MS),
      );
      // The sink is asked even at the end, as an answer also shows that it is still there.
      if (isOver() || (room >= packetBytes && segment.now - askedAt < ASK_MS)) continue;
      askedAt = segment.now;
      const heldBytes = await this.#markSlowWhileWaiting(sink.heldBytes());
      room = fifoBytes - heldBytes;
      segment.confirmedUntil = Math.max(segment.confirmedUntil, askedAt);
      const heldBeforeMs = heldMs;
      heldMs = durationMs(encoding.format, heldBytes);
      const isWatched = isLive && !stream.survivesUnderrun && !segment.hasAllFrames;
      if (isWatched && isOutOfStep(heldMs, heldBeforeMs, from - askedAt)) break;
    }
    return sentUntil;
  }

  /** Audio is sent without an answer, so only a question shows that the sink lasted to the end. */
  async #confirmEnd(sink: SinkClient, segment: PlaybackSegment): Promise<void> {
    await this.#markSlowWhileWaiting(sink.heldBytes());
    segment.isConfirmed = true;
    this.changed.emit();
  }

  /** Names the sink as slow for as long as it keeps a request waiting. */
  async #markSlowWhileWaiting<T>(request: Promise<T>): Promise<T> {
    const timer = this.clock.after(SLOW_MS, () => {
      if (!this.hasFailed) this.#setStatus("slow");
    });
    const answer = await request.finally(() => timer.cancel());
    if (this.status === "slow") this.#setStatus("ready");
    return answer;
  }

  #setStatus(status: SinkStatus, error?: unknown): void {
    this.status = status;
    this.error = error;
    this.changed.emit();
  }
}
