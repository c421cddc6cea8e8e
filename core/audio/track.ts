import type { Emitter } from "../base/emitter.ts";
import { JoyneryError } from "../base/errors.ts";
import type { Reach } from "../net/reach.ts";
import type { MediaFile } from "./media.ts";
import { SAMPLE_BYTES, type PcmFormat } from "./pcm.ts";
import { framesIn, type AudioSource, type Tags } from "./source.ts";

/** Something to play. Its format, and whether it can be decoded at all, show only when it is opened. */
export interface Track {
  readonly title: string;
  readonly artist?: string;
  readonly album?: string;
  /** A track without one, such as a pipe or a station, cannot be sought in. */
  readonly durationMs?: number;
  /** What a stored queue keeps, and a speaker that decodes by itself may fetch. A pipe has none. */
  readonly source?: MediaFile | URL;
  /** For an address from somebody else. Only this computer may fetch it, as nothing else would keep to that. */
  readonly reach?: Reach;
  readonly coverUrl?: string;
  /** Opening it has changed what is known of it, such as its title or its length. */
  readonly described?: Emitter;
  /** It is this computer's own sound, or one of its inputs. */
  readonly isCapture?: true;
  /** Read when they are needed, as a cover can be large. */
  tags(): Promise<Tags>;
  /** Starts to decode. The signal gives up on opening, and means nothing afterwards. */
  open(fromMs: number, signal?: AbortSignal): Promise<AudioSource>;
  /** Whether it is a pipe that has been opened. */
  isUsedUp?(): boolean;
}

export const fileOf = ({ source }: Track): MediaFile | undefined =>
  source instanceof URL ? undefined : source;

/** Unlike a spread, it shows what the original learns later, as a track on the web does. */
export const copyOfTrack = (original: Track, changes: Partial<Pick<Track, "open">> = {}): Track =>
  Object.assign(Object.create(original) as Track, changes);

export function pipeTrack(source: AudioSource, title: string, tags: Tags = {}): Track {
  let isUsed = false;
  return {
    title,
    artist: tags.artist,
    album: tags.album,
    tags: async () => tags,
    isUsedUp: () => isUsed,
    async open() {
      if (isUsed) throw new JoyneryError("unsupported", `${title} can be played only once.`);
      isUsed = true;
      return source;
    },
  };
}

export const fromInt16 = (samples: Int16Array): Float32Array =>
  new Float32Array(samples).map((sample) => sample / 32_768);

/** 16-bit samples that are already in memory. */
export function bufferTrack(
  pcm: Buffer,
  { rate, channels }: PcmFormat,
  title: string,
  tags: Tags = {},
): Track {
  const format = { rate, channels, fits16Bits: true };
  const samples = new Int16Array(pcm.length / SAMPLE_BYTES).map((_, at) =>
    pcm.readInt16LE(at * SAMPLE_BYTES),
  );
  return {
    title,
    artist: tags.artist,
    album: tags.album,
    durationMs: (1_000 * samples.length) / channels / rate,
    tags: async () => tags,
    async open(fromMs) {
      let at = framesIn(format, fromMs) * channels;
      return {
        format,
        async read(frames) {
          const from = at;
          at += frames * channels;
          return fromInt16(samples.subarray(from, at));
        },
        close() {},
      };
    },
  };
}
