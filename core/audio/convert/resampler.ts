import { filterFor, type Filter } from "./filter.ts";

/** Changes the rate of one or two interleaved channels. Output frame `k` is the input at time `k / toRate`. */
export class Resampler {
  readonly #fromRate: number;
  readonly #toRate: number;
  readonly #channels: number;
  readonly #filter: Filter;
  /** The input from the first tap of the next output frame on, in the first `#heldFrames` frames. */
  #held = new Float64Array(0);
  #heldFrames = 0;
  /** How far the next output frame lies after an input frame, in `1 / toRate` of one. Whole, so it never drifts. */
  #fraction = 0;
  #framesIn = 0;
  #framesOut = 0;

  constructor(fromRate: number, toRate: number, channels: number) {
    this.#fromRate = fromRate;
    this.#toRate = toRate;
    this.#channels = channels;
    this.#filter = filterFor(fromRate, toRate);
    this.#restart();
  }

  process(samples: Float32Array): Float32Array {
    this.#framesIn += samples.length / this.#channels;
    this.#hold(samples);
    const starts = this.#heldFrames - this.#filter.taps + 1;
    return this.#produce(Math.max(0, Math.ceil((starts * this.#toRate - this.#fraction) / this.#fromRate)));
  }

  /** The frames that were waiting for later input. What is processed next is a new stream. */
  flush(): Float32Array {
    this.#hold(new Float32Array(this.#filter.taps * this.#channels));
    const rest = this.#produce(
      Math.round((this.#framesIn * this.#toRate) / this.#fromRate) - this.#framesOut,
    );
    this.#restart();
    return rest;
  }

  #restart(): void {
    this.#heldFrames = 0;
    this.#fraction = 0;
    this.#framesIn = 0;
    this.#framesOut = 0;
    this.#hold(new Float32Array((this.#filter.taps / 2 - 1) * this.#channels));
  }

  #hold(samples: Float32Array): void {
    const used = this.#heldFrames * this.#channels;
    if (used + samples.length > this.#held.length) {
      const larger = new Float64Array(used + samples.length + this.#filter.taps * this.#channels);
      larger.set(this.#held);
      this.#held = larger;
    }
    this.#held.set(samples, used);
    this.#heldFrames += samples.length / this.#channels;
  }

  #produce(frames: number): Float32Array {
    const { taps, phases, table } = this.#filter;
    const channels = this.#channels;
    const toRate = this.#toRate;
    const add = channels === 1 ? addMono : addStereo;
    const output = new Float32Array(frames * channels);
    let frame = 0;
    let fraction = this.#fraction;
    for (let at = 0; at < output.length; at += channels) {
      const phase = (fraction * phases) / toRate;
      const row = Math.floor(phase);
      const between = phase - row;
      add(output, at, 1 - between, this.#held, frame * channels, table, row * taps, taps);
      if (between > 0) add(output, at, between, this.#held, frame * channels, table, (row + 1) * taps, taps);
      fraction += this.#fromRate;
      frame += Math.floor(fraction / toRate);
      fraction %= toRate;
    }
    this.#held.copyWithin(0, frame * channels, this.#heldFrames * channels);
    this.#heldFrames -= frame;
    this.#fraction = fraction;
    this.#framesOut += frames;
    return output;
  }
}

/** Adds one row of the filter, applied to the input at `from`, to the output frame at `at`. */
type AddRow = (
  output: Float32Array,
  at: number,
  weight: number,
  input: Float64Array,
  from: number,
  table: Float64Array,
  row: number,
  taps: number,
) => void;

// Nearly all the time goes here, so the loops are unrolled.
const addMono: AddRow = (output, at, weight, input, from, table, row, taps) => {
  let sum = 0;
  for (let tap = row, n = from, end = row + taps; tap < end; tap += 4, n += 4) {
    sum +=
      (table[tap] ?? 0) * (input[n] ?? 0) +
      (table[tap + 1] ?? 0) * (input[n + 1] ?? 0) +
      ((table[tap + 2] ?? 0) * (input[n + 2] ?? 0) + (table[tap + 3] ?? 0) * (input[n + 3] ?? 0));
  }
  output[at] = (output[at] ?? 0) + weight * sum;
};

const addStereo: AddRow = (output, at, weight, input, from, table, row, taps) => {
  let left = 0;
  let right = 0;
  for (let tap = row, n = from, end = row + taps; tap < end; tap += 4, n += 8) {
    const a = table[tap] ?? 0;
    const b = table[tap + 1] ?? 0;
    const c = table[tap + 2] ?? 0;
    const d = table[tap + 3] ?? 0;
    left +=
      a * (input[n] ?? 0) + b * (input[n + 2] ?? 0) + (c * (input[n + 4] ?? 0) + d * (input[n + 6] ?? 0));
    right +=
      a * (input[n + 1] ?? 0) + b * (input[n + 3] ?? 0) + (c * (input[n + 5] ?? 0) + d * (input[n + 7] ?? 0));
  }
  output[at] = (output[at] ?? 0) + weight * left;
  output[at + 1] = (output[at + 1] ?? 0) + weight * right;
};
