import type { ByteReader } from "../byte-reader.ts";
import { FileReader } from "../file-reader.ts";
import { download, type DownloadOptions } from "./download.ts";
import type { Reply } from "./reply.ts";

/** A file of up to this size is kept whole as it is read. That holds most songs, and any announcement. */
const WHOLE_FILE_BYTES = 32 * 2 ** 20;
/** Decoders often go back a little. */
const RECENT_BYTES = 2 * 2 ** 20;
/** Reading on this far is quicker than a new request. */
const NEAR_BYTES = 2 ** 19;
/** What a chunk counts as at least, so that a trickle cannot fill the memory with tiny ones. */
const CHUNK_COST_BYTES = 512;

const costOf = (bytes: Buffer): number => Math.max(bytes.length, CHUNK_COST_BYTES);

/** One download, and the last of what it has brought. */
class Cursor {
  /** The offset of the next byte to come. */
  end: number;
  hasEnded = false;
  readonly #chunks: { readonly at: number; readonly bytes: Buffer }[] = [];
  readonly #closed = new AbortController();
  readonly #download: AsyncIterator<Buffer>;
  #cost = 0;
  #pulling: Promise<void> | undefined;
  readonly close: () => void;

  constructor(
    first: Reply,
    options: DownloadOptions,
    private readonly keptBytes: number,
    from?: number,
  ) {
    this.end = from ?? 0;
    this.#download = download(first, { ...options, signal: this.#closed.signal }, from);
    this.close = () => {
      options.signal.removeEventListener("abort", this.close);
      this.#closed.abort();
    };
    options.signal.addEventListener("abort", this.close);
    if (options.signal.aborted) this.close();
  }

  /** What it holds from there to the end of a chunk. */
  heldAt(offset: number): Buffer | undefined {
    const chunk = offset < this.end ? this.#chunks.findLast(({ at }) => at <= offset) : undefined;
    return chunk?.bytes.subarray(offset - chunk.at);
  }

  /** Takes one more chunk. Once it has failed, it always does. */
  pull(): Promise<void> {
    this.#pulling ??= this.#download.next().then((next) => {
      this.#pulling = undefined;
      if (next.done) this.hasEnded = true;
      else this.#keep(next.value);
    });
    return this.#pulling;
  }

  #keep(bytes: Buffer): void {
    for (let oldest = this.#chunks[0]; oldest && this.#cost > this.keptBytes; oldest = this.#chunks[0]) {
      this.#cost -= costOf(oldest.bytes);
      this.#chunks.shift();
    }
    this.#chunks.push({ at: this.end, bytes });
    this.#cost += costOf(bytes);
    this.end += bytes.length;
  }
}

/** A file on a web server that can be read at any place, whatever its server can do. Nothing goes to the disk. */
export class WebFile {
  /** Without a stated length, it is known once the end has been read. */
  size: number | undefined;
  readonly #hasRanges: boolean;
  /** The first reply is not given up for a jump, as some addresses answer only once. */
  readonly #first: Cursor;
  #latest: Cursor | undefined;

  constructor(
    private readonly reply: Reply,
    private readonly options: DownloadOptions,
  ) {
    this.size = reply.length;
    this.#hasRanges = reply.header("accept-ranges") === "bytes" && this.size !== undefined;
    const isKeptWhole = (this.size ?? 0) <= WHOLE_FILE_BYTES;
    this.#first = new Cursor(reply, options, isKeptWhole ? WHOLE_FILE_BYTES : RECENT_BYTES);
  }

  get start(): Buffer {
    return this.reply.peeked;
  }

  /** Whether going back and forth costs no download from the start each time. */
  get canJump(): boolean {
    return this.#hasRanges || (this.size ?? Infinity) <= WHOLE_FILE_BYTES;
  }

  /** Some bytes from this offset on. None at the end, or once the signal has aborted. */
  async read(offset: number, signal: AbortSignal): Promise<Buffer> {
    while (offset < (this.size ?? Infinity) && !signal.aborted) {
      const held = this.#first.heldAt(offset) ?? this.#latest?.heldAt(offset);
      if (held) return held;
      const cursor = this.#cursorFor(offset);
      await cursor.pull();
      if (cursor.hasEnded) this.size = cursor.end;
    }
    return Buffer.alloc(0);
  }

  /** From the start to the end, for a reader that does not go back. */
  async *bytes(signal: AbortSignal): AsyncGenerator<Buffer> {
    for (let offset = 0; ;) {
      const bytes = await this.read(offset, signal);
      if (bytes.length === 0) return;
      offset += bytes.length;
      yield bytes;
    }
  }

  /** Its size must be known. A failure looks like the file's end, so that all that came is decoded. */
  reader(signal: AbortSignal, onFailure: (error: unknown) => void): ByteReader {
    let hasFailed = false;
    const read = async (target: Buffer, at: number, length: number, offset: number) => {
      try {
        return { bytesRead: hasFailed ? 0 : (await this.read(offset, signal)).copy(target, at, 0, length) };
      } catch (error) {
        hasFailed = true;
        onFailure(error);
        return { bytesRead: 0 };
      }
    };
    return new FileReader({ read, close: async () => {} }, this.size ?? 0, { isRemote: true });
  }

  #cursorFor(offset: number): Cursor {
    const nearBytes = this.#hasRanges ? NEAR_BYTES : Infinity;
    const isOnItsWay = (cursor?: Cursor) =>
      cursor && cursor.end <= offset && offset - cursor.end <= nearBytes;
    const found = [this.#first, this.#latest].find(isOnItsWay);
    if (found) return found;
    this.#latest?.close();
    this.#latest = new Cursor(this.reply, { ...this.options, size: this.size }, RECENT_BYTES, offset);
    return this.#latest;
  }
}
