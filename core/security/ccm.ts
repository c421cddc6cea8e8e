// AES-128-CCM (RFC 3610), built from CBC and ECB because Electron's crypto has no CCM.
import { createCipheriv, timingSafeEqual, type Cipher } from "node:crypto";
import { getOrCreate } from "../base/collections.ts";
import { JoyneryError } from "../base/errors.ts";

const BLOCK = 16;
const HAS_ASSOCIATED_DATA = 0x40;
const LONG_ASSOCIATED_DATA = 0xff00;

export interface CcmParameters {
  readonly key: Uint8Array;
  readonly nonce: Uint8Array;
  readonly associatedData: Uint8Array;
  readonly tagLength: number;
}

/** Setting a cipher up costs more than a short message does, so each key keeps its two. */
class Aes {
  readonly #ecb: Cipher;
  readonly #cbc: Cipher;
  readonly #chained = Buffer.alloc(BLOCK);

  constructor(key: Uint8Array) {
    this.#ecb = createCipheriv("aes-128-ecb", key, Buffer.alloc(0)).setAutoPadding(false);
    this.#cbc = createCipheriv("aes-128-cbc", key, this.#chained).setAutoPadding(false);
  }

  eachBlock(blocks: Buffer): Buffer {
    return this.#ecb.update(blocks);
  }

  /** The result holds until the next call. */
  mac(blocks: Buffer): Buffer {
    // The cipher mixes its last output into the first block. Doing that beforehand starts it afresh.
    mask(blocks, this.#chained);
    const output = this.#cbc.update(blocks);
    // For one block, a loop is faster than `copy`.
    for (let at = 0; at < BLOCK; at++) this.#chained[at] = output[output.length - BLOCK + at] ?? 0;
    return this.#chained;
  }
}

const ciphers = new WeakMap<Uint8Array, Aes>();

const aesFor = ({ key }: CcmParameters): Aes => getOrCreate(ciphers, key, () => new Aes(key));

/** Returns the ciphertext followed by the tag. */
export function ccmEncrypt(parameters: CcmParameters, plaintext: Uint8Array): Buffer {
  const mac = authenticate(parameters, plaintext);
  const output = keyStream(parameters, plaintext.length);
  mask(output, plaintext);
  mask(output, mac, plaintext.length);
  return output.subarray(0, plaintext.length + parameters.tagLength);
}

/** Undefined if anything was altered, or the key is wrong. */
export function ccmDecrypt(parameters: CcmParameters, sealed: Uint8Array): Buffer | undefined {
  const length = sealed.length - parameters.tagLength;
  if (length < 0 || length > maxLength(parameters)) return undefined;
  const output = keyStream(parameters, length);
  mask(output, sealed);
  const plaintext = output.subarray(0, length);
  const mac = authenticate(parameters, plaintext).subarray(0, parameters.tagLength);
  return timingSafeEqual(output.subarray(length, sealed.length), mac) ? plaintext : undefined;
}

const lengthFieldSize = ({ nonce }: CcmParameters): number => BLOCK - 1 - nonce.length;
const maxLength = (parameters: CcmParameters): number => 256 ** lengthFieldSize(parameters) - 1;
const padded = (length: number): number => Math.ceil(length / BLOCK) * BLOCK;

function mask(target: Uint8Array, bytes: Uint8Array, from = 0): void {
  for (let at = 0; at < bytes.length; at++) target[from + at] = (target[from + at] ?? 0) ^ (bytes[at] ?? 0);
}

/** Flags, the nonce, and a count in the bytes that are left. */
function writeBlock(
  target: Buffer,
  at: number,
  parameters: CcmParameters,
  flags: number,
  count: number,
): void {
  const size = lengthFieldSize(parameters);
  target[at] = flags | (size - 1);
  target.set(parameters.nonce, at + 1);
  target.writeUIntBE(count, at + BLOCK - size, size);
}

function authenticate(parameters: CcmParameters, plaintext: Uint8Array): Buffer {
  const { associatedData, tagLength } = parameters;
  if (plaintext.length > maxLength(parameters)) {
    throw new JoyneryError("too-large", `An encrypted body can hold at most ${maxLength(parameters)} bytes`);
  }
  const size = associatedData.length;
  const sizeField =
    size < LONG_ASSOCIATED_DATA ? [size >> 8, size] : [0xff, 0xfe, 0, size >> 16, size >> 8, size];
  const textAt = BLOCK + padded(sizeField.length + size);
  // Unlike `alloc`, this takes from the pool.
  const input = Buffer.allocUnsafe(textAt + padded(plaintext.length)).fill(0);
  writeBlock(input, 0, parameters, HAS_ASSOCIATED_DATA | ((tagLength - 2) << 2), plaintext.length);
  input.set(sizeField, BLOCK);
  input.set(associatedData, BLOCK + sizeField.length);
  input.set(plaintext, textAt);
  return aesFor(parameters).mac(input);
}

/** What masks a text of this length, from counter 1 on, and right after it what masks the tag, from counter 0. */
function keyStream(parameters: CcmParameters, length: number): Buffer {
  const tagAt = padded(length);
  const counters = Buffer.allocUnsafe(tagAt + BLOCK);
  for (let at = 0; at < tagAt; at += BLOCK) writeBlock(counters, at, parameters, 0, at / BLOCK + 1);
  writeBlock(counters, tagAt, parameters, 0, 0);
  return aesFor(parameters).eachBlock(counters).copyWithin(length, tagAt);
}
