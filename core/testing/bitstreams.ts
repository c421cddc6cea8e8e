// Compressed streams as far as their framing goes: true headers, with noise for content.
import { createHash } from "node:crypto";
import { hex, uint } from "./wav-bytes.ts";

/** The same bytes for the same seed. */
export const randomBytes = (length: number, seed = 0): Buffer =>
  createHash("shake128", { outputLength: length }).update(String(seed)).digest();

export function frames(header: Buffer, frameBytes: number, paddingBytes = 0, count = 12): Buffer {
  const frame = (seed: number): Buffer[] => [
    header,
    randomBytes(frameBytes - header.length, seed),
    Buffer.alloc(paddingBytes),
  ];
  return Buffer.concat(Array.from({ length: count }, (_, seed) => frame(seed)).flat());
}

export const swapped = (bytes: Buffer): Buffer => Buffer.from(bytes).swap16();

/** Spreads a big-endian stream over words of 14 bits, with their sign extended, as on a DTS CD. */
export function packIn14Bits(bytes: Buffer): Buffer {
  const bits = [...bytes].map((byte) => byte.toString(2).padStart(8, "0")).join("");
  const words = (bits.match(/.{14}/g) ?? []).map((word) => (parseInt(word, 2) << 18) >> 18);
  return Buffer.concat(words.map((word) => uint(word & 0xffff, 2).reverse()));
}

/** Frames of 512 samples in 1,792 bytes, which are 2,048 bytes in words of 14 bits. */
export const DTS_HEADER = hex("7ffe8001 fc3c6ff0 a2c00138");
export const dts = (count = 12): Buffer => frames(DTS_HEADER, 1_792, 0, count);
