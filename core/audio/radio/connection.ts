import { hasCode, JoyneryError } from "../../base/errors.ts";
import { withinTime } from "../../net/clock.ts";
import { framesIn, type AudioSource, type Tags } from "../source.ts";
import { decodeFeed, type Decoded } from "./decode-feed.ts";
import type { Feed } from "./feed.ts";
import { splitTitle } from "./icy.ts";
import type { WebContext } from "./reply.ts";

/** What must have come before playing starts, so that an uneven network makes no breaks. */
const PREBUFFER_MS = 2_000;
const PREBUFFER_STEP_FRAMES = 4_096;
/** For a station that keeps sending what the decoder cannot use. */
const NO_SOUND_MS = 12_000;

/** The sound of one feed. */
export class Connection {
  /** What is on at the frames that were read last. */
  tags: Tags;
  readonly decoder: AudioSource;
  readonly #prebuffered: { readonly samples: Float32Array; readonly tags: Tags }[] = [];
  #decodedFrames = 0;
  #decoderFailure: unknown;

  /** The signal gives up on opening. `decoded` tells whether it could begin at `fromMs`. */
  static async open(
    feed: Feed,
    fromMs: number,
    context: WebContext,
    signal: AbortSignal,
  ): Promise<Connection> {
    const decoded = await decodeFeed(feed, fromMs, context.name).catch((error: unknown) => {
      throw feed.failure ?? error;
    });
    const connection = new Connection(feed, decoded, context);
    if (signal.aborted) connection.close();
    signal.addEventListener("abort", () => connection.close());
    // A jump may lead to the very end, or take longer than opening may.
    if (!decoded.hasJumped || fromMs === 0) await connection.#prebuffer();
    return connection;
  }

  private constructor(
    readonly feed: Feed,
    readonly decoded: Decoded,
    private readonly context: WebContext,
  ) {
    this.decoder = decoded.decoder;
    this.tags = this.#tagsNow();
  }

  /** Why it ended, unless the server finished properly. */
  get failure(): unknown {
    return this.feed.failure ?? this.#decoderFailure;
  }

  /** Empty at the end. */
  async read(frames: number): Promise<Float32Array> {
    const { samples, tags } = this.#prebuffered.shift() ?? (await this.#decode(frames));
    const length = frames * this.decoder.format.channels;
    if (samples.length > length) this.#prebuffered.unshift({ samples: samples.subarray(length), tags });
    this.tags = tags;
    return samples.subarray(0, length);
  }

  close(): void {
    this.feed.close();
    this.decoder.close();
  }

  async #prebuffer(): Promise<void> {
    while (this.#decodedFrames < framesIn(this.decoder.format, PREBUFFER_MS)) {
      const piece = await this.#decode(PREBUFFER_STEP_FRAMES);
      if (piece.samples.length === 0) {
        if (this.#decodedFrames > 0 && !hasCode(this.failure, "timeout")) break;
        throw this.failure ?? this.#noSound();
      }
      this.#prebuffered.push(piece);
    }
    this.tags = this.#prebuffered[0]?.tags ?? this.tags;
  }

  async #decode(frames: number): Promise<{ samples: Float32Array; tags: Tags }> {
    const isStation = this.feed.kind === "station";
    const samples = isStation ? await this.#readStation(frames) : await this.decoder.read(frames);
    const tags = this.#tagsNow();
    this.#decodedFrames += samples.length / this.decoder.format.channels;
    return { samples, tags };
  }

  /** Damage ends only this connection, as the next one starts at another place. */
  async #readStation(frames: number): Promise<Float32Array> {
    if (this.#decoderFailure) return new Float32Array();
    try {
      const samples = await withinTime(this.context.clock, NO_SOUND_MS, this.decoder.read(frames));
      if (samples) return samples;
      this.#decoderFailure = this.#noSound();
    } catch (error) {
      this.#decoderFailure = error;
    }
    return new Float32Array();
  }

  #tagsNow(): Tags {
    const { stationName, titles } = this.feed;
    const text = titles?.at(this.#decodedFrames / this.decoder.format.rate);
    const song = text ? splitTitle(text) : this.decoder.tags;
    return { ...song, album: stationName ?? song?.album };
  }

  #noSound(): JoyneryError {
    return new JoyneryError(
      "not-audio",
      `${this.context.name} has no sound that can be played as it arrives.`,
    );
  }
}
