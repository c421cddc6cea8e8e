import { constants, createReadStream, open as openDescriptor } from "node:fs";
import { open, stat } from "node:fs/promises";
import { Socket } from "node:net";
import { promisify } from "node:util";
import { StreamReader, type ByteReader } from "./byte-reader.ts";

/** Little at first, as a header is often all that is wanted. It doubles with each read, until the next jump. */
const MIN_READ_AHEAD_BYTES = 16_384;
const MAX_READ_AHEAD_BYTES = 131_072;

/** A file, or anything else with a path that gives bytes. */
export async function openReader(path: string): Promise<ByteReader> {
  const stats = await stat(path);
  if (stats.isFile()) return new FileReader(await open(path), stats.size);
  if (stats.isFIFO() && process.platform === "linux") {
    // Polled like a socket: a blocking read of a quiet pipe would keep the process from ending.
    const fd = await promisify(openDescriptor)(path, constants.O_RDONLY | constants.O_NONBLOCK);
    return new StreamReader(new Socket({ fd, writable: false }));
  }
  return new StreamReader(createReadStream(path));
}

/** As much of Node's `FileHandle` as reading needs. */
export interface ReadableFile {
  read(target: Buffer, at: number, length: number, offset: number): Promise<{ bytesRead: number }>;
  close(): Promise<void>;
}

export class FileReader implements ByteReader {
  offset = 0;
  readonly isRemote: boolean;
  readonly #file: ReadableFile;
  /** What follows `offset`. */
  #ahead: Buffer = Buffer.alloc(0);
  #readAheadBytes = MIN_READ_AHEAD_BYTES;
  #isClosed = false;

  constructor(
    file: ReadableFile,
    readonly size: number,
    { isRemote = false } = {},
  ) {
    this.isRemote = isRemote;
    this.#file = file;
  }

  get buffered(): Buffer {
    return this.#ahead;
  }

  async peek(size: number): Promise<Buffer> {
    const left = this.size - this.offset;
    if (this.#ahead.length < Math.min(size, left)) {
      const buffer = Buffer.allocUnsafe(
        Math.min(Math.max(size, this.#ahead.length + this.#readAheadBytes), left),
      );
      this.#readAheadBytes = Math.min(2 * this.#readAheadBytes, MAX_READ_AHEAD_BYTES);
      const filled = await this.peekInto(buffer);
      this.#ahead = buffer.subarray(0, filled);
    }
    return this.#ahead.subarray(0, this.#isClosed ? 0 : size);
  }

  async peekInto(target: Buffer): Promise<number> {
    const wanted = Math.min(target.length, this.size - this.offset);
    let filled = this.#ahead.copy(target);
    while (filled < wanted && !this.#isClosed) {
      const { bytesRead } = await this.#file.read(target, filled, wanted - filled, this.offset + filled);
      if (bytesRead === 0) break;
      filled += bytesRead;
    }
    return this.#isClosed ? 0 : filled;
  }

  take(size: number): Promise<Buffer> {
    return this.takeUnits(1, size);
  }

  async takeUnits(unitBytes: number, most: number): Promise<Buffer> {
    const bytes = await this.peek(unitBytes * most);
    const whole = bytes.length - (bytes.length % unitBytes);
    await this.seek(this.offset + whole);
    return bytes.subarray(0, whole);
  }

  async seek(offset: number): Promise<void> {
    const isJump = offset < this.offset || offset > this.offset + this.#ahead.length;
    if (isJump) this.#readAheadBytes = MIN_READ_AHEAD_BYTES;
    this.#ahead = isJump ? Buffer.alloc(0) : this.#ahead.subarray(offset - this.offset);
    this.offset = offset;
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#ahead = Buffer.alloc(0);
    // Nothing was written, so nothing is lost if this fails.
    this.#file.close().catch(() => {});
  }
}
