import { JoyneryError } from "../base/errors.ts";
import { readFields, writeFields, type HeaderFields } from "./header-fields.ts";
import { malformed, unmarshal } from "./reader.ts";
import type { Value } from "./values.ts";
import { Writer } from "./writer.ts";

const MESSAGE_TYPES = ["call", "return", "error", "signal"] as const;
export type MessageType = (typeof MESSAGE_TYPES)[number];

export const Flag = {
  noReply: 0x01,
  /** Set on every ordinary message. */
  noAutoStart: 0x02,
  allowRemote: 0x04,
  sessionless: 0x10,
  globalBroadcast: 0x20,
  compressed: 0x40,
  encrypted: 0x80,
} as const;

export interface Header extends HeaderFields {
  readonly type: MessageType;
  readonly flags: number;
  readonly serial: number;
  readonly littleEndian: boolean;
}

export interface Message extends Header {
  /** The message as it travels. Routers forward these and the handshake hashes them: never re-encode. */
  readonly bytes: Buffer;
  readonly body: Buffer;
  /** For an encrypted message whose header came compressed: what is authenticated after the header's bytes. */
  readonly expansion?: Buffer;
}

/** What a sender decides. The serial is added at the moment of sending, so that serials stay in order. */
export type Draft = Pick<Header, "type"> &
  Partial<Omit<Header, "serial">> & { readonly values?: readonly Value[] };

/** Encrypts a body. The header is authenticated too, and must already count the overhead. */
export interface Seal {
  readonly overhead: number;
  encrypt(header: Buffer, body: Buffer, serial: number): Buffer;
}

export const FIXED_HEADER_BYTES = 16;
const BODY_LENGTH_AT = 4;
const SERIAL_AT = 8;
const FIELDS_LENGTH_AT = 12;
const MAX_FIELDS_BYTES = 65_536;
const MAX_MESSAGE_BYTES = 135_168;
/** A receiver leaves the fixed header out of its count. */
export const MAX_RECEIVED_BYTES = FIXED_HEADER_BYTES + MAX_MESSAGE_BYTES;
const LITTLE_ENDIAN = 0x6c;
const BIG_ENDIAN = 0x42;
const MAJOR_VERSION = 1;

const REQUIRED_FIELDS: Record<MessageType, (keyof Header)[]> = {
  call: ["path", "member"],
  signal: ["path", "interface", "member"],
  return: ["replySerial"],
  error: ["replySerial", "errorName"],
};

export const hasFlag = (header: Header, flag: keyof typeof Flag): boolean =>
  (header.flags & Flag[flag]) !== 0;

export const expectsReply = (header: Header): boolean =>
  header.type === "call" && !hasFlag(header, "noReply");

export const isReply = (header: Header): boolean => header.type === "return" || header.type === "error";

type Unfinished = { -readonly [K in keyof Message]: Message[K] };
const NOTHING: Buffer = Buffer.alloc(0);

/** All messages are made here. With one shape between them, the code that handles them runs far faster. */
function copyOf(from: Pick<Header, "type"> & Partial<Message>): Unfinished {
  return {
    type: from.type,
    flags: from.flags ?? 0,
    serial: from.serial ?? 0,
    littleEndian: from.littleEndian ?? true,
    signature: from.signature ?? "",
    sessionId: from.sessionId ?? 0,
    path: from.path,
    interface: from.interface,
    member: from.member,
    errorName: from.errorName,
    replySerial: from.replySerial,
    destination: from.destination,
    sender: from.sender,
    handles: from.handles,
    timestamp: from.timestamp,
    ttl: from.ttl,
    token: from.token,
    bytes: from.bytes ?? NOTHING,
    body: from.body ?? NOTHING,
    expansion: from.expansion,
  };
}

export function encodeMessage(draft: Draft, serial: number, seal?: Seal, sender = draft.sender): Message {
  const message = copyOf(draft);
  message.serial = serial;
  message.sender = sender;
  message.flags |= Flag.noAutoStart | (seal ? Flag.encrypted : 0);
  return assemble(message, (writer) => writer.values(message.signature, draft.values ?? []), seal);
}

/** The same body under a corrected header. */
export function withFields(message: Message, fields: Partial<Header>): Message {
  return assemble(Object.assign(copyOf(message), fields), (writer) => writer.bytes(message.body));
}

/** Gives a message its decrypted body. Its `bytes` stay as they came. */
export function withBody(message: Message, body: Buffer): Message {
  return Object.assign(copyOf(message), { body });
}

export const withSender = (message: Message, sender: string): Message => withFields(message, { sender });

export const lacksField = (header: Pick<Header, "type"> & Partial<Header>): string | undefined =>
  REQUIRED_FIELDS[header.type].find((name) => header[name] === undefined);

function assemble(message: Unfinished, writeBody: (writer: Writer) => void, seal?: Seal): Message {
  const writer = new Writer(message.littleEndian);
  writeHeader(writer, message);
  const bodyStart = writer.length;
  writeBody(writer);
  const length = writer.length + (seal?.overhead ?? 0);
  if (length > MAX_MESSAGE_BYTES) {
    throw new JoyneryError(
      "too-large",
      `A message of ${length} bytes is over the limit of ${MAX_MESSAGE_BYTES}`,
    );
  }
  writer.setUint32(BODY_LENGTH_AT, length - bodyStart);
  message.bytes = writer.finish();
  if (seal) {
    const head = message.bytes.subarray(0, bodyStart);
    message.bytes = Buffer.concat([
      head,
      seal.encrypt(head, message.bytes.subarray(bodyStart), message.serial),
    ]);
  }
  message.body = message.bytes.subarray(bodyStart);
  return message;
}

function writeHeader(writer: Writer, header: Header): void {
  writer.byte(header.littleEndian ? LITTLE_ENDIAN : BIG_ENDIAN);
  writer.byte(MESSAGE_TYPES.indexOf(header.type) + 1);
  writer.byte(header.flags);
  writer.byte(MAJOR_VERSION);
  writer.uint32(0);
  writer.uint32(header.serial);
  writer.uint32(0);
  writeFields(writer, header);
  writer.setUint32(FIELDS_LENGTH_AT, writer.length - FIXED_HEADER_BYTES);
  writer.align(8);
}

function readFixedHeader(bytes: Buffer) {
  if (bytes.length < FIXED_HEADER_BYTES) throw malformed("it ends too early");
  if (bytes[0] !== LITTLE_ENDIAN && bytes[0] !== BIG_ENDIAN) throw malformed("it has no byte-order mark");
  // The thin library never fills this in, and sends 0.
  if (bytes.readUInt8(3) > MAJOR_VERSION) throw malformed(`its protocol version is ${bytes[3]}`);
  const littleEndian = bytes[0] === LITTLE_ENDIAN;
  const uint32 = (at: number): number => (littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
  const fieldsEnd = FIXED_HEADER_BYTES + uint32(FIELDS_LENGTH_AT);
  const bodyStart = Math.ceil(fieldsEnd / 8) * 8;
  const length = bodyStart + uint32(BODY_LENGTH_AT);
  if (uint32(FIELDS_LENGTH_AT) > MAX_FIELDS_BYTES || length > MAX_RECEIVED_BYTES) {
    throw malformed(`its ${length} bytes are over the limit`);
  }
  return { littleEndian, serial: uint32(SERIAL_AT), fieldsEnd, bodyStart, length };
}

/** The length of the whole message that starts with these (at least 16) bytes. */
export const messageLength = (bytes: Buffer): number => readFixedHeader(bytes).length;

/** Parses the header. The body stays bytes until `readBody`, as a router seldom needs it. */
export function decodeMessage(bytes: Buffer): Message {
  const { littleEndian, serial, fieldsEnd, bodyStart, length } = readFixedHeader(bytes);
  if (length !== bytes.length) throw malformed("its length differs from what its header says");
  const type = MESSAGE_TYPES[bytes.readUInt8(1) - 1];
  if (!type) throw malformed(`its type is ${bytes[1]}`);
  if (serial === 0) throw malformed("its serial is 0");

  const message = copyOf({ type, flags: bytes.readUInt8(2), serial, littleEndian });
  readFields(bytes.subarray(0, fieldsEnd), FIXED_HEADER_BYTES, littleEndian, message);
  if (!hasFlag(message, "compressed")) message.token = undefined;
  const missing = message.token === undefined && lacksField(message);
  if (missing) throw malformed(`a ${type} has no ${missing}`);

  message.bytes = bytes;
  message.body = bytes.subarray(bodyStart);
  return message;
}

export function readBody(message: Message): Value[] {
  return unmarshal(message.signature, message.body, message.littleEndian);
}

/** One line for a log. It leaves the body out. */
export function describeMessage(message: Header): string {
  const subject = message.member ? `${message.interface}.${message.member}` : (message.errorName ?? "");
  const reply = message.replySerial ? ` re #${message.replySerial}` : "";
  const route = `${message.sender} > ${message.destination ?? "*"} session ${message.sessionId}`;
  return `${message.type} #${message.serial}${reply} ${subject}(${message.signature}) ${route}`;
}
