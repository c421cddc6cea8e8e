import { SAMPLE_BYTES } from "../pcm.ts";

/** Dither stays on for this many samples after one that needed it, so that it does not flutter with the signal. */
const DITHER_HOLD = 32;

/** Rounds to 16 bits, with triangular dither while a channel has finer detail. Silence has none. */
export class Quantizer {
  readonly #copies: number;
  readonly #hold: number;
  /** For each channel, how many more samples get dither. */
  readonly #ditherLeft: Int32Array;
  #random = 0x2545_f491;

  /** Each sample is written `copies` times, which makes mono into stereo. */
  constructor(channels: number, copies: number, mayDither: boolean) {
    this.#copies = copies;
    this.#hold = mayDither ? DITHER_HOLD : 0;
    this.#ditherLeft = new Int32Array(channels);
  }

  process(samples: Float32Array): Buffer {
    const copies = this.#copies;
    const ditherLeft = this.#ditherLeft;
    const pcm = Buffer.alloc(samples.length * copies * SAMPLE_BYTES);
    const view = new DataView(pcm.buffer, pcm.byteOffset, pcm.length);
    let random = this.#random;
    for (let n = 0, at = 0, channel = 0; n < samples.length; n++) {
      let value = (samples[n] ?? 0) * 32_768;
      const left = value === Math.floor(value) ? (ditherLeft[channel] ?? 0) : this.#hold;
      if (left > 0) {
        ditherLeft[channel] = left - 1;
        // Xorshift. The difference of its two halves is triangular.
        random ^= random << 13;
        random ^= random >>> 17;
        random ^= random << 5;
        value += ((random >>> 16) - (random & 0xffff)) / 65_536;
      }
      const rounded = Math.max(-32_768, Math.min(32_767, Math.floor(value + 0.5)));
      for (let copy = 0; copy < copies; copy++) {
        view.setInt16(at, rounded, true);
        at += SAMPLE_BYTES;
      }
      channel++;
      if (channel === ditherLeft.length) channel = 0;
    }
    this.#random = random;
    return pcm;
  }
}
