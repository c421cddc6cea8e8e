// IP, TCP and UDP headers for what was recorded above them.
import type { SocketAddress } from "../net/network.ts";
import { familyOf, ipToBytes } from "../wire/ip-address.ts";

const HOP_BY_HOP = 0;
const TCP = 6;
const UDP = 17;
const TcpFlag = { fin: 0x01, push: 0x08, ack: 0x10 };
const JUMBO_OPTION = 0xc2;
const MAX_LENGTH = 0xffff;

export interface Payload {
  readonly from: SocketAddress;
  readonly to: SocketAddress;
  /** The start of it. */
  readonly bytes: Buffer;
  readonly size: number;
  readonly hopLimit: number;
}

export function udpFrame(payload: Payload): Buffer {
  const header = withPorts(8, payload);
  header.writeUInt16BE(header.length + payload.size, 4);
  return frame(UDP, header, 6, payload);
}

/** Numbers the segments as they are framed, so a stream has no gap wherever the recording starts. */
export class TcpFramer {
  readonly #sequences = new Map<string, number>();

  /** An empty payload closes the stream. */
  frame(payload: Payload): Buffer {
    const [from, to] = [payload.from, payload.to].map(({ address, port }) => `${address} ${port}`);
    const sequence = this.#sequences.get(`${from} ${to}`) ?? 1;
    this.#sequences.set(`${from} ${to}`, (sequence + (payload.size || 1)) >>> 0);
    const header = withPorts(20, payload);
    header.writeUInt32BE(sequence, 4);
    header.writeUInt32BE(this.#sequences.get(`${to} ${from}`) ?? 1, 8);
    header.writeUInt8((header.length / 4) << 4, 12);
    header.writeUInt8(TcpFlag.ack | (payload.size ? TcpFlag.push : TcpFlag.fin), 13);
    header.writeUInt16BE(MAX_LENGTH, 14); // window
    return frame(TCP, header, 16, payload);
  }
}

function withPorts(length: number, { from, to }: Payload): Buffer {
  const header = Buffer.alloc(length);
  header.writeUInt16BE(from.port, 0);
  header.writeUInt16BE(to.port, 2);
  return header;
}

function frame(protocol: number, header: Buffer, checksumAt: number, payload: Payload): Buffer {
  const addresses = Buffer.concat([payload.from, payload.to].map(({ address }) => ipToBytes(address)));
  const length = header.length + payload.size;
  header.writeUInt16BE(checksum([addresses, header, payload.bytes], protocol + length), checksumAt);
  const ipHeader = familyOf(payload.to.address) === 4 ? ipv4Header : ipv6Header;
  return Buffer.concat([ipHeader(protocol, addresses, length, payload.hopLimit), header, payload.bytes]);
}

function ipv4Header(protocol: number, addresses: Buffer, length: number, hopLimit: number): Buffer {
  const header = Buffer.concat([
    Buffer.from([0x45, 0, 0, 0, 0, 0, 0, 0, hopLimit, protocol, 0, 0]),
    addresses,
  ]);
  // A message can be longer than a packet. Wireshark reads 0 as "all of the frame", as for segmentation offload.
  if (header.length + length <= MAX_LENGTH) header.writeUInt16BE(header.length + length, 2);
  header.writeUInt16BE(checksum([header]), 10);
  return header;
}

function ipv6Header(protocol: number, addresses: Buffer, length: number, hopLimit: number): Buffer {
  const start = (next: number, size: number): Buffer =>
    Buffer.from([0x60, 0, 0, 0, size >> 8, size & 0xff, next, hopLimit, ...addresses]);
  if (length <= MAX_LENGTH) return start(protocol, length);
  // A jumbogram (RFC 2675).
  const option = Buffer.from([protocol, 0, JUMBO_OPTION, 4, 0, 0, 0, 0]);
  option.writeUInt32BE(option.length + length, 4);
  return Buffer.concat([start(HOP_BY_HOP, 0), option]);
}

/** RFC 1071. Only the last part may have an odd length. */
function checksum(parts: readonly Buffer[], sum = 0): number {
  for (const part of parts) {
    part.forEach((byte, at) => {
      sum += at % 2 ? byte : byte << 8;
    });
  }
  return 0xffff - (sum % 0xffff);
}
