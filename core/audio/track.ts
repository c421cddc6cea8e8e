import { basename } from "node:path";
import { JoyneryError } from "../base/errors.ts";
import { WAV, type Media } from "./media.ts";
import { SAMPLE_BYTES, type PcmFormat } from "./pcm.ts";
import type { AudioSource, SourceFormat, Tags } from "./source.ts";
import { readTags } from "./tags.ts";
import { openWavFile } from "./wav-reader.ts";

/** Something to play. It holds no file open, unless it is a pipe. */
export interface Track {
  readonly title: string;
  readonly format: SourceFormat;
  /** Unknown for a pipe, which cannot seek and plays only once. */
  readonly totalFrames?: number;
  /** What a speaker that decodes by itself is given. A pipe has none. */
  readonly media?: Media;
  /** Why it cannot be opened, if only such a speaker can play it. */
  readonly refusal?: JoyneryError;
  /** Read when they are needed, as a cover can be large. */
  tags(): Promise<Tags>;
  open(fromFrame: number): Promise<AudioSource>;
  /** Whether it is a pipe that has been opened. */
  isUsedUp?(): boolean;
}

/** Fails now if the file cannot be played. */
export async function fileTrack(path: string, name = basename(path), shownPath = path): Promise<Track> {
  const source = await openWavFile(path, { name, shownPath });
  const { format, totalFrames } = source;
  if (totalFrames === undefined) return pipeTrack(source, name);
  source.close();
  const { title = name, artist, album } = await readTags(path);
  const durationMs = Math.round((1_000 * totalFrames) / format.rate);
  return {
    title,
    media: { title, artist, album, durationMs, source: { path, ...WAV } },
    format,
    totalFrames,
    tags: () => readTags(path),
    open: (fromFrame) => openWavFile(path, { name, shownPath, fromFrame }),
  };
}

export function pipeTrack(source: AudioSource, title: string, tags: Tags = {}): Track {
  let isUsed = false;
  return {
    title,
    format: source.format,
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
    format,
    totalFrames: samples.length / channels,
    tags: async () => tags,
    async open(fromFrame) {
      let at = fromFrame * channels;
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
