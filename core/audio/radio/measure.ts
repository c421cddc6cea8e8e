// Finds out how long a file on a web server is, and what it holds, before it plays.
import { Readable } from "node:stream";
import { withinTime } from "../../net/clock.ts";
import { StreamReader } from "../byte-reader.ts";
import { readFlacMetadata } from "../decode/flac/metadata.ts";
import { durationOf, inspectReader, type Inspection } from "../decode/inspect.ts";
import { FrameTimer } from "./frame-timer.ts";
import { pcmFormatOf } from "./pcm-type.ts";
import type { WebContext } from "./reply.ts";
import type { WebFile } from "./web-file.ts";

/** The music waits for it. What is slower plays as it arrives, with its length unknown. */
const MEASURE_MS = 2_000;

export interface Measured {
  /** Undefined for samples without a header, and for a file whose end did not come in time. */
  readonly inspection?: Inspection;
  readonly durationMs?: number;
}

/** Never fails: what is wrong with the file shows when it is decoded. */
export async function measure(
  file: WebFile,
  contentType: string | undefined,
  { name, clock }: WebContext,
): Promise<Measured> {
  const late = new AbortController();
  const isPcm = pcmFormatOf(contentType, file.start) !== undefined;
  const work = async (): Promise<Measured> => {
    if (file.size === undefined) await file.read(Number.MAX_SAFE_INTEGER, late.signal);
    return isPcm || late.signal.aborted ? {} : inspect(file, name, late.signal);
  };
  const measuring = work().catch(() => undefined);
  const measured = await (needsItsEnd(file.start) ? measuring : withinTime(clock, MEASURE_MS, measuring));
  late.abort();
  return measured ?? { durationMs: await durationInFlacHeader(file.start, name) };
}

/** An MP4 file whose table of contents is not at its start cannot play as it arrives. */
const needsItsEnd = (start: Buffer): boolean =>
  start.toString("latin1", 4, 8) === "ftyp" && !start.includes("moov");

async function inspect(file: WebFile, name: string, signal: AbortSignal): Promise<Measured> {
  const failures: unknown[] = [];
  const inspection = await inspectReader(
    file.reader(signal, (error) => failures.push(error)),
    name,
  );
  if (failures.length > 0) throw failures[0];
  const isAac = inspection.container.id === "aac";
  return { inspection, durationMs: isAac ? await durationOfFrames(file, signal) : durationOf(inspection) };
}

/** Bare AAC has no header that tells it. */
async function durationOfFrames(file: WebFile, signal: AbortSignal): Promise<number> {
  const timer = new FrameTimer();
  for await (const bytes of file.bytes(signal)) timer.add(bytes);
  return 1_000 * timer.seconds;
}

async function durationInFlacHeader(start: Buffer, name: string): Promise<number | undefined> {
  if (start.toString("latin1", 0, 4) !== "fLaC") return undefined;
  return readFlacMetadata(new StreamReader(Readable.from([start])), name).then(
    ({ info }) => durationOf(info),
    () => undefined,
  );
}
