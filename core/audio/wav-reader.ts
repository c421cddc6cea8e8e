import { basename } from "node:path";
import { fileError, JoyneryError } from "../base/errors.ts";
import { clamp } from "../base/numbers.ts";
import type { ByteReader } from "./byte-reader.ts";
import { openReader } from "./file-reader.ts";
import type { AudioSource } from "./source.ts";
import { BitstreamGuard } from "./wav/bitstream-guard.ts";
import { openRiff, type Chunk } from "./wav/chunks.ts";
import { EXTENSIBLE_FORMAT_BYTES, parseFormat, type WavFormat } from "./wav/format.ts";
import { damaged } from "./wav/refusals.ts";

export interface WavFileOptions {
  /** The name that messages use. The default is the file's own. */
  readonly name?: string;
  /** For a message that the file cannot be read: its path as the person typed it. */
  readonly shownPath?: string;
  /** Where reading begins, kept within the audio. */
  readonly fromFrame?: number;
}

export async function openWavFile(
  path: string,
  { name = basename(path), shownPath = path, fromFrame = 0 }: WavFileOptions = {},
): Promise<AudioSource> {
  const fail: Fail = (error) => {
    throw error instanceof JoyneryError ? error : fileError("read", shownPath, error);
  };
  const reader = await openReader(path).catch(fail);
  return openSource(reader, name, fromFrame, fail).catch(fail);
}

/** The source takes over the reader. Its errors pass unchanged, except the system's, which would not name it. */
export function readWavFrom(reader: ByteReader, name: string, fromFrame = 0): Promise<AudioSource> {
  return openSource(reader, name, fromFrame, (error) => {
    throw error instanceof Error && "syscall" in error ? fileError("read", name, error) : error;
  });
}

type Fail = (error: unknown) => never;

async function openSource(
  reader: ByteReader,
  name: string,
  fromFrame: number,
  fail: Fail,
): Promise<AudioSource> {
  try {
    const { data, ...wav } = await findAudio(reader, name);
    const { format, frameBytes, decode } = wav;
    const declaredFrames = Math.floor(data.size / frameBytes);
    const frames = Math.min(
      declaredFrames,
      Math.floor(((reader.size ?? Infinity) - data.start) / frameBytes),
    );
    let position = clamp(Math.floor(fromFrame) || 0, 0, frames);
    await reader.seek(data.start + position * frameBytes);
    const guard = new BitstreamGuard(reader, wav, data.start + frames * frameBytes, name);
    if (reader.size !== undefined && !reader.isRemote && position === 0) await guard.probeFile();
    else await guard.check(Buffer.alloc(0));

    let isClosed = false;
    const source = {
      format,
      totalFrames: reader.size === undefined ? undefined : frames,
      isCutOff: Number.isFinite(declaredFrames) && frames < declaredFrames,
      async read(most: number): Promise<Float32Array> {
        const wanted = Math.min(Math.floor(most), frames - position);
        if (wanted <= 0) return new Float32Array(0);
        const bytes = await reader.takeUnits(frameBytes, wanted).catch(fail);
        await guard.check(bytes).catch(fail);
        if (isClosed) return new Float32Array(0);
        position += bytes.length / frameBytes;
        source.isCutOff ||= bytes.length === 0 && Number.isFinite(frames);
        return decode(bytes);
      },
      close(): void {
        isClosed = true;
        reader.close();
      },
    };
    return source;
  } catch (error) {
    reader.close();
    throw error;
  }
}

async function findAudio(reader: ByteReader, name: string): Promise<WavFormat & { data: Chunk }> {
  const { isBigEndian, chunks } = await openRiff(reader, name);
  let format: WavFormat | undefined;
  let data: Chunk | undefined;
  for await (const chunk of chunks) {
    if (chunk.id === "fmt ") {
      format = parseFormat(
        await reader.take(Math.min(chunk.size, EXTENSIBLE_FORMAT_BYTES)),
        isBigEndian,
        name,
      );
    }
    if (chunk.id === "data") data = chunk;
    if (data && format) return { ...format, data };
    if (data && reader.size === undefined) {
      throw new JoyneryError(
        "unsupported-audio",
        `${name} has its audio before the description of its format. Play it from a file, not a pipe.`,
      );
    }
  }
  throw damaged(name, data ? "it has no description of its format" : "it ends before any audio");
}
