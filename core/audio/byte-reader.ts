import type { Readable } from "node:stream";

const SKIP_STEP_BYTES = 65_536;

/** Bytes from a file or a pipe. Each amount falls short only at the end, or once it is closed. */
export interface ByteReader {
  readonly offset: number;
  /** Unknown for a pipe. */
  readonly size?: number;
  /** A jump may cost a request, or a download from the start. */
  readonly isRemote?: boolean;
  /** What follows `offset` and can be looked at without waiting. */
  readonly buffered: Buffer;
  peek(size: number): Promise<Buffer>;
  /** Peeks into the caller's buffer, so that a long search leaves no garbage. Gives how much of it was filled. */
  peekInto(target: Buffer): Promise<number>;
  take(size: number): Promise<Buffer>;
  /** The whole units that are at hand, up to `most`, waiting only for the first. Empty at the end. */
  takeUnits(unitBytes: number, most: number): Promise<Buffer>;
  /** Only a reader whose size is known can go back. */
  seek(offset: number): Promise<void>;
  close(): void;
}

/** Takes over a stream, holding little more of it than was asked for. */
export class StreamReader implements ByteReader {
  offset = 0;
  readonly #stream: Readable;
  readonly #chunks: AsyncIterator<Buffer>;
  #unread: Buffer = Buffer.alloc(0);
  #isClosed = false;
  #stopWaiting: (() => void) | undefined;

  constructor(stream: Readable) {
    this.#stream = stream;
    this.#chunks = stream[Symbol.asyncIterator]();
  }

  get buffered(): Buffer {
    return this.#unread;
  }

  async peek(size: number): Promise<Buffer> {
    while (this.#unread.length < size && !this.#isClosed) {
      const chunk = await this.#nextChunk();
      if (!chunk || this.#isClosed) break;
      this.#unread = Buffer.concat([this.#unread, chunk]);
    }
    return this.#unread.subarray(0, size);
  }

  async peekInto(target: Buffer): Promise<number> {
    const bytes = await this.peek(target.length);
    return bytes.copy(target);
  }

  async take(size: number): Promise<Buffer> {
    await this.peek(size);
    return this.#consume(size);
  }

  async takeUnits(unitBytes: number, most: number): Promise<Buffer> {
    await this.peek(unitBytes);
    return this.#consume(Math.min(most, Math.floor(this.#unread.length / unitBytes)) * unitBytes);
  }

  async seek(offset: number): Promise<void> {
    while (this.offset < offset) {
      if ((await this.take(Math.min(offset - this.offset, SKIP_STEP_BYTES))).length === 0) return;
    }
  }

  close(): void {
    this.#isClosed = true;
    this.#unread = Buffer.alloc(0);
    this.#stopWaiting?.();
    this.#stream.destroy();
  }

  #consume(size: number): Buffer {
    const bytes = this.#unread.subarray(0, size);
    this.#unread = this.#unread.subarray(size);
    this.offset += bytes.length;
    return bytes;
  }

  /** Destroying a stream does not end a read that is blocked in the system, so `close` ends the wait itself. */
  #nextChunk(): Promise<Buffer | undefined> {
    return new Promise((resolve, reject) => {
      this.#stopWaiting = () => resolve(undefined);
      this.#chunks.next().then((chunk) => resolve(chunk.done ? undefined : chunk.value), reject);
    });
  }
}
