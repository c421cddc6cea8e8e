import { clamp } from "../../base/numbers.ts";
import { CardClock } from "./card-clock.ts";
import { BLOCK_FRAMES, Interpolator, REACH_FRAMES } from "./interpolator.ts";
import type { CardReading, SoundCard } from "./sound-system.ts";
import type { Timeline } from "./timeline.ts";

/** The card holds this much, to outlast a busy computer. It adds no delay, as it can be written anew. */
const AHEAD_MS = 600;
/** How long a write takes to reach the card. */
const TRANSIT_MS = 8;
/** An error shrinks to a third in this time. Drift of 100 ppm then leaves 0.05 ms. */
const SETTLING_MS = 500;
/** A thirtieth of a semitone. */
const MAX_SPEED_CHANGE = 0.002;
/** A larger error would take over five seconds to work off. */
export const JUMP_MS = 10;
const MAX_GAIN_CHANGE_PER_BLOCK = 0.2;

/** The state at the start of a block, from which the block can be made again. */
interface Mark {
  readonly frame: number;
  /** The block's position on the timeline. */
  readonly position: number;
  readonly gain: number;
}

export interface Controls {
  /** Stream time minus the local clock. */
  offsetMs: number;
  gain: number;
}

const limited = (value: number, limit: number): number => clamp(value, -limit, limit);

/** Keeps a running sound card filled from a timeline, at whatever speed holds the two in step. */
export class CardWriter {
  readonly clock: CardClock;
  readonly #cardFramesPerMs: number;
  /** Frames of the timeline for each of the card. */
  readonly #usualStep: number;
  readonly #interpolator: Interpolator;
  readonly #fadingOut: Float32Array;
  /** A mark for each block that can still be changed, and a last one for the block to write next. */
  #marks: Mark[] = [];

  constructor(
    private readonly card: SoundCard,
    first: CardReading,
    private readonly timeline: Timeline,
    private readonly framesPerMs: number,
    private readonly controls: Readonly<Controls>,
  ) {
    this.#cardFramesPerMs = card.rate / 1000;
    this.#usualStep = framesPerMs / this.#cardFramesPerMs;
    this.clock = new CardClock(this.#cardFramesPerMs, first);
    this.#interpolator = new Interpolator(timeline, this.#usualStep);
    this.#fadingOut = new Float32Array(BLOCK_FRAMES * timeline.channels);
  }

  /** The soonest that a change is heard. */
  get delayMs(): number {
    return this.clock.latencyMs + TRANSIT_MS + (BLOCK_FRAMES + REACH_FRAMES) / this.#cardFramesPerMs;
  }

  topUp(now: number): void {
    this.#writeFrom(Infinity, now);
  }

  /** Replaces what the card holds for that time and later. Times are on the local clock. */
  rewrite(changedAt: number, now: number): void {
    const changed = this.clock.frameAt(changedAt);
    if (changed < (this.#marks.at(-1)?.frame ?? Infinity)) this.#writeFrom(changed, now);
  }

  #writeFrom(changed: number, now: number): void {
    const first = this.clock.frameAt(now + this.clock.latencyMs + TRANSIT_MS);
    const marks = this.#marks.filter(({ frame }) => frame >= first);
    this.#marks = marks.filter(({ frame }, index) => index === 0 || frame <= changed);
    // With no mark left, the card is new or has run dry. The sound fades in where it is due by now.
    let mark = this.#marks.pop() ?? { frame: first, position: this.#dueAt(first), gain: 0 };
    const start = mark.frame;
    const blocks = Math.max(Math.ceil((first + AHEAD_MS * this.#cardFramesPerMs - start) / BLOCK_FRAMES), 0);
    const size = BLOCK_FRAMES * this.timeline.channels;
    const samples = new Float32Array((blocks + 1) * size);
    for (let block = 0; block < blocks; block++) {
      this.#marks.push(mark);
      const gain = mark.gain + limited(this.controls.gain - mark.gain, MAX_GAIN_CHANGE_PER_BLOCK);
      mark = this.#render(mark, gain, samples.subarray(block * size, (block + 1) * size));
    }
    this.#marks.push(mark);
    // A fade-out, which is heard only if the next write comes too late to replace it.
    this.#render(mark, 0, samples.subarray(blocks * size));
    if (blocks > 0) this.card.write(start, samples);
  }

  #dueAt(frame: number): number {
    return (this.clock.timeOf(frame) + this.controls.offsetMs) * this.framesPerMs;
  }

  #isSilentAt(position: number): boolean {
    return this.timeline.isSilent(
      position - REACH_FRAMES,
      position + BLOCK_FRAMES * this.#usualStep + REACH_FRAMES,
    );
  }

  /** Returns the mark of the next block. */
  #render(mark: Mark, gain: number, block: Float32Array): Mark {
    const frame = mark.frame + BLOCK_FRAMES;
    const due = this.#dueAt(mark.frame);
    if (this.#isSilentAt(mark.position) && this.#isSilentAt(due)) {
      return { frame, position: this.#dueAt(frame), gain };
    }
    const errorMs = (due - mark.position) / this.framesPerMs;
    const jumps = Math.abs(errorMs) > JUMP_MS;
    const position = jumps ? due : mark.position;
    const step = this.#usualStep * (jumps ? 1 : 1 + limited(errorMs / SETTLING_MS, MAX_SPEED_CHANGE));
    this.#interpolator.read(position, step, block);
    if (jumps) this.#interpolator.read(mark.position, step, this.#fadingOut);
    for (let at = 0; at < block.length; at++) {
      const progress = at / block.length;
      const fresh = block[at] ?? 0;
      const sample = jumps ? fresh * progress + (this.#fadingOut[at] ?? 0) * (1 - progress) : fresh;
      block[at] = sample * (mark.gain + (gain - mark.gain) * progress);
    }
    return { frame, position: position + step * BLOCK_FRAMES, gain };
  }
}
