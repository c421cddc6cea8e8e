import type { IFormat } from "music-metadata";
import { JoyneryError, messageOf, systemCode } from "../../base/errors.ts";
import { parseUrl, socketHostOf } from "../../base/url.ts";
import { sleep, systemClock } from "../../net/clock.ts";
import { isOnSubnet, type Adapter } from "../../net/network.ts";
import { Formats } from "../../services/allplay/formats.ts";

/** At most this much of a download is kept. */
const MAX_BYTES = 64 << 20;
/** Enough to tell the format of a stream, which may have no end. */
const STREAM_START_BYTES = 64 << 10;
const MAX_STREAM_BYTES = 4 << 20;
/** A stream is read no faster than this, however fast it comes. */
const STREAM_BYTES_PER_MS = 2_000;

/** By music-metadata's name for the container. */
const MIME_TYPES: [pattern: RegExp, mimeType: string][] = [
  [/^ADTS/, "audio/aac"],
  [/^MPEG/, "audio/mpeg"],
  [/^FLAC/, "audio/flac"],
  [/^Ogg/, "audio/ogg"],
  [/^AIFF/, "audio/aiff"],
  [/^ASF/, "audio/x-ms-wma"],
  [/M4[AB]|mp4|isom/, "audio/mp4"],
  [/^WAVE/, "audio/wav"],
];

export interface Recording {
  readonly bytes: Uint8Array;
  readonly rate: number;
  readonly channels: number;
  readonly bits: number;
  /** Undefined for a broadcast. */
  readonly durationMs?: number;
  /** For a stream, which plays while it is still fetched: what it came to, if it ends. */
  readonly whole?: Promise<Recording>;
}

export type Download = (url: string, signal: AbortSignal) => Promise<Recording>;

const refuse = (reason: string): JoyneryError => new JoyneryError("unsupported-audio", reason);

/** Fetches as a simulated speaker may: plain HTTP, no redirects, and only from the subnets that it is on. */
export async function download(
  text: string,
  adapters: readonly Adapter[],
  signal: AbortSignal,
  capabilities: readonly string[] = [],
): Promise<Recording> {
  const url = parseUrl(text);
  if (url?.protocol !== "http:") throw refuse("a simulated speaker fetches only over http");
  const address = url.hostname === "localhost" ? "127.0.0.1" : socketHostOf(url);
  if (!adapters.some((adapter) => isOnSubnet(adapter, address))) {
    throw refuse("a simulated speaker fetches only from IP addresses on its own network");
  }
  const response = await fetch(url, { redirect: "error", signal }).catch((error: Error) => {
    throw refuse(`it cannot be fetched: ${systemCode(error.cause) ?? messageOf(error.cause ?? error)}`);
  });
  if (!response.ok) {
    await response.body?.cancel();
    throw refuse(`the answer was HTTP ${response.status}`);
  }
  const body = response.body?.getReader();
  const isStream = !response.headers.has("content-length");
  const limit = isStream ? STREAM_START_BYTES : MAX_BYTES;
  const bytes = await readStart(body, limit);
  const { bitrate, ...recording } = await decode(bytes, new Formats([capabilities]));
  if (bytes.length < limit) return recording;
  const endless = { ...recording, durationMs: undefined };
  if (!isStream) return endless;
  const whole = readRest(body, bytes, signal).then(({ kept, size }) => ({
    ...recording,
    bytes: kept,
    durationMs: Math.round((8_000 * size) / bitrate),
  }));
  return { ...endless, whole };
}

async function decode(bytes: Buffer, formats: Formats): Promise<Recording & { bitrate: number }> {
  const { parseBuffer } = await import("music-metadata");
  const parsed = await parseBuffer(bytes, undefined, { duration: true, skipCovers: true }).catch(
    () => undefined,
  );
  const format: Partial<IFormat> = parsed?.format ?? {};
  const { numberOfChannels: channels = 2, bitsPerSample: bits = 16, duration } = format;
  // The library does not tell the rate of WMA.
  const rate = format.container?.startsWith("ASF") ? 44_100 : format.sampleRate;
  if (!rate) throw refuse("it is not audio");
  const [codec] = /opus|alac|adpcm/.exec(format.codec?.toLowerCase() ?? "") ?? [];
  const mimeType = MIME_TYPES.find(([pattern]) => pattern.test(format.container ?? ""))?.[1] ?? "";
  if (!formats.includes({ mimeType, codec })) throw refuse("it does not know the format");
  const durationMs = duration ? Math.round(1_000 * duration) : undefined;
  return { bytes, rate, channels, bits, durationMs, bitrate: format.bitrate || rate * channels * bits };
}

type Body = ReadableStreamDefaultReader<Uint8Array> | undefined;

/** Undefined at the end, also if that is early: a player plays what it got. */
async function nextChunk(body: Body): Promise<Uint8Array | undefined> {
  return (await body?.read().catch(() => undefined))?.value;
}

async function readStart(body: Body, limit: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  while (size < limit) {
    const chunk = await nextChunk(body);
    if (!chunk) break;
    chunks.push(chunk);
    size += chunk.length;
  }
  return Buffer.concat(chunks);
}

async function readRest(
  body: Body,
  start: Buffer,
  signal: AbortSignal,
): Promise<{ kept: Buffer; size: number }> {
  const chunks: Uint8Array[] = [start];
  let size = start.length;
  for (let chunk = await nextChunk(body); chunk; chunk = await nextChunk(body)) {
    if (size < MAX_STREAM_BYTES) chunks.push(chunk);
    size += chunk.length;
    await sleep(systemClock, chunk.length / STREAM_BYTES_PER_MS, signal);
  }
  return { kept: Buffer.concat(chunks), size };
}
