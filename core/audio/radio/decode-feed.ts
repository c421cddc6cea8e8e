// Chooses how a feed is decoded: as a file that can be jumped in, or as it arrives.
import { Readable } from "node:stream";
import { StreamReader } from "../byte-reader.ts";
import { openWithFfmpeg } from "../decode/ffmpeg.ts";
import { whyFfmpeg } from "../decode/file.ts";
import type { Inspection } from "../decode/inspect.ts";
import { withMovieFirst } from "../decode/mp4/movie-first.ts";
import { decodeStream } from "../decode/stream.ts";
import { DECODED_HERE } from "../decode/thread-messages.ts";
import { openInThread } from "../decode/thread-source.ts";
import type { RawFormat } from "../live/raw-format.ts";
import { decodeRaw, frameBytes } from "../live/raw.ts";
import { framesIn, type AudioSource } from "../source.ts";
import { readWavFrom } from "../wav-reader.ts";
import type { Feed } from "./feed.ts";
import { pcmFormatOf } from "./pcm-type.ts";

export interface Decoded {
  readonly decoder: AudioSource;
  readonly totalFrames?: number;
  /** It begins where it was asked to, and not at the start. */
  readonly hasJumped?: boolean;
}

export async function decodeFeed(feed: Feed, fromMs: number, name: string): Promise<Decoded> {
  const pcm = pcmFormatOf(feed.contentType, feed.start);
  if (pcm) return decodePcm(feed, pcm, fromMs, name);
  const { inspection, durationMs } = feed.measured;
  const jumped = inspection && (await decodeInPlace(feed, inspection, fromMs, name));
  const decoder = jumped ?? (await decodeInOrder(feed, name));
  const totalFrames = durationMs === undefined ? undefined : framesIn(decoder.format, durationMs);
  return { decoder, totalFrames, hasJumped: jumped !== undefined };
}

async function decodePcm(feed: Feed, format: RawFormat, fromMs: number, name: string): Promise<Decoded> {
  const reader = feed.reader();
  if (!reader) return { decoder: decodeRaw(new StreamReader(feed.bytes()), format, name, "big-endian") };
  const totalFrames = Math.floor((reader.size ?? 0) / frameBytes(format));
  await reader.seek(Math.min(framesIn(format, fromMs), totalFrames) * frameBytes(format));
  return { decoder: decodeRaw(reader, format, name, "big-endian"), totalFrames, hasJumped: true };
}

/** Undefined unless it is for a decoder of our own, and jumping is cheap or cannot be avoided. */
async function decodeInPlace(
  feed: Feed,
  { container, offset, rate = 0, totalFrames, needsFfmpeg }: Inspection,
  fromMs: number,
  name: string,
): Promise<AudioSource | undefined> {
  const input = feed.reader();
  if (!input || needsFfmpeg || !(feed.file?.canJump || container.id === "mp4")) return undefined;
  const id = DECODED_HERE.find((id) => id === container.id);
  if (!id) return readWavFrom(input, name, framesIn({ rate, channels: 1 }, fromMs));
  const file = { size: input.size ?? 0, offset, fromMs };
  return openInThread({ container: id, name, file }, { input, totalFrames });
}

async function decodeInOrder(feed: Feed, name: string): Promise<AudioSource> {
  const { inspection, durationMs } = feed.measured;
  const reader = feed.reader();
  if (!reader || inspection?.container.id !== "mp4") {
    return decodeStream(feed.bytes(), { name, mimeType: feed.contentType });
  }
  const input = new StreamReader(Readable.from(withMovieFirst(reader), { objectMode: false }));
  const { container } = inspection;
  return openWithFfmpeg({ container, name, reason: whyFfmpeg(inspection), input, cutAtMs: durationMs });
}
