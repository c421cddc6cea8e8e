import { hasCode, JoyneryError } from "../../base/errors.ts";
import { sleep } from "../../net/clock.ts";
import type { Reply } from "./reply.ts";
import { requestInTime, type RequestOptions } from "./request.ts";

/** The pause before each try. They are counted anew once a try has brought more. */
const RETRY_DELAYS_MS = [0, 1_000, 3_000];
/** More than the headers of an Ogg stream, which are the same for every listener. */
export const START_BYTES = 16_384;
/** For passing over what a server without ranges sends again. A broadcast that starts with silence would take hours. */
const MAX_SKIP_MS = 30_000;

export interface DownloadOptions extends RequestOptions {
  /** Found by an earlier download. Without a length, a server that hangs up seems to have finished. */
  readonly size?: number;
  readonly onBreak: (error: unknown) => void;
}

/** Only a file gives the same start again. */
export const startsAlike = (a: Buffer, b: Buffer): boolean =>
  a.subarray(0, b.length).equals(b.subarray(0, a.length));

/**
 * A file's bytes: those of the first reply, or else from an offset by a new request. If the connection breaks, it asks
 * for the rest, and fails if the server no longer has the same file.
 */
export async function* download(
  first: Reply,
  options: DownloadOptions,
  from?: number,
): AsyncGenerator<Buffer> {
  const { name, clock, signal } = options;
  let offset = from ?? 0;
  let tries = 0;
  let reply = from === undefined ? first : undefined;
  for (;;) {
    try {
      reply ??= await requestInTime(first.url, { ...options, headers: { Range: `bytes=${offset}-` } });
      let at = reply === first ? 0 : await placeOf(reply, first);
      if (at === undefined || at > offset) break;
      const skipsUntil = clock.now() + MAX_SKIP_MS;
      for await (const bytes of reply.body()) {
        const fresh = bytes.subarray(offset - at);
        at += bytes.length;
        if (fresh.length > 0) {
          offset = at;
          tries = 0;
          yield fresh;
        } else if (clock.now() > skipsUntil) break;
      }
      if (at < offset) break;
      if (offset >= (first.length ?? options.size ?? totalOf(reply) ?? 0)) return;
    } catch (error) {
      if (hasCode(error, "not-allowed")) throw error;
      if (tries === 0) options.onBreak(error);
    }
    reply = undefined;
    const delayMs = RETRY_DELAYS_MS[tries++];
    if (delayMs === undefined || signal.aborted) break;
    if (delayMs > 0) await sleep(clock, delayMs, signal);
  }
  reply?.close();
  throw new JoyneryError("disconnected", `The connection to ${name} was lost.`);
}

function totalOf(reply: Reply): number | undefined {
  if (reply.status !== 206) return reply.length;
  return Number(reply.header("content-range")?.split("/")[1]) || undefined;
}

/** Where in the file a reply begins. Undefined for another version, whose end would be noise. */
async function placeOf(reply: Reply, first: Reply): Promise<number | undefined> {
  const isSameVersion = ["etag", "last-modified"].every((name) => reply.header(name) === first.header(name));
  const isSameLength = first.length === undefined || totalOf(reply) === first.length;
  if (!isSameVersion || !isSameLength) return undefined;
  if (reply.status !== 206) {
    return startsAlike(await reply.peek(START_BYTES), first.peeked) ? 0 : undefined;
  }
  const [, start] = /^bytes[ =](\d+)-/.exec(reply.header("content-range") ?? "") ?? [];
  return start === undefined ? undefined : Number(start);
}
