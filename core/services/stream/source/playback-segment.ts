import { getOrCreate } from "../../../base/collections.ts";
import type { Clock } from "../../../net/clock.ts";
import type { SampleBuffer } from "./sample-buffer.ts";
import { EncodedPackets, type Encoding } from "./encoded-packets.ts";

/** A stretch of a reel that plays without a break. Its times are milliseconds since its first frame is heard. */
export class PlaybackSegment {
  /** On the clock. Undefined while the sinks get ready. */
  startsAt: number | undefined;
  /** `played` has let the sinks run empty. After `cut` they must be silenced. */
  outcome: "played" | "cut" | undefined;
  /** Set when the source has run dry: what it gives later belongs to the next run. */
  driedUpAt: number | undefined;
  /** The last time at which a sink that plays it is known to have been there. */
  confirmedUntil = 0;
  /** Whether one has answered after the end. */
  isConfirmed = false;
  readonly #renditions = new Map<string, EncodedPackets>();

  constructor(
    readonly reel: SampleBuffer,
    readonly firstFrame: number,
    private readonly clock: Clock,
  ) {}

  /** Negative until it is heard. */
  get now(): number {
    return this.clock.now() - (this.startsAt ?? Infinity);
  }

  /** The frame after the last that there is so far. */
  get end(): number {
    return this.driedUpAt ?? this.reel.end;
  }

  get hasAllFrames(): boolean {
    return this.driedUpAt !== undefined || this.reel.isComplete;
  }

  /** Whether the source ends with it. */
  get isLast(): boolean {
    return this.reel.isComplete && this.end === this.reel.end;
  }

  timeOf(frame: number): number {
    return ((frame - this.firstFrame) * 1000) / this.reel.format.rate;
  }

  /** Before the start it is the first frame. It may lie past the end. */
  frameAt(time: number): number {
    return this.firstFrame + Math.floor((Math.max(time, 0) * this.reel.format.rate) / 1000);
  }

  /** Sinks that take the same encoding share its packets. */
  rendition(encoding: Encoding, from: number): EncodedPackets {
    const key = JSON.stringify(encoding);
    if (this.#renditions.get(key)?.isBehind(from)) this.#renditions.delete(key);
    return getOrCreate(
      this.#renditions,
      key,
      () => new EncodedPackets(this, encoding, Math.min(this.frameAt(from), this.end)),
    );
  }

  forgetBefore(time: number): void {
    for (const rendition of this.#renditions.values()) rendition.forgetBefore(time);
  }
}
