import {
  bytesPerSecond,
  durationMs,
  wholeFrames,
  type AudioOutput,
  type PcmFormat,
} from "../../audio/pcm.ts";
import { Emitter } from "../../base/emitter.ts";
import { every, type Clock, type Timer } from "../../net/clock.ts";
import type { PlayState } from "./interfaces.ts";

const CAPACITY_SECONDS = 5;
/** The source is told whenever a packet has left and no more than this remains. */
const REFILL_SECONDS = 4;
const TICK_MS = 20;

interface Packet {
  /** When the first of the remaining frames is due, on the local clock. */
  startsAt: number;
  pcm: Uint8Array;
}

/** A sink's queue of audio. It hands each frame to the output once that frame is due. */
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
    private readonly clock: Clock,
  ) {
    this.capacity = CAPACITY_SECONDS * bytesPerSecond(format);
    this.#ticker = every(clock, TICK_MS, () => this.#playDue());
  }

  get bytes(): number {
    return this.#bytes;
  }

  /** How long until the last queued frame has played. 0 while paused. */
  get remainingMs(): number {
    return this.#held ? 0 : Math.max(this.#endsAt() - this.clock.now(), 0);
  }

  push(dueAt: number, packet: Uint8Array): void {
    const pcm = packet.subarray(0, wholeFrames(this.format, packet.length));
    const startsAt = Math.max(dueAt, this.#endsAt());
    const isLate = !this.#held && startsAt + durationMs(this.format, pcm.length) < this.clock.now();
    if (isLate) return this.wantsMore.emit();
    if (pcm.length === 0 || this.#bytes + pcm.length > this.capacity) return;
    this.#packets.push({ startsAt, pcm });
    this.#bytes += pcm.length;
  }

  pause(): void {
    this.#playDue();
    this.#held = true;
    this.#enter("paused");
  }

  play(): void {
    if (!this.#held) return;
    this.#held = false;
    const overdue = Math.max(this.clock.now() - (this.#packets[0]?.startsAt ?? Infinity), 0);
    for (const packet of this.#packets) packet.startsAt += overdue;
    if (this.#packets.length === 0) this.#enter("idle");
  }

  /** Returns the number of bytes dropped. */
  flush(): number {
    this.#playDue();
    const dropped = this.#bytes;
    this.#packets = [];
    this.#bytes = 0;
    this.wantsMore.emit();
    this.#enter("idle");
    return dropped;
  }

  close(): void {
    this.#playDue();
    this.#ticker.cancel();
    this.#enter("idle");
  }

  #endsAt(): number {
    const last = this.#packets.at(-1);
    return last ? last.startsAt + durationMs(this.format, last.pcm.length) : -Infinity;
  }

  #playDue(): void {
    if (this.#held) return;
    for (let packet; (packet = this.#packets[0]);) {
      const dueBytes = Math.ceil(((this.clock.now() - packet.startsAt) * bytesPerSecond(this.format)) / 1000);
      const size = wholeFrames(this.format, Math.min(dueBytes, packet.pcm.length));
      if (size <= 0) return;
      this.#enter("playing");
      this.output.write(packet.pcm.subarray(0, size));
      this.#bytes -= size;
      packet.pcm = packet.pcm.subarray(size);
      packet.startsAt += durationMs(this.format, size);
      if (packet.pcm.length > 0) return;
      this.#packets.shift();
      if (this.#bytes <= REFILL_SECONDS * bytesPerSecond(this.format)) this.wantsMore.emit();
    }
    this.#enter("idle");
  }

  #enter(to: PlayState): void {
    const from = this.#state;
    this.#state = to;
    if (from !== to) this.stateChanged.emit({ from, to });
  }
}
