import type { Timeline } from "./timeline.ts";

export const BLOCK_FRAMES = 256;
const TAPS = 24;
const PHASES = 2_048;
/** The frames on either side of a block that affect it. The spare ones allow for a faster step. */
export const REACH_FRAMES = TAPS / 2 + 4;

/** A sinc under a Blackman window, for each fraction of a frame. */
function makeKernels(): Float32Array {
  return Float32Array.from({ length: (PHASES + 1) * TAPS }, (_, index) => {
    const x = Math.PI * ((index % TAPS) - (TAPS / 2 - 1) - Math.floor(index / TAPS) / PHASES);
    const window = 0.42 + 0.5 * Math.cos((2 * x) / TAPS) + 0.08 * Math.cos((4 * x) / TAPS);
    return x === 0 ? 1 : (window * Math.sin(x)) / x;
  });
}

const KERNELS = makeKernels();

/** Reads a mono or stereo timeline between its frames, in steps that are very nearly `usualStep`. */
export class Interpolator {
  readonly #input: Float32Array;

  constructor(
    private readonly timeline: Timeline,
    usualStep: number,
  ) {
    this.#input = new Float32Array(
      (Math.ceil(BLOCK_FRAMES * usualStep) + 2 * REACH_FRAMES) * timeline.channels,
    );
  }

  /** Reads one block, whose frames are `step` apart on the timeline. */
  read(position: number, step: number, into: Float32Array): void {
    const { channels } = this.timeline;
    const input = this.#input;
    const whole = Math.floor(position);
    this.timeline.read(whole - (TAPS / 2 - 1), input);
    const other = channels - 1;
    for (let frame = 0; frame < BLOCK_FRAMES; frame++) {
      const place = position - whole + frame * step;
      const kernel = (((place - (place | 0)) * PHASES + 0.5) | 0) * TAPS;
      let left = 0;
      let right = 0;
      for (let tap = 0, at = (place | 0) * channels; tap < TAPS; tap++, at += channels) {
        const weight = KERNELS[kernel + tap] ?? 0;
        left += weight * (input[at] ?? 0);
        right += weight * (input[at + other] ?? 0);
      }
      into[frame * channels] = left;
      into[frame * channels + other] = right;
    }
  }
}
