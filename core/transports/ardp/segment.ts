// The datagrams of the AllJoyn Reliable Datagram Protocol. All numbers are big-endian.
import { JoyneryError } from "../../base/errors.ts";
import { addIds } from "../../wire/counters.ts";

/** Many connections can share a UDP port, so each end gives its connection a number. */
interface Ends {
  readonly source: number;
  /** 0 in the segment that asks for a connection. */
  readonly destination: number;
}

/** What one end can take. */
export interface Terms {
  /** The receive window, in segments. */
  readonly window: number;
  /** The largest segment, with its ARDP and UDP headers. */
  readonly segmentBytes: number;
  readonly ackDelayMs: number;
  /** A thin client: it reports no gaps, and takes messages that are longer than its window. */
  readonly isSimple: boolean;
}

export interface Syn extends Ends {
  readonly kind: "syn";
  readonly sequence: number;
  /** Present in the answer to a SYN. */
  readonly ack?: number;
  readonly terms: Terms;
  readonly data: Buffer;
}

/** What has arrived. */
export interface Acknowledgement {
  /** The last segment before any gap. */
  readonly ack: number;
  /** The last segment that the application has taken. The window starts after it. */
  readonly consumed: number;
  /** Segments that arrived behind a gap. */
  readonly early: readonly number[];
}

/** A part of a message, or all of it. */
export interface Fragment {
  /** The sequence number of the message's first fragment. */
  readonly first: number;
  readonly count: number;
  /** 0 is for ever. */
  readonly ttlMs: number;
  readonly data: Buffer;
}

export interface Regular extends Ends, Acknowledgement {
  /** A probe carries no data, and must be answered at once. */
  readonly kind: "regular" | "probe";
  /** Without a fragment, the number that the next one will have. */
  readonly sequence: number;
  /** The sender will not repeat anything before this: it has arrived, or has expired. */
  readonly oldest: number;
  readonly fragment?: Fragment;
}

export interface Reset extends Ends {
  readonly kind: "reset";
}

export type Segment = Syn | Regular | Reset;

/** The same as the C++ router's. */
export const OUR_TERMS: Terms = { window: 93, segmentBytes: 4440, ackDelayMs: 100, isSimple: false };

const Flag = { syn: 0x01, ack: 0x02, eack: 0x04, reset: 0x08, probe: 0x10 };
const VERSION = 0x40;
const VERSION_MASK = 0xc0;
const Option = { ordered: 0x0001, simple: 0x0002 };
const SYN_HEADER_BYTES = 28;
const HEADER_BYTES = 36;
/** The C++ router reads as many words as our window needs, whatever the header's length says. */
const MASK_BYTES = Math.ceil(OUR_TERMS.window / 32) * 4;
/** The mask starts after the first missing segment. */
const MASK_START = 2;
const UDP_HEADER_BYTES = 8;
const NO_DATA = Buffer.alloc(0);

export const maxFragmentBytes = ({ segmentBytes }: Terms): number =>
  segmentBytes - UDP_HEADER_BYTES - HEADER_BYTES - MASK_BYTES;

/** How far a sequence number is ahead of another. Negative if it is behind. */
export const distance = (sequence: number, from: number): number => (sequence - from) | 0;

export function encodeSegment(segment: Segment): Buffer {
  if (segment.kind === "reset") return frame(segment, Flag.reset, HEADER_BYTES, NO_DATA);
  return segment.kind === "syn" ? encodeSyn(segment) : encodeRegular(segment);
}

function frame({ source, destination }: Ends, flags: number, headerBytes: number, data: Buffer): Buffer {
  const bytes = Buffer.allocUnsafe(headerBytes + data.length).fill(0, 0, headerBytes);
  bytes.writeUInt8(VERSION | flags, 0);
  bytes.writeUInt8(headerBytes / 2, 1);
  bytes.writeUInt16BE(source, 2);
  bytes.writeUInt16BE(destination, 4);
  bytes.writeUInt16BE(data.length, 6);
  data.copy(bytes, headerBytes);
  return bytes;
}

function encodeSyn(syn: Syn): Buffer {
  const { sequence, ack, terms, data } = syn;
  const bytes = frame(syn, Flag.syn | (ack === undefined ? 0 : Flag.ack), SYN_HEADER_BYTES, data);
  bytes.writeUInt32BE(sequence, 8);
  bytes.writeUInt32BE(ack ?? 0, 12);
  bytes.writeUInt16BE(terms.window, 16);
  bytes.writeUInt16BE(terms.segmentBytes, 18);
  bytes.writeUInt32BE(terms.ackDelayMs, 20);
  bytes.writeUInt16BE(Option.ordered | (terms.isSimple ? Option.simple : 0), 24);
  return bytes;
}

function encodeRegular(segment: Regular): Buffer {
  const { kind, sequence, ack, consumed, oldest, early, fragment } = segment;
  const hasMask = early.length > 0;
  const flags = Flag.ack | (hasMask ? Flag.eack : 0) | (kind === "probe" ? Flag.probe : 0);
  const bytes = frame(segment, flags, HEADER_BYTES + (hasMask ? MASK_BYTES : 0), fragment?.data ?? NO_DATA);
  bytes.writeUInt32BE(sequence, 8);
  bytes.writeUInt32BE(ack, 12);
  bytes.writeUInt32BE(fragment?.ttlMs ?? 0, 16);
  bytes.writeUInt32BE(consumed, 20);
  bytes.writeUInt32BE(oldest, 24);
  bytes.writeUInt32BE(fragment?.first ?? 0, 28);
  bytes.writeUInt16BE(fragment?.count ?? 0, 32);
  for (const each of early) {
    const bit = distance(each, ack) - MASK_START;
    const at = HEADER_BYTES + (bit >> 3);
    bytes.writeUInt8(bytes.readUInt8(at) | (0x80 >> (bit & 7)), at);
  }
  return bytes;
}

export function decodeSegment(bytes: Buffer): Segment {
  if (bytes.length < SYN_HEADER_BYTES) throw malformed("it is shorter than a header");
  const flags = bytes.readUInt8(0);
  if ((flags & VERSION_MASK) !== VERSION) throw malformed("its version is not 1");
  const ends = { source: bytes.readUInt16BE(2), destination: bytes.readUInt16BE(4) };
  if (flags & Flag.reset) return { kind: "reset", ...ends };

  const headerBytes = bytes.readUInt8(1) * 2;
  const least = flags & Flag.syn ? SYN_HEADER_BYTES : HEADER_BYTES;
  if (headerBytes < least || headerBytes + bytes.readUInt16BE(6) !== bytes.length) {
    throw malformed("its length differs from what its header says");
  }
  const sequence = bytes.readUInt32BE(8);
  const ack = bytes.readUInt32BE(12);
  const data = bytes.subarray(headerBytes);
  if (flags & Flag.syn) {
    const terms = decodeTerms(bytes);
    return { kind: "syn", ...ends, sequence, ack: flags & Flag.ack ? ack : undefined, terms, data };
  }
  if (!(flags & Flag.ack)) throw malformed("it acknowledges nothing");
  return {
    kind: flags & Flag.probe ? "probe" : "regular",
    ...ends,
    sequence,
    ack,
    consumed: bytes.readUInt32BE(20),
    oldest: bytes.readUInt32BE(24),
    early: flags & Flag.eack ? decodeMask(bytes.subarray(HEADER_BYTES, headerBytes), ack) : [],
    fragment: data.length > 0 ? decodeFragment(bytes, sequence, data) : undefined,
  };
}

function decodeTerms(bytes: Buffer): Terms {
  return {
    window: bytes.readUInt16BE(16),
    segmentBytes: bytes.readUInt16BE(18),
    ackDelayMs: bytes.readUInt32BE(20),
    isSimple: (bytes.readUInt16BE(24) & Option.simple) !== 0,
  };
}

function decodeMask(mask: Buffer, ack: number): number[] {
  const early: number[] = [];
  for (let bit = 0; bit < mask.length * 8; bit++) {
    if (mask.readUInt8(bit >> 3) & (0x80 >> (bit & 7))) early.push(addIds(ack, MASK_START + bit));
  }
  return early;
}

function decodeFragment(bytes: Buffer, sequence: number, data: Buffer): Fragment {
  const first = bytes.readUInt32BE(28);
  const count = bytes.readUInt16BE(32);
  if ((sequence - first) >>> 0 >= count) throw malformed("it lies outside its own message");
  return { first, count, ttlMs: bytes.readUInt32BE(16), data };
}

function malformed(reason: string): JoyneryError {
  return new JoyneryError("malformed", `Malformed ARDP segment: ${reason}`);
}
