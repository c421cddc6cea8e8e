import { Readable } from "node:stream";
import { hasCode, type JoyneryError } from "../../base/errors.ts";
import type { ByteReader } from "../byte-reader.ts";
import type { Found } from "./address-list.ts";
import { START_BYTES } from "./download.ts";
import { hlsBytes, openHls } from "./hls.ts";
import { hasIcyMarks, isStation, stationName } from "./icy.ts";
import { measure, type Measured } from "./measure.ts";
import type { Reply, WebContext } from "./reply.ts";
import type { RequestOptions } from "./request.ts";
import { SongTitles } from "./song-titles.ts";
import { WebFile } from "./web-file.ts";

/** Half a minute at 128 kbit/s. Reading ahead shows a stall while there is still sound to play. */
const READ_AHEAD_BYTES = 2 ** 19;

export interface FeedOptions extends WebContext {
  readonly onStall: (error: JoyneryError) => void;
}

/** "unknown" has neither a length nor a station's headers. It may be a file that is converted as it is sent. */
type FeedKind = "station" | "file" | "unknown";

/** Encoded audio from a server, however it is sent. */
export class Feed {
  kind: FeedKind = "station";
  contentType: string | undefined;
  stationName: string | undefined;
  titles: SongTitles | undefined;
  /** The first bytes. */
  start: Buffer = Buffer.alloc(0);
  /** Unless it is HLS or says that it is a station. */
  file: WebFile | undefined;
  measured: Measured = {};
  failure: unknown;
  /** For how long the server went on sending. */
  sentForMs = 0;
  #source: AsyncIterable<Buffer> | Buffer[] = [];
  readonly #closed = new AbortController();

  /** The signal closes it. */
  static async open(found: Found, options: FeedOptions, signal: AbortSignal): Promise<Feed> {
    const feed = new Feed(options);
    signal.addEventListener("abort", () => feed.close());
    feed.#source = await (found.kind === "hls"
      ? feed.#openHls(found.url, found.playlist)
      : feed.#openReply(found.reply));
    return feed;
  }

  private constructor(private readonly options: FeedOptions) {}

  get #requestOptions(): RequestOptions {
    return { ...this.options, signal: this.#closed.signal };
  }

  /** Call it once. It ends without an error even when the connection is lost, so that all that came is decoded. */
  bytes(): Readable {
    return Readable.from(this.#watch(), { objectMode: false, highWaterMark: READ_AHEAD_BYTES });
  }

  /** In place of `bytes`, for a file of known size. */
  reader(): ByteReader | undefined {
    if (this.titles || this.file?.size === undefined) return undefined;
    return this.file.reader(this.#closed.signal, (error) => {
      this.failure = error;
    });
  }

  close(): void {
    this.#closed.abort();
  }

  async #openHls(url: URL, playlist: Buffer): Promise<AsyncIterable<Buffer>> {
    const stream = await openHls(url, playlist, this.#requestOptions);
    this.kind = stream.playlist.hasEnded ? "file" : "station";
    return hlsBytes(stream, this.#requestOptions);
  }

  async #openReply(reply: Reply): Promise<AsyncIterable<Buffer>> {
    reply.closeWith(this.#closed.signal);
    this.contentType = reply.header("content-type");
    this.stationName = stationName(reply);
    this.start = reply.peeked;
    const interval = Math.floor(Number(reply.header("icy-metaint"))) || 0;
    if (interval > 0) this.titles = new SongTitles();
    const body = isStation(reply) && hasIcyMarks(reply) ? reply.body() : await this.#openFile(reply);
    return this.titles?.takeFrom(body, interval) ?? body;
  }

  /** What only looks like a broadcast is a file too, if it ends soon. */
  async #openFile(reply: Reply): Promise<AsyncIterable<Buffer>> {
    this.start = await reply.peek(START_BYTES);
    const onBreak = (error: unknown): void => this.#tellOfStall(error);
    const file = new WebFile(reply, { ...this.#requestOptions, onBreak });
    this.file = file;
    if (!this.titles) this.measured = await measure(file, this.contentType, this.options);
    if (file.size !== undefined || this.measured.durationMs) this.kind = "file";
    else if (!isStation(reply)) this.kind = "unknown";
    return file.bytes(this.#closed.signal);
  }

  async *#watch(): AsyncGenerator<Buffer> {
    const { clock } = this.options;
    const startedAt = clock.now();
    try {
      for await (const bytes of this.#source) {
        this.sentForMs = clock.now() - startedAt;
        yield bytes;
      }
    } catch (error) {
      this.failure = error;
      if (!this.file) this.#tellOfStall(error);
    }
  }

  #tellOfStall(error: unknown): void {
    if (hasCode(error, "timeout")) this.options.onStall(error);
  }
}
