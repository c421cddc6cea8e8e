import { createHash, createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import { ccmEncrypt } from "./ccm.ts";

const MASTER_SECRET_BYTES = 48;
const NONCE_BYTES = 28;
export const KEY_BYTES = 16;
export const SHORT_VERIFIER_BYTES = 12;
const CCM_NONCE_BYTES = 11;

type Bytes = Uint8Array | string;

export function digest(algorithm: "sha1" | "sha256", ...parts: Bytes[]): Buffer {
  return parts.reduce((hash, part) => hash.update(part), createHash(algorithm)).digest();
}

/** AllJoyn's pseudorandom function. It resembles that of TLS, but chains its blocks differently. */
export function prf(secret: Uint8Array, label: string, seed: readonly Bytes[], length: number): Buffer {
  const blocks: Buffer[] = [];
  while (blocks.length * 32 < length) {
    const parts = [blocks.at(-1) ?? "", label, ...seed];
    blocks.push(parts.reduce((hmac, part) => hmac.update(part), createHmac("sha256", secret)).digest());
  }
  return Buffer.concat(blocks, length);
}

/** What small devices of 2014 used instead, having AES but no hash. Each block is the tag of an empty message. */
export function ccmPrf(secret: Bytes, label: string, seed: readonly Bytes[], length: number): Buffer {
  const input = Buffer.concat([secret, ...seed, label].map((part) => Buffer.from(part)));
  const key = input.subarray(0, KEY_BYTES);
  const associatedData = input.subarray(KEY_BYTES);
  const blocks = Array.from({ length: Math.ceil(length / KEY_BYTES) }, (_, counter) => {
    const nonce = Buffer.alloc(CCM_NONCE_BYTES);
    nonce.writeUInt32LE(counter);
    return ccmEncrypt({ key, nonce, associatedData, tagLength: KEY_BYTES }, Buffer.alloc(0));
  });
  return Buffer.concat(blocks, length);
}

export function masterSecretOf(premaster: Uint8Array, seed: readonly Bytes[] = []): Buffer {
  return prf(premaster, "master secret", seed, MASTER_SECRET_BYTES);
}

export const upperHex = (bytes: Buffer): string => bytes.toString("hex").toUpperCase();

export const randomNonce = (): string => upperHex(randomBytes(NONCE_BYTES));

/** The nonces count as the text that was sent, not as the bytes that it spells. */
export function sessionKeyOf(
  masterSecret: Uint8Array,
  nonces: [initiator: string, responder: string],
  keyVersion: number,
) {
  const derive = keyVersion === 0 ? prf : ccmPrf;
  const bytes = derive(masterSecret, "session key", nonces, KEY_BYTES + SHORT_VERIFIER_BYTES);
  return { key: bytes.subarray(0, KEY_BYTES), verifier: upperHex(bytes.subarray(KEY_BYTES)) };
}

/** How SRP and RSA prove the master secret, and that both sides saw the same texts. */
export function verifierOfTexts(masterSecret: Uint8Array, label: string, texts: readonly string[]): string {
  return upperHex(prf(masterSecret, label, [digest("sha1", ...texts)], SHORT_VERIFIER_BYTES));
}

export const isNonce = (text: string): boolean =>
  text.length === 2 * NONCE_BYTES && /^[0-9a-f]+$/i.test(text);

export function isSameSecret(a: Bytes, b: Bytes): boolean {
  return timingSafeEqual(digest("sha256", a), digest("sha256", b));
}

export const toBigInt = (bytes: Uint8Array): bigint => BigInt(`0x0${Buffer.from(bytes).toString("hex")}`);

/** Big-endian, in as few bytes as hold it unless a length is given. */
export function fromBigInt(value: bigint, length = 0): Buffer {
  const hex = value.toString(16);
  return Buffer.from(hex.padStart(Math.max(length * 2, hex.length + (hex.length % 2)), "0"), "hex");
}
