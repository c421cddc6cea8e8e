import { getOrCreate } from "../../../base/collections.ts";
import type { Clock } from "../../../net/clock.ts";
import type { SampleBuffer } from "./sample-buffer.ts";
import { EncodedPackets, type Encoding } from "./encoded-packets.ts";

/** Converting the rate can leave the last packet a few frames short of the source's end. */
const ROUNDING_MS = 1;

/** A stretch of audio that plays without a break. Its times are milliseconds since its first frame is heard. */
export class PlaybackSegment {
  /** The clock time of the first frame. It is undefined while the sinks get ready. */
  startsAt: number | undefined;
  /** `played` has let the sinks run empty. After `cut` they must be silenced. */
  outcome: "played" | "cut" | undefined;
  /** Set when the source has run dry: what it gives later belongs to the next segment. */
  underrunAt: number | undefined;
  /** Live sound has too long or too short a delay. It is cut, and the next segment sets the delay anew. */
  isMistimed = false;
  /** The furthest that any sink has been sent. */
  sentUntil = 0;
  /** Sending fell so far behind that every sink ran empty. The next segment begins with what none was sent. */
  isOverdue = false;
  /** The last time at which a sink that plays it is known to have been there. */
  confirmedUntil = 0;
  /** Whether one has answered after the end. */
  isConfirmed = false;
  readonly #encodings = new Map<string, EncodedPackets>();

  constructor(
    readonly buffer: SampleBuffer,
    /** Until it starts, live sound may move this on. */
    public firstFrame: number,
    private readonly clock: Clock,
  ) {}

  /** Negative until it is heard. */
  get now(): number {
    return this.clock.now() - (this.startsAt ?? Infinity);
  }

  /** The frame after the last that there is so far. */
  get end(): number {
    return this.underrunAt ?? this.buffer.end;
  }

  get hasAllFrames(): boolean {
    return this.underrunAt !== undefined || this.buffer.isComplete;
  }

  /** Whether the source ends with it. */
  get isLast(): boolean {
    return this.buffer.isComplete && this.end === this.buffer.end;
  }

  /** The first frame that no sink has been sent, if it can still be played. Live sound goes on instead. */
  get firstUnsentFrame(): number | undefined {
    if (this.buffer.isLive || this.sentUntil > this.timeOf(this.end) - ROUNDING_MS) return undefined;
    const frame = this.frameNearest(this.sentUntil);
    return frame >= this.buffer.start ? frame : undefined;
  }

  timeOf(frame: number): number {
    return ((frame - this.firstFrame) * 1000) / this.buffer.format.rate;
  }

  /** Before the start it is the first frame. It may lie past the end. */
  frameAt(time: number): number {
    return this.firstFrame + Math.floor((Math.max(time, 0) * this.buffer.format.rate) / 1000);
  }

  /** For a time that was worked out from frames, where a rounding error must not give the frame before. */
  frameNearest(time: number): number {
    return this.frameAt(time + 500 / this.buffer.format.rate);
  }

  /** Sinks that take the same encoding share its packets. */
  packetsFor(encoding: Encoding, from: number): EncodedPackets {
    const key = JSON.stringify(encoding);
    if (this.#encodings.get(key)?.isBehind(from)) this.#encodings.delete(key);
    return getOrCreate(
      this.#encodings,
      key,
      () => new EncodedPackets(this, encoding, Math.min(this.frameAt(from), this.end)),
    );
  }

  forgetBefore(time: number): void {
    for (const packets of this.#encodings.values()) packets.forgetBefore(time);
  }
}
