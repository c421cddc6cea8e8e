import { AlacEncoder } from "../../../audio/alac/encoder.ts";
import { Converter } from "../../../audio/converter.ts";
import { frameBytes, type PcmFormat } from "../../../audio/pcm.ts";
import type { Codec } from "../capabilities.ts";
import type { SampleBuffer } from "./sample-buffer.ts";

/** How audio travels to one sink. */
export interface Encoding {
  readonly codec: Codec;
  readonly format: PcmFormat;
  readonly framesPerPacket: number;
}

export interface Packet {
  /** In the segment's time: when its first frame is heard, and when the next packet's is. */
  readonly dueAt: number;
  readonly endsAt: number;
  readonly payload: Uint8Array;
}

/** What encoding needs of a `PlaybackSegment`. */
interface Segment {
  readonly buffer: SampleBuffer;
  readonly end: number;
  readonly hasAllFrames: boolean;
  timeOf(frame: number): number;
}

/** A segment as packets of one encoding, made when the first sink asks for them. */
export class EncodedPackets {
  readonly #converter: Converter;
  readonly #encoder: AlacEncoder | undefined;
  readonly #startsAt: number;
  #packets: Packet[] = [];
  #unpacked: Buffer = Buffer.alloc(0);
  #packedFrames = 0;
  #isFlushed = false;

  constructor(
    private readonly segment: Segment,
    private readonly encoding: Encoding,
    private nextFrame: number,
  ) {
    const { codec, format, framesPerPacket } = encoding;
    this.#converter = new Converter(segment.buffer.format, format);
    this.#encoder = codec === "alac" ? new AlacEncoder(format, framesPerPacket) : undefined;
    this.#startsAt = segment.timeOf(nextFrame);
  }

  /** No sink has asked for so long that the audio where it would go on has been heard. */
  isBehind(time: number): boolean {
    return this.segment.timeOf(this.nextFrame) < time && this.nextFrame < this.segment.end;
  }

  /** The first packet that is due at this time or later. A short one is made only if it is due before `urgentBefore`. */
  packetFrom(time: number, urgentBefore: number): Packet | undefined {
    for (;;) {
      const found = this.#packets.find(({ dueAt }) => dueAt >= time);
      if (found || !this.#makePacket(urgentBefore)) return found;
    }
  }

  forgetBefore(time: number): void {
    this.#packets = this.#packets.filter(({ endsAt }) => endsAt >= time);
  }

  #makePacket(urgentBefore: number): boolean {
    const { format, framesPerPacket } = this.encoding;
    const fullBytes = framesPerPacket * frameBytes(format);
    while (this.#unpacked.length < fullBytes) {
      if (!this.#convertMore()) break;
    }
    const dueAt = this.#packedUntil();
    const pcm = this.#unpacked.subarray(0, fullBytes);
    if (pcm.length === 0 || (pcm.length < fullBytes && !this.#isFlushed && dueAt >= urgentBefore)) {
      return false;
    }
    this.#unpacked = this.#unpacked.subarray(pcm.length);
    this.#packedFrames += pcm.length / frameBytes(format);
    this.#packets.push({ dueAt, endsAt: this.#packedUntil(), payload: this.#encoder?.encode(pcm) ?? pcm });
    return true;
  }

  #packedUntil(): number {
    return this.#startsAt + (this.#packedFrames * 1000) / this.encoding.format.rate;
  }

  #convertMore(): boolean {
    const { buffer, end, hasAllFrames } = this.segment;
    const samples = this.nextFrame < end ? buffer.samples(this.nextFrame, end) : undefined;
    if (this.#isFlushed || (!samples && !hasAllFrames)) return false;
    this.nextFrame += (samples?.length ?? 0) / buffer.format.channels;
    this.#isFlushed = !samples?.length;
    const pcm = samples?.length ? this.#converter.process(samples) : this.#converter.flush();
    this.#unpacked = this.#unpacked.length === 0 ? pcm : Buffer.concat([this.#unpacked, pcm]);
    return true;
  }
}
