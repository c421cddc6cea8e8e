import type { AudioSource, SourceFormat } from "../../audio/source.ts";
import { JoyneryError } from "../../base/errors.ts";
import type { Warn } from "../../base/log.ts";
import { clamp } from "../../base/numbers.ts";
import type { Entry, Queue } from "./queue.ts";

/** A place in the queue. */
export interface QueuePosition {
  readonly entry: Entry;
  readonly frame: number;
}

export interface GaplessSourceParts {
  readonly queue: Queue;
  readonly warn: Warn;
  /** Tells of a track that is passed over. */
  readonly skip: (entry: Entry, reason: unknown) => void;
}

export const toMs = ({ entry, frame }: QueuePosition): number => (frame * 1000) / entry.track.format.rate;

export function positionAtMs(entry: Entry, ms: number): QueuePosition {
  const { format, totalFrames = Infinity } = entry.track;
  return { entry, frame: clamp(Math.round((ms * format.rate) / 1000), 0, totalFrames) };
}

const isSameFormat = (a: SourceFormat, b: SourceFormat): boolean =>
  a.rate === b.rate &&
  a.channels === b.channels &&
  a.fits16Bits === b.fits16Bits &&
  a.channelMask === b.channelMask;

/** The queue from one place on, as one source without gaps. It ends where the format changes. */
export class GaplessSource implements AudioSource {
  readonly format: SourceFormat;
  /** Each entry that has been reached, with where its own first frame lies in this source. */
  readonly #reached: { entry: Entry; origin: number }[];
  #source: AudioSource | undefined;
  #frames = 0;
  #isClosed = false;

  constructor(
    private readonly first: QueuePosition,
    private readonly parts: GaplessSourceParts,
  ) {
    this.format = first.entry.track.format;
    this.#reached = [{ entry: first.entry, origin: -first.frame }];
  }

  positionAt(frame: number): QueuePosition {
    const reached = this.#reached.findLast(({ origin }) => origin <= frame);
    return reached ? { entry: reached.entry, frame: frame - reached.origin } : this.first;
  }

  /** Whether what has been read beyond this frame is still what the queue has next. */
  matchesQueue(frame: number): boolean {
    return this.#reached.every(({ entry, origin }, index) => {
      const before = this.#reached[index - 1];
      return !before || origin <= frame || this.parts.queue.after(before.entry) === entry;
    });
  }

  async read(frames: number): Promise<Float32Array> {
    while (!this.#isClosed) {
      const current = this.#reached.at(-1);
      if (!current) break;
      this.#source ??= await this.#open(current.entry, this.#frames - current.origin);
      const source = this.#source;
      const samples = this.#isClosed ? undefined : await source?.read(frames);
      if (samples?.length) {
        this.#frames += samples.length / this.format.channels;
        return samples;
      }
      if (source?.isCutOff && !this.#isClosed) {
        this.parts.warn(`${current.entry.track.title} is cut off. What there is of it is played.`);
      }
      source?.close();
      this.#source = undefined;
      const entry = this.parts.queue.after(current.entry);
      if (!entry || !isSameFormat(entry.track.format, this.format)) break;
      this.#reached.push({ entry, origin: this.#frames });
    }
    return new Float32Array();
  }

  close(): void {
    this.#isClosed = true;
    this.#source?.close();
  }

  /** A file may have gone or changed since it was queued. It is then passed over, unless it is all there is. */
  async #open(entry: Entry, frame: number): Promise<AudioSource | undefined> {
    const { track } = entry;
    try {
      const source = await track.open(frame);
      if (isSameFormat(source.format, this.format)) return source;
      source.close();
      throw new JoyneryError("unsupported-audio", `${track.title} has changed its format. Add it again.`);
    } catch (error) {
      if (this.parts.queue.entries.length === 1) throw error;
      this.parts.skip(entry, error);
      return undefined;
    }
  }
}
