import {
  bytesPerSecond,
  durationMs,
  wholeFrames,
  type AudioOutput,
  type PcmFormat,
} from "../../audio/pcm.ts";
import { Emitter } from "../../base/emitter.ts";
import { every, type Timer } from "../../net/clock.ts";
import type { PlayState } from "./interfaces.ts";
import type { StreamTime } from "./stream-time.ts";

const CAPACITY_SECONDS = 5;
/** Five seconds in packets of 64 frames. */
const MAX_PACKETS = 4_096;
/** The source is told whenever a packet has left and no more than this remains. */
const REFILL_SECONDS = 4;
const WRITING_TICK_MS = 20;
/** An output with a schedule keeps time itself, so only the count has to follow. */
const COUNTING_TICK_MS = 100;
/** A smaller gap between two packets comes from a source that rounds its timestamps. */
const SMALLEST_GAP_MS = 1;

interface Packet {
  /** When the first of the remaining frames is due, in stream time. */
  startsAt: number;
  pcm: Uint8Array;
}

/** A sink's queue of audio. It holds each frame until that frame has been heard. */
export class Fifo {
  readonly wantsMore = new Emitter();
  readonly stateChanged = new Emitter<{ from: PlayState; to: PlayState }>();
  readonly capacity: number;
  #packets: Packet[] = [];
  #bytes = 0;
  #state: PlayState = "idle";
  /** Outlasts a flush, which only makes the state idle. */
  #held = false;
  readonly #ticker: Timer;

  constructor(
    private readonly format: PcmFormat,
    private readonly output: AudioOutput,
    private readonly time: StreamTime,
  ) {
    this.capacity = CAPACITY_SECONDS * bytesPerSecond(format);
    const tickMs = output.write ? WRITING_TICK_MS : COUNTING_TICK_MS;
    this.#ticker = every(time.clock, tickMs, () => this.#playUntil(time.now()));
  }

  get bytes(): number {
    return this.#bytes;
  }

  /** How long the output takes to start or to stop. */
  get delayMs(): number {
    return this.output.schedule?.delayMs ?? 0;
  }

  get delayFrames(): number {
    return Math.ceil((this.delayMs * this.format.rate) / 1000);
  }

  /** How long until the last queued frame has played. 0 while paused. */
  get remainingMs(): number {
    return this.#held ? 0 : Math.max(this.#endsAt() - this.time.now(), 0);
  }

  /** A packet that is due before the last one ends follows it. */
  push(dueAt: number, packet: Uint8Array): void {
    const pcm = packet.subarray(0, wholeFrames(this.format, packet.length));
    const startsAt = dueAt < this.#endsAt() + SMALLEST_GAP_MS ? this.#endsAt() : dueAt;
    const isLate = !this.#held && startsAt + durationMs(this.format, pcm.length) < this.time.now();
    if (isLate && !this.output.keepsLateAudio) {
      this.wantsMore.emit();
      return;
    }
    const fits = this.#bytes + pcm.length <= this.capacity && this.#packets.length < MAX_PACKETS;
    if (pcm.length === 0 || !fits) return;
    this.#packets.push({ startsAt, pcm });
    this.#bytes += pcm.length;
    if (!this.#held) this.output.schedule?.add(pcm, startsAt);
  }

  pause(): void {
    this.#silence();
    this.#held = true;
    this.#enter("paused");
  }

  play(): void {
    if (!this.#held) return;
    this.#held = false;
    // Twice the delay leaves room for the way to the output, so that none of it comes late.
    const soonest = this.time.now() + 2 * this.delayMs;
    const overdue = Math.max(soonest - (this.#packets[0]?.startsAt ?? Infinity), 0);
    for (const packet of this.#packets) {
      packet.startsAt += overdue;
      this.output.schedule?.add(packet.pcm, packet.startsAt);
    }
    if (this.#packets.length === 0) this.#enter("idle");
  }

  /** Returns the number of bytes dropped, which are those that will not have been heard. */
  flush(): number {
    this.#silence();
    const dropped = this.#bytes;
    this.#packets = [];
    this.#bytes = 0;
    this.wantsMore.emit();
    this.#enter("idle");
    return dropped;
  }

  close(): void {
    this.#silence();
    this.#ticker.cancel();
    this.#enter("idle");
  }

  #endsAt(): number {
    const last = this.#packets.at(-1);
    return last ? last.startsAt + durationMs(this.format, last.pcm.length) : -Infinity;
  }

  /** What is too near to be called back counts as played. */
  #silence(): void {
    if (this.#held) return;
    const at = this.time.now() + this.delayMs;
    this.output.schedule?.cut(at);
    this.#playUntil(at);
  }

  #playUntil(time: number): void {
    if (this.#held) return;
    const countBefore = this.#packets.length;
    for (let packet = this.#packets[0]; packet; packet = this.#packets[0]) {
      const dueBytes = Math.ceil(((time - packet.startsAt) * bytesPerSecond(this.format)) / 1000);
      const size = wholeFrames(this.format, Math.min(dueBytes, packet.pcm.length));
      if (size <= 0) break;
      this.#enter("playing");
      this.output.write?.(packet.pcm.subarray(0, size));
      this.#bytes -= size;
      packet.pcm = packet.pcm.subarray(size);
      packet.startsAt += durationMs(this.format, size);
      if (packet.pcm.length > 0) break;
      this.#packets.shift();
    }
    const hasRoom = this.#bytes <= REFILL_SECONDS * bytesPerSecond(this.format);
    if (this.#packets.length < countBefore && hasRoom) this.wantsMore.emit();
    if (this.#packets.length === 0) this.#enter("idle");
  }

  #enter(to: PlayState): void {
    const from = this.#state;
    this.#state = to;
    if (from !== to) this.stateChanged.emit({ from, to });
  }
}
