import { fileError, JoyneryError } from "../../base/errors.ts";
import type { ByteReader } from "../byte-reader.ts";
import { openReader } from "../file-reader.ts";
import { isSupportedRate } from "../limits.ts";
import { readWavFrom } from "../wav-reader.ts";
import { NeedsFfmpeg } from "../wav/refusals.ts";
import { summarizeAiff } from "./aiff/header.ts";
import type { Container, ContainerId } from "./containers.ts";
import { summarizeFlac } from "./flac/summary.ts";
import { identify } from "./identify.ts";
import { summarizeMp4 } from "./mp4/summary.ts";
import { summarizeMpeg } from "./mpeg/summary.ts";
import { summarizeOgg } from "./ogg/summary.ts";
import type { Summary } from "./summary.ts";

export interface Names {
  readonly name: string;
  readonly shownPath: string;
}

export interface Inspection extends Summary {
  readonly container: Container;
  /** Where the container starts, after any ID3 tag. */
  readonly offset: number;
}

const SUMMARIZERS: Partial<Record<ContainerId, (reader: ByteReader, name: string) => Promise<Summary>>> = {
  wav: summarizeWav,
  flac: summarizeFlac,
  mp3: summarizeMpeg,
  ogg: summarizeOgg,
  aiff: summarizeAiff,
  mp4: summarizeMp4,
  aac: async () => ({ codec: "aac", needsFfmpeg: true }),
};

/** What a file is, by its content. It reads as little as it can. */
export async function inspectFile(path: string, { name, shownPath }: Names): Promise<Inspection> {
  let reader: ByteReader | undefined;
  try {
    reader = await openReader(path);
    return await inspectReader(reader, name);
  } catch (error) {
    throw error instanceof JoyneryError ? error : fileError("read", shownPath, error);
  } finally {
    reader?.close();
  }
}

/** The reader is at the start, and its size is known. */
export async function inspectReader(reader: ByteReader, name: string): Promise<Inspection> {
  const container = await identify(reader, name);
  const { offset } = reader;
  const summary = (await SUMMARIZERS[container.id]?.(reader, name)) ?? { needsFfmpeg: true };
  const needsFfmpeg = summary.needsFfmpeg || !isSupportedRate(summary.rate ?? 0);
  // Some taggers put ID3 in front of any file, in place of its own tags.
  const tags = offset > 0 && !summary.tags?.title ? undefined : summary.tags;
  return { ...summary, tags, needsFfmpeg, container, offset };
}

export const durationOf = ({ rate, totalFrames }: Summary): number | undefined =>
  rate && totalFrames !== undefined ? (1_000 * totalFrames) / rate : undefined;

async function summarizeWav(reader: ByteReader, name: string): Promise<Summary> {
  try {
    const { format, totalFrames } = await readWavFrom(reader, name);
    return { codec: "pcm", rate: format.rate, totalFrames };
  } catch (error) {
    if (error instanceof NeedsFfmpeg) return { codec: error.codec, needsFfmpeg: true };
    throw error;
  }
}
