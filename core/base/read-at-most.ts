import { createReadStream } from "node:fs";

/**
 * All the bytes at a path or of a stream, or undefined as soon as there are more than `maxBytes`. It counts
 * what it reads, because a pipe or a device has no size and may never end. System errors pass unchanged.
 */
export async function readAtMost(
  source: string | AsyncIterable<Uint8Array>,
  maxBytes: number,
): Promise<Buffer | undefined> {
  // `end` is inclusive. Without it the stream would read ahead, and wait on a pipe that has gone quiet.
  const stream: AsyncIterable<Uint8Array> =
    typeof source === "string" ? createReadStream(source, { end: maxBytes }) : source;
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > maxBytes) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
