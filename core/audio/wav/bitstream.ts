// Finds compressed audio among what should be samples. One sync word proves nothing, so frames must follow each other.
import { FRAMINGS, HEADER_BYTES, type Frame, type Framing } from "./framings.ts";

const FRAMES_WITH_LONG_SYNC = 2;
const FRAMES_WITH_SHORT_SYNC = 6;
const MAX_PADDING_BYTES = 65_536;
const UNRELATED_RUN_BYTES = 16;

/** Files that keep their own header, and so are known by how they start. */
const FILE_STARTS: [pattern: RegExp, kind: string][] = [
  /* eslint-disable no-control-regex -- These match binary data. */
  [/^ID3[\x02-\x04]\0.[\0-\x7f]{4}[A-Z][A-Z\d]{2}/s, "MP3"],
  [/^fLaC[\0\x80]\0\0\x22/, "FLAC"],
  [/^OggS\0\x02/, "Ogg"],
  [/^\0\0\0.ftyp/s, "MP4"],
  [/^0&\xb2\x75\x8e\x66\xcf\x11/, "Windows Media"],
  [/^\x1aE\xdf\xa3.{1,8}B\x86/s, "Matroska"],
  [/^wvpk.{3}\0.\x04/s, "WavPack"],
  [/^.{4}\xf8\x72\x6f[\xba\xbb].{4}\xb7\x52/s, "Dolby TrueHD"],
  /* eslint-enable no-control-regex */
];
const FILE_START_BYTES = 16;

interface Sync {
  readonly framing: Framing;
  readonly isSwapped: boolean;
}

const SYNCS = new Map<number, Sync>();
for (const framing of FRAMINGS) {
  for (const word of framing.syncWords) {
    SYNCS.set(word, { framing, isSwapped: false });
    if (framing.hasTwoByteOrders) SYNCS.set(((word & 0xff) << 8) | (word >> 8), { framing, isSwapped: true });
  }
}
/** Every byte of the audio is looked up, and this is several times faster than the map. */
const IS_SYNC = new Uint8Array(0x1_0000);
for (const word of SYNCS.keys()) IS_SYNC[word] = 1;

interface Scan {
  /** The compressed format that was found. */
  readonly kind?: string;
  /** Where the first frame starts that only further bytes can confirm or rule out. */
  readonly undecidedAt?: number;
}

export function scanForBitstream(bytes: Buffer): Scan {
  let undecidedAt: number | undefined;
  for (let at = nextSync(bytes, 0); at >= 0; at = nextSync(bytes, at + 1)) {
    const first = frameAt(bytes, at);
    if (!first) continue;
    const starts = followFrames(bytes, first);
    if (starts === "undecided") undecidedAt ??= at;
    if (typeof starts === "string") continue;
    if (!first.framing.hasShortSync || holdsUnrelatedFrames(bytes, starts)) return { kind: first.kind };
    // A steady signal can look like a header at every sample, and following each would take long.
    at = (starts[1] ?? at + 1) - 1;
  }
  return { undecidedAt };
}

/** The kind of file that starts where the silence ends. */
export function embeddedFileKind(bytes: Buffer): string | undefined {
  const firstSound = skipZeros(bytes, 0, bytes.length);
  // A file's own first bytes can be zeros.
  for (let at = Math.max(0, firstSound - 3); at <= firstSound; at++) {
    const start = bytes.toString("latin1", at, at + FILE_START_BYTES);
    const kind = FILE_STARTS.find(([pattern]) => pattern.test(start))?.[1];
    if (kind) return kind;
  }
  return undefined;
}

function nextSync(bytes: Buffer, from: number): number {
  const last = bytes.length - HEADER_BYTES;
  for (let at = from, word = bytes[at] ?? 0; at <= last; at++) {
    word = ((word << 8) & 0xffff) | (bytes[at + 1] ?? 0);
    if (IS_SYNC[word] === 1) return at;
  }
  return -1;
}

function skipZeros(bytes: Buffer, from: number, most: number): number {
  let at = from;
  while (at < from + most && bytes[at] === 0) at++;
  return at;
}

interface FoundFrame extends Frame {
  readonly framing: Framing;
  readonly start: number;
}

function frameAt(bytes: Buffer, start: number): FoundFrame | undefined {
  const sync = SYNCS.get(bytes.readUInt16BE(start));
  if (!sync) return undefined;
  const header = bytes.subarray(start, start + HEADER_BYTES);
  const frame = sync.framing.parse(sync.isSwapped ? Buffer.from(header).swap16() : header);
  if (!frame) return undefined;
  // Spreading the frame would make a scan of quiet audio several times slower.
  return {
    kind: frame.kind,
    lengths: frame.lengths,
    fixedBits: frame.fixedBits,
    framing: sync.framing,
    start,
  };
}

/** Gives where each frame starts, if enough of them follow each other. */
function followFrames(bytes: Buffer, first: FoundFrame): number[] | "broken" | "undecided" {
  const wanted = first.framing.hasShortSync ? FRAMES_WITH_SHORT_SYNC : FRAMES_WITH_LONG_SYNC;
  const starts = [first.start];
  for (let frame = first; starts.length < wanted;) {
    const next = frameAfter(bytes, frame);
    if (typeof next === "string") return next;
    starts.push(next.start);
    frame = next;
  }
  return starts;
}

function frameAfter(bytes: Buffer, frame: FoundFrame): FoundFrame | "broken" | "undecided" {
  const { framing, start, lengths, fixedBits } = frame;
  let verdict: "broken" | "undecided" = "broken";
  for (const length of lengths) {
    const at = skipZeros(bytes, start + length, framing.isPadded ? MAX_PADDING_BYTES : 0);
    if (at + HEADER_BYTES > bytes.length) {
      verdict = "undecided";
      continue;
    }
    const next = frameAt(bytes, at);
    if (next?.framing === framing && next.fixedBits === fixedBits) return next;
  }
  return verdict;
}

/**
 * A test tone or a quiet channel can repeat what looks like a header. Its samples' top bytes then repeat too,
 * while compressed frames have long runs in which no byte is like the one a frame later.
 */
function holdsUnrelatedFrames(bytes: Buffer, starts: readonly number[]): boolean {
  return starts.slice(1).some((next, index) => {
    const start = starts[index] ?? next;
    const length = Math.min(next - start, bytes.length - next);
    for (let at = 0, run = 0; at < length; at++) {
      const difference = (bytes.readUInt8(start + at) - bytes.readUInt8(next + at)) & 0xff;
      run = difference <= 1 || difference === 0xff ? 0 : run + 1;
      if (run === UNRELATED_RUN_BYTES) return true;
    }
    return false;
  });
}
