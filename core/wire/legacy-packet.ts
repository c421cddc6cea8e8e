import { JoyneryError } from "../base/errors.ts";
import { familyOf, ipFromBytes, ipToBytes, type Family } from "./ip-address.ts";
import { Transport, type IpTransport } from "./session-options.ts";

/** A packet of the name service that preceded mDNS. */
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
  /** All are of one transport, and each of another family. Version 0 knows only TCP. */
  endpoints: Endpoint[];
}

export interface Endpoint {
  transport: IpTransport;
  address: string;
  port: number;
}

const KIND_MASK = 0xc0;
const WHO_HAS = 0x80;
const IS_AT = 0x40;
const HAS_GUID = 0x20;
const V0 = { tcp: 0x08, udp: 0x04, ipv6: 0x02, ipv4: 0x01 };
const V1 = { tcp4: 0x08, udp4: 0x04, tcp6: 0x02, udp6: 0x01 };
/** Newer routers mark their packets by claiming an endpoint kind that older ones never offer. */
const SUPERSEDED = { whoHas: V0.udp, isAtV0: V0.udp, isAtV1: V1.tcp6 };
/** In the order in which they follow each other. */
const V1_SLOTS = [
  { flag: V1.tcp4, transport: "tcp", family: 4 },
  { flag: V1.udp4, transport: "udp", family: 4 },
  { flag: V1.tcp6, transport: "tcp", family: 6 },
  { flag: V1.udp6, transport: "udp", family: 6 },
] as const;
const ADDRESS_BYTES = { 4: 4, 6: 16 };
const SUPERSEDED_ENDPOINT: Endpoint = { transport: "tcp", address: "::", port: 0 };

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

function encodeIsAt(answer: IsAt, version: number): number[] {
  const { names, guid } = answer;
  const { kinds, bytes } = version === 0 ? encodeEndpointsV0(answer) : encodeEndpointsV1(answer);
  const texts = [...(guid ? [guid] : []), ...names].flatMap(encodeText);
  return [IS_AT | (guid ? HAS_GUID : 0) | kinds, names.length, ...bytes, ...texts];
}

function encodeEndpointsV0({ endpoints, superseded }: IsAt): { kinds: number; bytes: number[] } {
  const [ipv4, ipv6] = [4, 6].map((family) => endpoints.find(({ address }) => familyOf(address) === family));
  const addresses = [ipv4, ipv6].flatMap((each) => (each ? [...ipToBytes(each.address)] : []));
  return {
    kinds: V0.tcp | (ipv4 ? V0.ipv4 : 0) | (ipv6 ? V0.ipv6 : 0) | (superseded ? SUPERSEDED.isAtV0 : 0),
    bytes: [...encodeUint16(endpoints[0]?.port ?? 0), ...addresses],
  };
}

function encodeEndpointsV1({ endpoints, superseded }: IsAt): { kinds: number; bytes: number[] } {
  const all = superseded ? [...endpoints, SUPERSEDED_ENDPOINT] : endpoints;
  const bytes = encodeUint16(Transport[endpoints[0]?.transport ?? "tcp"]);
  let kinds = 0;
  for (const { flag, transport, family } of V1_SLOTS) {
    const endpoint = all.find((each) => each.transport === transport && familyOf(each.address) === family);
    if (!endpoint) continue;
    kinds |= flag;
    bytes.push(...ipToBytes(endpoint.address), ...encodeUint16(endpoint.port));
  }
  return { kinds, bytes };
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
  const endpoints = version === 0 ? decodeEndpointsV0(cursor, flags) : decodeEndpointsV1(cursor, flags);
  const [guid] = cursor.texts(flags & HAS_GUID ? 1 : 0);
  const superseded = (flags & (version === 0 ? SUPERSEDED.isAtV0 : SUPERSEDED.isAtV1)) !== 0;
  return {
    names: cursor.texts(count),
    superseded,
    guid,
    endpoints: endpoints.filter(({ port }) => port !== 0),
  };
}

function decodeEndpointsV0(cursor: Cursor, flags: number): Endpoint[] {
  const port = cursor.uint16();
  const addresses = [flags & V0.ipv4 && cursor.address(4), flags & V0.ipv6 && cursor.address(6)];
  return addresses.flatMap((address) =>
    address && flags & V0.tcp ? { transport: "tcp", address, port } : [],
  );
}

/** The reference lists the endpoints of both transports. The mask says which of them the names are on. */
function decodeEndpointsV1(cursor: Cursor, flags: number): Endpoint[] {
  const mask = cursor.uint16();
  return V1_SLOTS.filter(({ flag }) => flags & flag)
    .map(({ transport, family }) => ({ transport, address: cursor.address(family), port: cursor.uint16() }))
    .filter(({ transport }) => Transport[transport] === mask);
}

function malformed(reason: string): JoyneryError {
  return new JoyneryError("malformed", `Malformed name service packet: ${reason}`);
}

class Cursor {
  #at = 0;

  constructor(private readonly bytes: Buffer) {}

  take(size: number): Buffer {
    if (this.#at + size > this.bytes.length) throw malformed("it ends too early");
    const from = this.#at;
    this.#at += size;
    return this.bytes.subarray(from, this.#at);
  }

  byte(): number {
    return this.take(1).readUInt8();
  }

  uint16(): number {
    return this.take(2).readUInt16BE();
  }

  address(family: Family): string {
    return ipFromBytes(this.take(ADDRESS_BYTES[family]));
  }

  texts(count: number): string[] {
    return Array.from({ length: count }, () => this.take(this.byte()).toString());
  }
}
