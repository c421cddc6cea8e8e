// Keeps compressed audio under a PCM header from a speaker, which would play it as noise at full scale.
// A pipe that starts in the middle of a frame can let the rest of that frame through.
import type { ByteReader } from "../byte-reader.ts";
import { embeddedFileKind, scanForBitstream } from "./bitstream.ts";
import type { WavFormat } from "./format.ts";
import { HEADER_BYTES } from "./framings.ts";
import { CompressedAsPcm } from "./refusals.ts";

const PROBE_BYTES = 64 * 1_024;
const PROBE_COUNT = 4;
const MAX_LEADING_SILENCE_BYTES = 64 * 2 ** 20;
/** How much more of a pipe is awaited at a time, while what looks like a frame is undecided. */
const LOOK_AHEAD_STEP_BYTES = 512;
/** Noise at full scale often jumps this far from one sample to the next, and music seldom does. */
const HARSH_STEP = 0.25;

export class BitstreamGuard {
  readonly #sampleBytes: number;
  /** A header's length, if it is spread over samples of more than 16 bits. */
  readonly #headerBytes: number;
  /** What was let through although a frame may begin in it. */
  #passed: Buffer = Buffer.alloc(0);
  /** No frame starts before this offset. */
  #clearUntil = 0;
  #hasSounded = false;

  /** `end` is the offset at which the samples end. */
  constructor(
    private readonly reader: ByteReader,
    private readonly wav: WavFormat,
    private readonly end: number,
    private readonly name: string,
  ) {
    this.#sampleBytes = wav.frameBytes / wav.format.channels;
    this.#headerBytes = HEADER_BYTES * this.#sampleBytes;
  }

  /**
   * Looks at a file where its sound begins, and at even steps up to its end. Reading all of it would make adding
   * an album slow. The reader must be at the first sample, and is left there.
   */
  async probeFile(): Promise<void> {
    const { reader, end } = this;
    const start = reader.offset;
    await this.#skipSilence(Math.min(end, start + MAX_LEADING_SILENCE_BYTES));
    const from = Math.min(reader.offset, end);
    // The sound may begin late in the first probe, and one frame can be nearly as long as a probe.
    this.#scan(this.#withinSamples(await reader.peek(3 * PROBE_BYTES)));
    const step = this.#wholeSamples(Math.max(PROBE_BYTES, (end - from - PROBE_BYTES) / PROBE_COUNT));
    for (let at = from + step; at < end; at += step) {
      await reader.seek(at);
      this.#scan(this.#withinSamples(await reader.peek(PROBE_BYTES)));
    }
    await reader.seek(start);
  }

  /**
   * Call it with all that is taken from the reader, before that is played. It also looks at what the reader holds
   * already. It waits for more of a pipe only if `taken` sounds like noise, and a frame seems to have begun.
   */
  async check(taken: Buffer): Promise<void> {
    const { reader } = this;
    const passed = Buffer.concat([this.#passed, taken]);
    const passedFrom = reader.offset - passed.length;
    if (reader.offset > this.#clearUntil) {
      let ahead = reader.buffered;
      let scan = this.#scanAround(passed, ahead);
      while (scan.undecidedAt < passed.length && this.#isHarsh(taken)) {
        const wanted = ahead.length + Math.max(LOOK_AHEAD_STEP_BYTES, ahead.length >> 1);
        ahead = await reader.peek(Math.min(wanted, this.end - reader.offset));
        scan = this.#scanAround(passed, ahead);
        if (ahead.length < wanted) break;
      }
      this.#clearUntil = passedFrom + Math.min(scan.undecidedAt, scan.length - this.#headerBytes);
    }
    this.#passed = passed.subarray(this.#wholeSamples(Math.max(0, this.#clearUntil - passedFrom)));
  }

  async #skipSilence(until: number): Promise<void> {
    const { reader } = this;
    const silence = Buffer.alloc(this.#wholeSamples(PROBE_BYTES));
    const block = Buffer.alloc(silence.length);
    while (reader.offset < until) {
      const filled = await reader.peekInto(block);
      if (filled < block.length || !block.equals(silence)) return;
      await reader.seek(reader.offset + filled);
    }
  }

  #scanAround(passed: Buffer, ahead: Buffer): { undecidedAt: number; length: number } {
    const bytes = Buffer.concat([passed, this.#withinSamples(ahead)]);
    return { undecidedAt: this.#scan(bytes), length: bytes.length };
  }

  #isHarsh(bytes: Buffer): boolean {
    const samples = this.wav.decode(bytes);
    const { channels } = this.wav.format;
    return samples.some((sample, n) => Math.abs(sample - (samples[n - channels] ?? 0)) > HARSH_STEP);
  }

  #wholeSamples(bytes: number): number {
    return Math.floor(bytes / this.#sampleBytes) * this.#sampleBytes;
  }

  /** Leaves out the chunks after the samples, where a cover is compressed data too. */
  #withinSamples(ahead: Buffer): Buffer {
    return ahead.subarray(0, Math.max(0, this.end - this.reader.offset));
  }

  /** `bytes` starts at a sample. Gives where an undecided frame starts, or Infinity. */
  #scan(bytes: Buffer): number {
    const asBytes = scanForBitstream(bytes);
    const asWords = this.#sampleBytes > 2 ? scanForBitstream(this.#topWords(bytes)) : {};
    const kind = asBytes.kind ?? asWords.kind ?? (this.#hasSounded ? undefined : embeddedFileKind(bytes));
    if (kind) throw new CompressedAsPcm(this.name, kind);
    this.#hasSounded ||= bytes.subarray(0, -2 * HEADER_BYTES).some((byte) => byte !== 0);
    const wordAt = Math.floor((asWords.undecidedAt ?? Infinity) / 2);
    return Math.min(asBytes.undecidedAt ?? Infinity, wordAt * this.#sampleBytes);
  }

  /** A 16-bit stream that was recorded or saved with more bits lies in the top 16 of each sample. */
  #topWords(bytes: Buffer): Buffer {
    const samples = this.wav.decode(bytes.subarray(0, this.#wholeSamples(bytes.length)));
    const words = new Int16Array(samples.length);
    for (let n = 0; n < words.length; n++) words[n] = (samples[n] ?? 0) * 2 ** 15;
    return Buffer.from(words.buffer);
  }
}
