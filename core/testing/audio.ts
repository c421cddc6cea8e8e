import { frameBytes, type AudioOutput, type PcmFormat } from "../audio/pcm.ts";
import { wavHeader } from "../audio/wav-recorder.ts";

export const STEREO: PcmFormat = { rate: 44_100, channels: 2 };

/** Quiet noise that never repeats, so any lost, doubled or swapped packet shows. */
export function noise(seconds: number, format = STEREO): Buffer {
  const pcm = Buffer.alloc(Math.round(seconds * format.rate) * frameBytes(format));
  for (let at = 0, state = 1; at < pcm.length; at += 2) {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) | 0;
    pcm.writeInt16LE(state >> 20, at);
  }
  return pcm;
}

export const wavFile = (pcm: Buffer, format = STEREO): Buffer =>
  Buffer.concat([wavHeader(format, pcm.length), pcm]);

export class MemoryOutput implements AudioOutput {
  format: PcmFormat | undefined;
  isOpen = false;
  readonly #chunks: Uint8Array[] = [];

  get pcm(): Buffer {
    return Buffer.concat(this.#chunks);
  }

  async open(format: PcmFormat): Promise<void> {
    this.format = format;
    this.isOpen = true;
  }

  write(pcm: Uint8Array): void {
    this.#chunks.push(pcm);
  }

  async close(): Promise<void> {
    this.isOpen = false;
  }
}
