import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { basename } from "node:path";
import type { Readable } from "node:stream";
import { fileError, JoyneryError } from "../base/errors.ts";
import { ByteReader } from "./byte-reader.ts";
import { wholeFrames, type PcmFormat, type PcmSource } from "./pcm.ts";

const PCM = 1;
const EXTENSIBLE = 0xfffe;
const ENCODINGS: Record<number, string> = {
  2: "ADPCM",
  3: "floating-point",
  6: "A-law",
  7: "mu-law",
  17: "ADPCM",
  85: "MP3",
};
const MIN_FORMAT_BYTES = 16;
const EXTENSIBLE_FORMAT_BYTES = 40;
/** Tools that write to a pipe cannot know the length, and put 0 or a number near the largest. */
const isUnknownLength = (size: number): boolean =>
  size === 0 || size === 0xffff_ffff || size >>> 16 === 0x7fff;

const OTHER_KINDS: [pattern: RegExp, kind: string][] = [
  [/^(ID3|\xff[\xe2\xe3\xf2\xf3\xfa\xfb])/, "an MP3 file"],
  [/^fLaC/, "a FLAC file"],
  [/^OggS/, "an Ogg file"],
  [/^.{4}ftyp/s, "an MP4 or M4A file"],
  [/^FORM.{4}AIF/s, "an AIFF file"],
  [/^RF64/, "an RF64 file"],
  [/^RIFX/, "a big-endian WAV file"],
];

export async function openWavFile(path: string, name = basename(path)): Promise<PcmSource> {
  try {
    const stats = await stat(path);
    return await readWav(createReadStream(path), name, stats.isFile() ? stats.size : undefined);
  } catch (error) {
    throw error instanceof JoyneryError ? error : fileError("read", path, error);
  }
}

/** Reads up to the samples. The source takes over the stream; `name` is for messages. */
export async function readWav(stream: Readable, name: string, streamBytes?: number): Promise<PcmSource> {
  const reader = new ByteReader(stream);
  try {
    const { format, dataBytes } = await readHeader(reader, name);
    const declared = isUnknownLength(dataBytes) ? Infinity : dataBytes;
    let remaining = Math.min(declared, (streamBytes ?? Infinity) - reader.offset);
    const source = {
      format,
      totalBytes: Number.isFinite(remaining) ? wholeFrames(format, remaining) : undefined,
      isCutOff: Number.isFinite(declared) && remaining < declared,
      async read(bytes: number): Promise<Buffer> {
        const wanted = wholeFrames(format, Math.min(bytes, remaining));
        const pcm = await reader.take(wanted);
        remaining -= pcm.length;
        source.isCutOff ||= pcm.length < wanted && Number.isFinite(declared);
        return pcm.subarray(0, wholeFrames(format, pcm.length));
      },
      close: () => void stream.destroy(),
    };
    return source;
  } catch (error) {
    stream.destroy();
    throw error;
  }
}

async function readHeader(
  reader: ByteReader,
  name: string,
): Promise<{ format: PcmFormat; dataBytes: number }> {
  const magic = (await reader.take(12)).toString("latin1");
  if (!/^RIFF.{4}WAVE$/s.test(magic)) throw notWav(name, magic);
  let format: PcmFormat | undefined;
  for (;;) {
    const header = await reader.take(8);
    if (header.length < 8) throw damaged(name, "it ends before any audio");
    const id = header.toString("latin1", 0, 4);
    const size = header.readUInt32LE(4);
    if (id === "data") {
      if (!format) throw damaged(name, "its audio comes before the description of its format");
      return { format, dataBytes: size };
    }
    const body = await reader.take(Math.min(size, EXTENSIBLE_FORMAT_BYTES));
    if (id === "fmt ") format = parseFormat(body, name);
    await reader.skip(size - body.length + (size % 2));
  }
}

function parseFormat(chunk: Buffer, name: string): PcmFormat {
  if (chunk.length < MIN_FORMAT_BYTES) throw damaged(name, "the description of its format is cut off");
  const isExtensible = chunk.readUInt16LE(0) === EXTENSIBLE && chunk.length === EXTENSIBLE_FORMAT_BYTES;
  const encoding = chunk.readUInt16LE(isExtensible ? 24 : 0);
  const format = { channels: chunk.readUInt16LE(2), rate: chunk.readUInt32LE(4) };
  const bits = chunk.readUInt16LE(14);
  if (encoding !== PCM || bits !== 16) {
    const held = encoding === PCM ? `${bits}-bit` : (ENCODINGS[encoding] ?? "compressed");
    throw new JoyneryError(
      "unsupported-audio",
      `${name} holds ${held} audio. Convert it to 16-bit WAV first.`,
    );
  }
  if (format.channels === 0 || format.rate === 0) throw damaged(name, "it has no channels or no sample rate");
  return format;
}

function notWav(name: string, magic: string): JoyneryError {
  const kind = OTHER_KINDS.find(([pattern]) => pattern.test(magic))?.[1];
  if (kind) {
    return new JoyneryError("unsupported-audio", `${name} is ${kind}. Convert it to 16-bit WAV first.`);
  }
  return new JoyneryError(
    "not-audio",
    `${name} is ${magic ? "not audio" : "empty"}. Choose a 16-bit WAV file.`,
  );
}

function damaged(name: string, reason: string): JoyneryError {
  return new JoyneryError("not-audio", `${name} is a damaged WAV file: ${reason}. Save it again.`);
}
