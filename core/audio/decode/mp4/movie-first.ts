// ffmpeg reads a pipe only forwards, and most MP4 files have their table of contents after their sound.
import { Readable } from "node:stream";
import { StreamReader, type ByteReader } from "../../byte-reader.ts";
import { boxesUntil, MAX_BOX_BYTES, uintAt } from "./boxes.ts";

const STEP_BYTES = 65_536;
/** From the movie down to the tables of offsets. */
const PARENTS = ["moov", "trak", "mdia", "minf", "stbl"];
const OFFSET_BYTES = new Map([
  ["stco", 4],
  ["co64", 8],
]);
const FIRST_OFFSET_AT = 8;

/** The file's bytes with `moov` before `mdat`. The reader is at the start, and must be able to go back. */
export async function* withMovieFirst(reader: ByteReader): AsyncGenerator<Buffer> {
  const { size = 0 } = reader;
  const { soundAt, movieAt, movieEnd } = await findParts(reader);
  if (soundAt === undefined || movieEnd - movieAt > MAX_BOX_BYTES) return yield* between(reader, 0, size);
  await reader.seek(movieAt);
  const movie = Buffer.from(await reader.take(movieEnd - movieAt));
  await moveOffsets(movie, new StreamReader(Readable.from([movie])), movie.length);
  yield* between(reader, 0, soundAt);
  yield movie;
  yield* between(reader, soundAt, movieAt);
}

/** `soundAt` is undefined unless sound comes before the movie. */
async function findParts(reader: ByteReader) {
  let soundAt: number | undefined;
  let at = 0;
  for await (const { type, end } of boxesUntil(reader, reader.size ?? 0)) {
    if (type === "moov") return { soundAt, movieAt: at, movieEnd: end };
    if (type === "mdat") soundAt ??= at;
    at = end;
  }
  return { movieAt: at, movieEnd: at };
}

/** The sound will lie further on by the movie's length. */
async function moveOffsets(movie: Buffer, reader: ByteReader, until: number, depth = 0): Promise<void> {
  for await (const { type, end } of boxesUntil(reader, until)) {
    if (type === PARENTS[depth]) await moveOffsets(movie, reader, end, depth + 1);
    const width = OFFSET_BYTES.get(type);
    if (!width) continue;
    for (let at = reader.offset + FIRST_OFFSET_AT; at + width <= end; at += width) {
      // Six bytes are the most that Node writes, and more than any file needs.
      const bytes = Math.min(width, 6);
      const moved = (uintAt(movie, at, width) + movie.length) % 2 ** (8 * bytes);
      movie.writeUIntBE(moved, at + width - bytes, bytes);
    }
  }
}

async function* between(reader: ByteReader, from: number, to: number): AsyncGenerator<Buffer> {
  await reader.seek(from);
  while (reader.offset < to) {
    const bytes = await reader.take(Math.min(STEP_BYTES, to - reader.offset));
    if (bytes.length === 0) return;
    yield bytes;
  }
}
