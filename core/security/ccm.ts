// AES-128-CCM (RFC 3610), built from CBC and CTR because Electron's crypto has no CCM.
import { createCipheriv, timingSafeEqual } from "node:crypto";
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

/** Returns the ciphertext followed by the tag. */
export function ccmEncrypt(parameters: CcmParameters, plaintext: Uint8Array): Buffer {
  const [tag, ciphertext] = counterMode(parameters, authenticate(parameters, plaintext), plaintext);
  return Buffer.concat([ciphertext, tag]);
}

/** Undefined if anything was altered, or the key is wrong. */
export function ccmDecrypt(parameters: CcmParameters, sealed: Uint8Array): Buffer | undefined {
  const length = sealed.length - parameters.tagLength;
  if (length < 0 || length > maxLength(parameters)) return undefined;
  const [tag, plaintext] = counterMode(parameters, sealed.subarray(length), sealed.subarray(0, length));
  return timingSafeEqual(tag, authenticate(parameters, plaintext)) ? plaintext : undefined;
}

const lengthFieldSize = ({ nonce }: CcmParameters): number => BLOCK - 1 - nonce.length;
const maxLength = (parameters: CcmParameters): number => 256 ** lengthFieldSize(parameters) - 1;
const padding = (length: number): Buffer => Buffer.alloc(-length & (BLOCK - 1));

function firstBlock(parameters: CcmParameters, flags: number, count: number): Buffer {
  const size = lengthFieldSize(parameters);
  const block = Buffer.alloc(BLOCK);
  block[0] = flags | (size - 1);
  block.set(parameters.nonce, 1);
  block.writeUIntBE(count, BLOCK - size, size);
  return block;
}

function authenticate(parameters: CcmParameters, plaintext: Uint8Array): Buffer {
  const { key, associatedData, tagLength } = parameters;
  if (plaintext.length > maxLength(parameters)) {
    throw new JoyneryError("too-large", `An encrypted body can hold at most ${maxLength(parameters)} bytes`);
  }
  const size = associatedData.length;
  const sizeField =
    size < LONG_ASSOCIATED_DATA ? [size >> 8, size] : [0xff, 0xfe, 0, size >> 16, size >> 8, size];
  const input = Buffer.concat([
    firstBlock(parameters, HAS_ASSOCIATED_DATA | ((tagLength - 2) << 2), plaintext.length),
    Buffer.from(sizeField),
    associatedData,
    padding(sizeField.length + size),
    plaintext,
    padding(plaintext.length),
  ]);
  const chained = createCipheriv("aes-128-cbc", key, Buffer.alloc(BLOCK)).setAutoPadding(false).update(input);
  return chained.subarray(-BLOCK).subarray(0, tagLength);
}

/** Counter 0 masks the tag, and the counters after it the text. */
function counterMode(
  parameters: CcmParameters,
  tag: Uint8Array,
  text: Uint8Array,
): [tag: Buffer, text: Buffer] {
  const cipher = createCipheriv("aes-128-ctr", parameters.key, firstBlock(parameters, 0, 0));
  const output = cipher.update(Buffer.concat([tag, padding(tag.length), text]));
  return [output.subarray(0, tag.length), output.subarray(BLOCK)];
}
