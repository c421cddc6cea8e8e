// PCM without a header, from a file, a pipe or a stream.
import { statSync, type Stats } from "node:fs";
import { basename } from "node:path";
import type { Readable } from "node:stream";
import { fileError } from "../../base/errors.ts";
import { StreamReader, type ByteReader } from "../byte-reader.ts";
import { openReader } from "../file-reader.ts";
import { framesIn, type AudioSource } from "../source.ts";
import type { Track } from "../track.ts";
import { findDecoder } from "../wav/samples.ts";
import { isNamedPipe, NamedPipe } from "./named-pipe.ts";
import { checkRawFormat, type RawFormat } from "./raw-format.ts";

export { parseRawFormat, type RawFormat } from "./raw-format.ts";

export const frameBytes = ({ bits, channels }: RawFormat): number => (bits / 8) * channels;

/** Takes over the stream, and ends with it. `name` is for messages. */
export function rawSource(stream: Readable, format: RawFormat, name: string): AudioSource {
  return { ...decodeRaw(new StreamReader(stream), checkRawFormat(format), name), isLive: true };
}

/** Fails now if there is no such file. A file plays to its end, and a named pipe until it is stopped. */
export function rawTrack(path: string, format: RawFormat, name = basename(path)): Track {
  checkRawFormat(format);
  const stats = statsOf(path);
  const frames = Math.floor(stats.size / frameBytes(format));
  return {
    title: name,
    durationMs: stats.isFile() ? (1_000 * frames) / format.rate : undefined,
    tags: async () => ({}),
    open: (fromMs) =>
      openRaw(path, format, fromMs).catch((error: unknown) => {
        throw fileError("read", path, error);
      }),
  };
}

function statsOf(path: string): Stats {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new Error("it is a folder");
    return stats;
  } catch (error) {
    throw fileError("read", path, error);
  }
}

async function openRaw(path: string, format: RawFormat, fromMs: number): Promise<AudioSource> {
  if (isNamedPipe(path)) return { ...decodeRaw(new NamedPipe(path), format, path), isLive: true };
  const reader = await openReader(path);
  const source = decodeRaw(reader, format, path);
  if (reader.size === undefined) return { ...source, isLive: true };
  const totalFrames = Math.floor(reader.size / frameBytes(format));
  await reader.seek(Math.min(framesIn(format, fromMs), totalFrames) * frameBytes(format));
  return { ...source, totalFrames };
}

export function decodeRaw(
  reader: Pick<ByteReader, "takeUnits" | "close">,
  raw: RawFormat,
  name: string,
  order: "little-endian" | "big-endian" = "little-endian",
): AudioSource {
  const { rate, bits, channels } = raw;
  const decode = findDecoder("integer", bits / 8, order === "big-endian");
  if (!decode) throw new RangeError(`No decoder for ${bits} bits`);
  return {
    format: { rate, channels, fits16Bits: bits === 16 },
    read: (frames) =>
      reader.takeUnits(frameBytes(raw), frames).then(decode, (error: unknown) => {
        throw fileError("read", name, error);
      }),
    close: () => reader.close(),
  };
}
