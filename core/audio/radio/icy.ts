// Shoutcast's additions to HTTP, which Icecast and nearly every station use.
import { decodeText } from "../../base/text.ts";
import type { Tags } from "../source.ts";
import type { Reply } from "./reply.ts";

const BLOCK_UNIT_BYTES = 16;
const MAX_TEXT_LENGTH = 500;
/** Some stations claim a length, for players that need one. The smallest claim is Shoutcast's. */
const CLAIMED_LENGTH = 54_000_000;
const DEFAULT_NAMES = /^(no name|unspecified name|unnamed server|\(null\))$/i;
/** Quotes in a title are not escaped, so it ends only where another field or the block does. */
const STREAM_TITLE = /StreamTitle='(.*?)'(?:;\s*\w+='|;?[\s\0]*$)/is;

export const hasIcyMarks = (reply: Reply): boolean =>
  reply.isIcy || ["icy-metaint", "icy-name", "icy-br", "icy-pub"].some((name) => reply.header(name));

/** Whether it is a broadcast, which has no end and cannot be sought in. */
export function isStation(reply: Reply): boolean {
  if (hasIcyMarks(reply)) return (reply.length ?? Infinity) >= CLAIMED_LENGTH;
  // This is how VLC and MPD broadcast. A server that converts a file as it goes sends it in chunks.
  const endsByHangingUp = reply.length === undefined && !reply.header("transfer-encoding");
  return endsByHangingUp && /no-cache|no-store/.test(reply.header("cache-control") ?? "");
}

export function stationName(reply: Reply): string | undefined {
  // `decodeText` must be given ASCII first.
  const name = tidy(decodeText(Buffer.from(`  ${reply.header("icy-name") ?? ""}`, "latin1")));
  return name && !DEFAULT_NAMES.test(name) ? name : undefined;
}

/** Stations send "Artist - Title". With more dashes than that, nobody can tell which one parts them. */
export function splitTitle(text: string): Tags {
  const parts = ` ${text} `.split(" - ").map((part) => part.trim());
  const [artist, title] = parts;
  if (parts.length > 2) return { title: text };
  return artist && title ? { artist, title } : { title: artist || title || undefined };
}

const tidy = (text: string): string =>
  text
    .replace(/[\p{Cc}\s]+/gu, " ")
    .trim()
    .slice(0, MAX_TEXT_LENGTH);

/** Takes out the block of text that follows every `interval` bytes of audio. A string is a title. */
export async function* splitIcy(
  stream: AsyncIterable<Buffer>,
  interval: number,
): AsyncGenerator<Buffer | string> {
  let audioLeft = interval;
  let unread: Buffer = Buffer.alloc(0);
  for await (const bytes of stream) {
    unread = unread.length > 0 ? Buffer.concat([unread, bytes]) : bytes;
    while (unread.length > 0) {
      if (audioLeft > 0) {
        const audio = unread.subarray(0, audioLeft);
        unread = unread.subarray(audio.length);
        audioLeft -= audio.length;
        yield audio;
        continue;
      }
      const blockEnd = 1 + unread.readUInt8(0) * BLOCK_UNIT_BYTES;
      if (unread.length < blockEnd) break;
      const title = STREAM_TITLE.exec(decodeText(unread.subarray(1, blockEnd)))?.[1];
      unread = unread.subarray(blockEnd);
      audioLeft = interval;
      if (title !== undefined) yield tidy(title);
    }
  }
}
