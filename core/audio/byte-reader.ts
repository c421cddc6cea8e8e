import type { Readable } from "node:stream";

const SKIP_STEP_BYTES = 65_536;

/** Takes exact amounts from a stream, holding no more of it than was asked for. */
export class ByteReader {
  offset = 0;
  readonly #chunks: AsyncIterator<Buffer>;
  #unread: Buffer = Buffer.alloc(0);

  constructor(stream: Readable) {
    this.#chunks = stream[Symbol.asyncIterator]();
  }

  /** Shorter only at the end of the stream. */
  async take(size: number): Promise<Buffer> {
    while (this.#unread.length < size) {
      const chunk = await this.#chunks.next();
      if (chunk.done) break;
      this.#unread = Buffer.concat([this.#unread, chunk.value]);
    }
    const bytes = this.#unread.subarray(0, size);
    this.#unread = this.#unread.subarray(size);
    this.offset += bytes.length;
    return bytes;
  }

  async skip(size: number): Promise<void> {
    const end = this.offset + size;
    while (this.offset < end) {
      if ((await this.take(Math.min(end - this.offset, SKIP_STEP_BYTES))).length === 0) return;
    }
  }
}
