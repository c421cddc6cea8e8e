import { JoyneryError } from "../base/errors.ts";
import { Transport } from "./session-options.ts";

/** A packet of the name service that preceded mDNS. Only its IPv4 TCP endpoints are kept. */
export interface LegacyPacket {
  version: 0 | 1;
  /** Seconds for which the answers hold. 0 withdraws them. */
  ttl: number;
  questions: WhoHas[];
  answers: IsAt[];
}

export interface WhoHas {
  names: string[];
  /** The sender also speaks a newer protocol, so a receiver that does too may skip this. */
  superseded: boolean;
}

export interface IsAt extends WhoHas {
  guid?: string;
  tcp?: { address: string; port: number };
}

const KIND_MASK = 0xc0;
const WHO_HAS = 0x80;
const IS_AT = 0x40;
const HAS_GUID = 0x20;
const V0 = { tcp: 0x08, udp: 0x04, ipv6: 0x02, ipv4: 0x01 };
const V1 = { tcp4: 0x08, udp4: 0x04, tcp6: 0x02, udp6: 0x01 };
/** Newer routers mark their packets by claiming an endpoint kind that older ones never offer. */
const SUPERSEDED = { whoHas: V0.udp, isAtV0: V0.udp, isAtV1: V1.tcp6 };
const IPV4_ENDPOINT_BYTES = 6;
const IPV6_ENDPOINT_BYTES = 18;

export function encodeLegacyPacket({ version, ttl, questions, answers }: LegacyPacket): Buffer {
  return Buffer.from([
    ...[version * 0x11, questions.length, answers.length, ttl],
    ...questions.flatMap((question) => encodeWhoHas(question, version)),
    ...answers.flatMap((answer) => encodeIsAt(answer, version)),
  ]);
}

const encodeText = (text: string): number[] => [Buffer.byteLength(text), ...Buffer.from(text)];
const encodeUint16 = (value: number): number[] => [value >> 8, value & 0xff];

function encodeWhoHas({ names, superseded }: WhoHas, version: number): number[] {
  const flags = (version === 0 ? V0.tcp | V0.ipv4 : 0) | (superseded ? SUPERSEDED.whoHas : 0);
  return [WHO_HAS | flags, names.length, ...names.flatMap(encodeText)];
}

function encodeIsAt({ names, superseded, guid, tcp }: IsAt, version: number): number[] {
  const flags = IS_AT | (guid ? HAS_GUID : 0);
  const address = tcp?.address.split(".").map(Number) ?? [];
  const port = encodeUint16(tcp?.port ?? 0);
  const texts = [...(guid ? [guid] : []), ...names].flatMap(encodeText);
  if (version === 0) {
    const kinds = (tcp ? V0.tcp | V0.ipv4 : 0) | (superseded ? SUPERSEDED.isAtV0 : 0);
    return [flags | kinds, names.length, ...port, ...address, ...texts];
  }
  return [
    flags | (tcp ? V1.tcp4 : 0) | (superseded ? SUPERSEDED.isAtV1 : 0),
    names.length,
    ...encodeUint16(Transport.tcp),
    ...(tcp ? [...address, ...port] : []),
    ...(superseded ? Buffer.alloc(IPV6_ENDPOINT_BYTES) : []),
    ...texts,
  ];
}

export function decodeLegacyPacket(bytes: Buffer): LegacyPacket {
  const cursor = new Cursor(bytes);
  const version = cursor.byte() & 0x0f;
  if (version !== 0 && version !== 1) throw malformed(`its version is ${version}`);
  const questionCount = cursor.byte();
  const answerCount = cursor.byte();
  const ttl = cursor.byte();
  const questions = Array.from({ length: questionCount }, () => decodeWhoHas(cursor));
  const answers = Array.from({ length: answerCount }, () => decodeIsAt(cursor, version));
  return { version, ttl, questions, answers };
}

function decodeWhoHas(cursor: Cursor): WhoHas {
  const flags = cursor.byte();
  if ((flags & KIND_MASK) !== WHO_HAS) throw malformed("a question is not a WHO-HAS");
  return { names: cursor.texts(cursor.byte()), superseded: (flags & SUPERSEDED.whoHas) !== 0 };
}

function decodeIsAt(cursor: Cursor, version: number): IsAt {
  const flags = cursor.byte();
  if ((flags & KIND_MASK) !== IS_AT) throw malformed("an answer is not an IS-AT");
  const count = cursor.byte();
  const tcp = version === 0 ? decodeEndpointV0(cursor, flags) : decodeEndpointsV1(cursor, flags);
  const [guid] = cursor.texts(flags & HAS_GUID ? 1 : 0);
  const superseded = (flags & (version === 0 ? SUPERSEDED.isAtV0 : SUPERSEDED.isAtV1)) !== 0;
  return { names: cursor.texts(count), superseded, guid, tcp };
}

function decodeEndpointV0(cursor: Cursor, flags: number): IsAt["tcp"] {
  const port = cursor.take(2).readUInt16BE();
  const address = flags & V0.ipv4 ? cursor.take(4).join(".") : undefined;
  if (flags & V0.ipv6) cursor.take(16);
  return address && flags & V0.tcp ? { address, port } : undefined;
}

function decodeEndpointsV1(cursor: Cursor, flags: number): IsAt["tcp"] {
  const isTcp = cursor.take(2).readUInt16BE() === Transport.tcp;
  const tcp =
    flags & V1.tcp4 ? { address: cursor.take(4).join("."), port: cursor.take(2).readUInt16BE() } : undefined;
  if (flags & V1.udp4) cursor.take(IPV4_ENDPOINT_BYTES);
  if (flags & V1.tcp6) cursor.take(IPV6_ENDPOINT_BYTES);
  if (flags & V1.udp6) cursor.take(IPV6_ENDPOINT_BYTES);
  return isTcp ? tcp : undefined;
}

function malformed(reason: string): JoyneryError {
  return new JoyneryError("malformed", `Malformed name service packet: ${reason}`);
}

class Cursor {
  #at = 0;

  constructor(private readonly bytes: Buffer) {}

  take(size: number): Buffer {
    if (this.#at + size > this.bytes.length) throw malformed("it ends too early");
    return this.bytes.subarray(this.#at, (this.#at += size));
  }

  byte(): number {
    return this.take(1).readUInt8();
  }

  texts(count: number): string[] {
    return Array.from({ length: count }, () => this.take(this.byte()).toString());
  }
}
