// ISO 14496-12.
import type { ByteReader } from "../../byte-reader.ts";

const HEADER_BYTES = 8;
const MAX_BOXES = 10_000;
/** A table of packets for a whole day takes 4 MB. */
export const MAX_BOX_BYTES = 32 * 2 ** 20;

export interface Box {
  readonly type: string;
  readonly end: number;
}

/** The boxes from the reader's place up to `end`. Each is given with the reader at the start of its body. */
export async function* boxesUntil(reader: ByteReader, end: number): AsyncGenerator<Box> {
  for (let count = 0; count < MAX_BOXES && reader.offset + HEADER_BYTES <= end; count++) {
    const start = reader.offset;
    const header = await reader.take(HEADER_BYTES);
    if (header.length < HEADER_BYTES) return;
    let size = header.readUInt32BE(0) || end - start;
    if (size === 1) size = (await reader.take(8)).reduce((sum, byte) => sum * 256 + byte, 0);
    if (size < HEADER_BYTES) return;
    const box = { type: header.toString("latin1", 4), end: Math.min(end, start + size) };
    yield box;
    await reader.seek(box.end);
  }
}

export const readBody = (reader: ByteReader, { end }: Box): Promise<Buffer> =>
  reader.take(Math.max(0, Math.min(end - reader.offset, MAX_BOX_BYTES)));

/** A field of a box, or 0 if the box is missing or too short. */
export function uintAt(body: Buffer | undefined, at: number, bytes = 4): number {
  if (!body || at + bytes > body.length) return 0;
  return bytes === 8 ? Number(body.readBigUInt64BE(at)) : body.readUIntBE(at, bytes);
}
