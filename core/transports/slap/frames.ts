// SLAP on the wire: a header, a payload and a checksum, escaped and set between two boundary bytes.

const MAX_PAYLOAD_BYTES = 0xffff;

const BOUNDARY = 0xc0;
const ESCAPE = 0xdb;
const ESCAPED_BOUNDARY = 0xdc;
const ESCAPED_ESCAPE = 0xdd;
const HEADER_BYTES = 4;
const CHECKSUM_BYTES = 2;
const TYPES = { data: 0, control: 14, ack: 15 } as const;

const PLAIN_WORDS = ["CONN", "ACPT", "DISC", "DRSP"] as const;
const WORDS_WITH_TERMS = ["NEGO", "NRSP"] as const;

/** What one side can do, or what both have agreed on. */
export interface Terms {
  readonly payloadBytes: number;
  /** How many frames may be unacknowledged: 1, 2, 4 or 8. */
  readonly window: number;
  readonly version: number;
}

/** `ack` is the sequence number that the frame's sender expects next. */
export type Frame =
  | { readonly kind: "data"; readonly sequence: number; readonly ack: number; readonly payload: Buffer }
  | { readonly kind: "ack"; readonly ack: number }
  | { readonly kind: (typeof PLAIN_WORDS)[number] }
  | { readonly kind: (typeof WORDS_WITH_TERMS)[number]; readonly terms: Terms };

export function encodeFrame(frame: Frame): Buffer {
  const [numbers, type, payload] = partsOf(frame);
  const content = Buffer.concat([Buffer.of(numbers, type, payload.length >> 8, payload.length), payload]);
  const escaped = [...content, ...checksum(content)].flatMap((byte) => {
    if (byte === BOUNDARY) return [ESCAPE, ESCAPED_BOUNDARY];
    return byte === ESCAPE ? [ESCAPE, ESCAPED_ESCAPE] : byte;
  });
  return Buffer.from([BOUNDARY, ...escaped, BOUNDARY]);
}

function partsOf(frame: Frame): [numbers: number, type: number, payload: Buffer] {
  if (frame.kind === "data") return [(frame.sequence << 4) | frame.ack, TYPES.data, frame.payload];
  if (frame.kind === "ack") return [frame.ack, TYPES.ack, Buffer.alloc(0)];
  const word = Buffer.from(frame.kind);
  if (!("terms" in frame)) return [0, TYPES.control, word];
  const { payloadBytes, window, version } = frame.terms;
  const terms = Buffer.of(payloadBytes >> 8, payloadBytes, (version << 2) | Math.log2(window));
  return [0, TYPES.control, Buffer.concat([word, terms])];
}

/** CRC-16/MCRF4XX, low byte first, and each byte with its bits in reverse. */
function checksum(bytes: Buffer): Buffer {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0x8408 : crc >> 1;
  }
  let reversed = 0;
  for (let bit = 0; bit < 16; bit++) reversed = (reversed << 1) | ((crc >> bit) & 1);
  return Buffer.of(reversed >> 8, reversed);
}

/** Finds the frames in a stream. Whatever is damaged is dropped, as its sender will repeat it. */
export class FrameReader {
  readonly #content = Buffer.alloc(HEADER_BYTES + MAX_PAYLOAD_BYTES + CHECKSUM_BYTES);
  #length = 0;
  #isEscaped = false;

  read(bytes: Buffer): Frame[] {
    const frames: Frame[] = [];
    for (const byte of bytes) {
      if (byte === BOUNDARY) {
        const frame = decodeFrame(this.#content.subarray(0, this.#length));
        if (frame) frames.push(frame);
        this.#length = 0;
      } else if (byte !== ESCAPE && this.#length < this.#content.length) {
        const unescaped = byte === ESCAPED_BOUNDARY ? BOUNDARY : ESCAPE;
        this.#content[this.#length++] = this.#isEscaped ? unescaped : byte;
      }
      this.#isEscaped = byte === ESCAPE;
    }
    return frames;
  }
}

function decodeFrame(bytes: Buffer): Frame | undefined {
  if (bytes.length < HEADER_BYTES + CHECKSUM_BYTES) return undefined;
  const content = bytes.subarray(0, -CHECKSUM_BYTES);
  const payload = content.subarray(HEADER_BYTES);
  if (content.readUInt16BE(2) !== payload.length) return undefined;
  if (!checksum(content).equals(bytes.subarray(content.length))) return undefined;
  const sequence = content.readUInt8(0) >> 4;
  const ack = content.readUInt8(0) & 0xf;
  switch (content.readUInt8(1) & 0xf) {
    case TYPES.data:
      return { kind: "data", sequence, ack, payload: Buffer.from(payload) };
    case TYPES.ack:
      return { kind: "ack", ack };
    case TYPES.control:
      return decodeControl(payload);
    default:
      return undefined;
  }
}

function decodeControl(payload: Buffer): Frame | undefined {
  const isWord = (word: string): boolean => payload.toString("latin1", 0, 4) === word;
  const plain = PLAIN_WORDS.find(isWord);
  const kind = WORDS_WITH_TERMS.find(isWord);
  if (plain) return { kind: plain };
  if (!kind || payload.length < 7 || payload.readUInt16BE(4) === 0) return undefined;
  const last = payload.readUInt8(6);
  return {
    kind,
    terms: { payloadBytes: payload.readUInt16BE(4), window: 1 << (last & 3), version: last >> 2 },
  };
}
