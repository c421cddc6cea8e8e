import type { ByteReader } from "../byte-reader.ts";

const HEADER_BYTES = 10;
const HAS_FOOTER = 0x10;
const MAX_PADDING_BYTES = 65_536;
const MAX_TAGS = 8;

/** The whole length of the ID3v2 tag that the reader is at, or 0 if there is none. */
export async function id3Length(reader: ByteReader): Promise<number> {
  const header = await reader.peek(HEADER_BYTES);
  if (header.length < HEADER_BYTES || header.toString("latin1", 0, 3) !== "ID3") return 0;
  const size = header.subarray(6).reduce((sum, byte) => sum * 128 + (byte & 0x7f), 0);
  return HEADER_BYTES + size + (header.readUInt8(5) & HAS_FOOTER ? HEADER_BYTES : 0);
}

/** Taggers that were made for MP3 put their tag in front of any file, and some add zeros that it does not count. */
export async function skipId3(reader: ByteReader): Promise<void> {
  for (let count = 0; count < MAX_TAGS; count++) {
    const length = await id3Length(reader);
    if (length === 0) return;
    await reader.seek(reader.offset + length);
    const paddingEnd = reader.offset + MAX_PADDING_BYTES;
    while (reader.offset < paddingEnd && (await reader.peek(1))[0] === 0) await reader.take(1);
  }
}
