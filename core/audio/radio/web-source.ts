import { Emitter } from "../../base/emitter.ts";
import { hasCode, JoyneryError, messageOf } from "../../base/errors.ts";
import { clamp } from "../../base/numbers.ts";
import { sleep } from "../../net/clock.ts";
import { Converter } from "../converter.ts";
import { framesIn, type AudioSource, type SourceFormat, type Tags } from "../source.ts";
import { fromInt16 } from "../track.ts";
import { AddressList } from "./address-list.ts";
import { Connection } from "./connection.ts";
import { startsAlike } from "./download.ts";
import { Feed, type FeedOptions } from "./feed.ts";
import type { WebContext } from "./reply.ts";

const GIVE_UP_MS = 60_000;
const FIRST_DELAY_MS = 500;
const LONGEST_DELAY_MS = 8_000;
/** A server that sends for less than this, such as only the sound that it keeps for new listeners, is not back. */
const RECOVERED_MS = 3_000;
const SKIP_STEP_FRAMES = 65_536;
const TRYING_AGAIN = "Joynery is connecting again.";

interface Outage {
  readonly since: number;
  delayMs: number;
}

/** What an address plays: a station for as long as it can be reached, a file, or a playlist of them. */
export class WebSource implements AudioSource {
  readonly format: SourceFormat;
  readonly totalFrames: number | undefined;
  readonly isStation: boolean;
  /** For a single file, which has no `tags` as they never change. */
  readonly fileTags: Tags | undefined;
  isCutOff = false;
  tags: Tags | undefined;
  #connection: Connection;
  /** A station that comes back, or a playlist's next entry, may have another format. */
  #converter: Converter | undefined;
  /** Decoded, but more than was asked for. */
  #surplus: Float32Array = new Float32Array();
  #framesToSkip: number;
  #outage: Outage | undefined;
  readonly #closed = new AbortController();

  static async open(url: URL, fromMs: number, context: WebContext, signal?: AbortSignal): Promise<WebSource> {
    const warned = new Emitter<string>();
    const options = {
      ...context,
      onStall: (error: Error) => warned.emit(`${error.message} ${TRYING_AGAIN}`),
    };
    const addresses = new AddressList(url, context);
    const first = await connect(addresses, options, signal, { fromMs });
    return new WebSource(first, fromMs, { url, addresses, options }, warned);
  }

  private constructor(
    first: Connection,
    fromMs: number,
    private readonly origin: { url: URL; addresses: AddressList; options: FeedOptions },
    readonly warned: Emitter<string>,
  ) {
    const { feed, decoder, decoded } = first;
    const isSingleFile = feed.kind === "file" && !origin.addresses.hasMore;
    this.format = decoder.format;
    this.totalFrames = isSingleFile ? decoded.totalFrames : undefined;
    this.isStation = feed.kind === "station";
    if (isSingleFile && !feed.titles) this.fileTags = feed.measured.inspection?.tags ?? decoder.tags ?? {};
    this.#connection = first;
    this.#framesToSkip =
      this.isStation || (isSingleFile && decoded.hasJumped) ? 0 : framesIn(this.format, fromMs);
    this.#updateTags();
  }

  get stationName(): string | undefined {
    return this.#connection.feed.stationName;
  }

  async read(frames: number): Promise<Float32Array> {
    try {
      while (this.#framesToSkip > 0) {
        const skipped = await this.#read(Math.min(this.#framesToSkip, SKIP_STEP_FRAMES));
        if (skipped.length === 0) break;
        this.#framesToSkip -= skipped.length / this.format.channels;
      }
      return await this.#read(frames);
    } catch (error) {
      if (this.#closed.signal.aborted) return new Float32Array();
      this.close();
      throw error;
    }
  }

  close(): void {
    this.#closed.abort();
    this.#connection.close();
  }

  async #read(frames: number): Promise<Float32Array> {
    while (this.#surplus.length === 0 && !this.#closed.signal.aborted) {
      const samples = await this.#connection.read(frames);
      this.#updateTags();
      if (samples.length > 0) this.#surplus = this.#convert(samples);
      else if (!this.#closed.signal.aborted) await this.#moveOn();
    }
    if (this.#closed.signal.aborted) return new Float32Array();
    const samples = this.#surplus.subarray(0, frames * this.format.channels);
    this.#surplus = this.#surplus.subarray(samples.length);
    return samples;
  }

  #convert(samples: Float32Array): Float32Array {
    if (!this.#converter) return samples;
    // A copy, because 16-bit values must be aligned.
    return fromInt16(new Int16Array(new Uint8Array(this.#converter.process(samples)).buffer));
  }

  #updateTags(): void {
    if (this.fileTags) return;
    const { tags } = this.#connection;
    const isSame = (["title", "artist", "album"] as const).every((key) => tags[key] === this.tags?.[key]);
    if (!isSame) this.tags = tags;
  }

  /** Goes on from a connection that has ended, or closes. */
  async #moveOn(): Promise<void> {
    const ended = this.#connection;
    const { failure } = ended;
    const { kind } = ended.feed;
    ended.close();
    if (hasCode(failure, "not-allowed")) throw failure;
    const isBroadcast = kind === "station" || (kind === "unknown" && failure !== undefined);
    const again = isBroadcast ? await this.#reconnect(ended, failure) : undefined;
    if (!again) this.isCutOff ||= failure !== undefined || ended.decoder.isCutOff === true;
    const next = again ?? (await this.#nextEntry());
    if (next) this.#use(next);
    if (!next || this.#closed.signal.aborted) this.close();
  }

  #use(connection: Connection): void {
    const { format } = connection.decoder;
    const fits =
      format.rate === this.format.rate &&
      format.channels === this.format.channels &&
      (format.fits16Bits || !this.format.fits16Bits);
    this.#connection = connection;
    this.#converter = fits ? undefined : new Converter(format, this.format);
  }

  async #nextEntry(): Promise<Connection | undefined> {
    const { addresses, options } = this.origin;
    if (!addresses.hasMore) return undefined;
    try {
      return await connect(addresses, options, this.#closed.signal);
    } catch (error) {
      if (this.#closed.signal.aborted) throw error;
      this.warned.emit(`The rest of the playlist cannot be played. ${messageOf(error)}`);
      return undefined;
    }
  }

  /** Starts from the given address, as a redirect may have expired. Undefined if it turns out to be a file. */
  async #reconnect({ feed }: Connection, cause: unknown): Promise<Connection | undefined> {
    const { url, options } = this.origin;
    const { name, clock } = options;
    const { signal } = this.#closed;
    const outage = this.#outageAfter(feed);
    let failure = cause;
    while (outage.delayMs === 0 || clock.now() - outage.since < GIVE_UP_MS) {
      if (outage.delayMs > 0) await sleep(clock, outage.delayMs, signal);
      outage.delayMs = clamp(2 * outage.delayMs, FIRST_DELAY_MS, LONGEST_DELAY_MS);
      try {
        const next = await connect(new AddressList(url, options), options, signal, { broken: feed });
        if (!isSameFile(feed, next.feed)) return next;
        next.close();
        return undefined;
      } catch (error) {
        if (signal.aborted || hasCode(error, "not-allowed")) throw error;
        failure = error;
      }
    }
    const reason = failure === undefined ? "It keeps hanging up." : messageOf(failure);
    throw new JoyneryError("disconnected", `${name} did not come back within a minute. ${reason}`);
  }

  #outageAfter(feed: Feed): Outage {
    const { name, clock } = this.origin.options;
    if (this.#outage && feed.sentForMs < RECOVERED_MS) return this.#outage;
    this.#outage = { since: clock.now(), delayMs: 0 };
    const isKnown = hasCode(feed.failure, "timeout");
    const mayHaveEnded = feed.file !== undefined && feed.failure === undefined;
    if (!isKnown && !mayHaveEnded) this.warned.emit(`The connection to ${name} was lost. ${TRYING_AGAIN}`);
    return this.#outage;
  }
}

interface Wanted {
  readonly fromMs?: number;
  /** After a break only the broadcast is wanted, and not the jingle before it or a recording in its place. */
  readonly broken?: Feed;
}

function connect(
  addresses: AddressList,
  options: FeedOptions,
  signal?: AbortSignal,
  { fromMs = 0, broken }: Wanted = {},
): Promise<Connection> {
  return addresses.openNext(async (found, opening) => {
    const feed = await Feed.open(found, options, opening);
    if (broken && feed.kind === "file" && !isSameFile(broken, feed)) {
      throw new JoyneryError("unexpected-reply", `${options.name} now sends a file, and no broadcast.`);
    }
    // In a playlist, the place may lie in a later entry.
    return Connection.open(feed, addresses.hasMore ? 0 : fromMs, options, opening);
  }, signal);
}

/** A station that says that it is one may well begin with the same jingle each time. */
const isSameFile = (a: Feed, b: Feed): boolean =>
  a.file !== undefined && b.file !== undefined && startsAlike(a.start, b.start);
