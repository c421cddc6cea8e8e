import { JoyneryError, messageOf, systemCode } from "../../base/errors.ts";
import { parseUrl } from "../../base/url.ts";
import { isOnSubnet, type Adapter } from "../../net/network.ts";

/** At most this much of a file is fetched. */
const MAX_BYTES = 64 << 20;
/** Enough to tell the format of a broadcast, which has no end. */
const BROADCAST_BYTES = 64 << 10;

export interface Recording {
  readonly bytes: Uint8Array;
  readonly rate: number;
  readonly channels: number;
  readonly bits: number;
  /** Undefined for a broadcast. */
  readonly durationMs?: number;
}

export type Download = (url: string, signal: AbortSignal) => Promise<Recording>;

const refuse = (reason: string): JoyneryError => new JoyneryError("unsupported-audio", reason);

/** Fetches as a simulated speaker may: plain HTTP, no redirects, and only from the subnets that it is on. */
export async function download(
  text: string,
  adapters: readonly Adapter[],
  signal: AbortSignal,
): Promise<Recording> {
  const url = parseUrl(text);
  if (url?.protocol !== "http:") throw refuse("a simulated speaker fetches only over http");
  const address = url.hostname === "localhost" ? "127.0.0.1" : url.hostname.replace(/^\[|\]$/g, "");
  if (!adapters.some((adapter) => isOnSubnet(adapter, address))) {
    throw refuse("a simulated speaker fetches only from IP addresses on its own network");
  }
  const response = await fetch(url, { redirect: "error", signal }).catch((error: Error) => {
    throw refuse(`it cannot be fetched: ${systemCode(error.cause) ?? messageOf(error.cause ?? error)}`);
  });
  const size = Number(response.headers.get("content-length")) || undefined;
  const limit = size ? MAX_BYTES : BROADCAST_BYTES;
  const bytes = await readStart(response, response.ok ? limit : 0);
  if (!response.ok) throw refuse(`the answer was HTTP ${response.status}`);

  const { parseBuffer } = await import("music-metadata");
  const parsed = await parseBuffer(bytes, undefined, { duration: true, skipCovers: true }).catch(
    () => undefined,
  );
  const {
    sampleRate: rate,
    numberOfChannels: channels = 2,
    bitsPerSample: bits = 16,
    duration,
  } = parsed?.format ?? {};
  if (!rate) throw refuse("it is not audio");
  const isWhole = bytes.length < limit;
  return {
    bytes,
    rate,
    channels,
    bits,
    durationMs: isWhole && duration ? Math.round(1_000 * duration) : undefined,
  };
}

async function readStart({ body }: Response, limit: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const stream: AsyncIterable<Uint8Array> | Uint8Array[] = body ?? [];
  for await (const chunk of stream) {
    chunks.push(chunk);
    size += chunk.length;
    if (size >= limit) break;
  }
  return Buffer.concat(chunks);
}
