import { randomBytes } from "node:crypto";
import { withBody, type Message, type Seal } from "../wire/message.ts";
import { ccmDecrypt, ccmEncrypt } from "./ccm.ts";

/** The sender's part in making the key. It starts the nonce, so the two directions never share one. */
export const KeyRole = { group: 0, initiator: 1, responder: 2 } as const;

export interface MessageKey {
  readonly key: Uint8Array;
  readonly role: number;
  readonly authVersion: number;
}

const LONG_FORMAT_VERSION = 3;
const SHORT_FORMAT = { tagLength: 8, randomLength: 0, nonceLength: 11 };
const LONG_FORMAT = { tagLength: 16, randomLength: 8, nonceLength: 13 };

/** Signals without a destination go to peers of any version, so they keep the short format. */
function formatOf({ role, authVersion }: MessageKey) {
  return role !== KeyRole.group && authVersion >= LONG_FORMAT_VERSION ? LONG_FORMAT : SHORT_FORMAT;
}

function parameters(key: MessageKey, header: Buffer, serial: number, random: Buffer) {
  const { tagLength, nonceLength } = formatOf(key);
  const nonce = Buffer.allocUnsafe(nonceLength).fill(0);
  nonce[0] = key.role;
  nonce.writeUInt32BE(serial, 1);
  nonce.set(random, 5);
  return { key: key.key, nonce, associatedData: header, tagLength };
}

let randomPool: Buffer = Buffer.alloc(0);

/** Each call to the system's generator costs about as much as encrypting a short message. */
function takeRandom(length: number): Buffer {
  if (randomPool.length < length) randomPool = randomBytes(4096);
  const taken = randomPool.subarray(0, length);
  randomPool = randomPool.subarray(length);
  return taken;
}

export function sealWith(key: MessageKey, drawRandom = takeRandom): Seal {
  const { tagLength, randomLength } = formatOf(key);
  return {
    overhead: tagLength + randomLength,
    encrypt(header, body, serial) {
      const random = drawRandom(randomLength);
      return Buffer.concat([ccmEncrypt(parameters(key, header, serial, random), body), random]);
    },
  };
}

/** The message with its body decrypted, or undefined. `key.role` is that of the sender. */
export function unseal(key: MessageKey, message: Message): Message | undefined {
  const randomAt = message.body.length - formatOf(key).randomLength;
  if (randomAt < 0) return undefined;
  const sent = message.bytes.subarray(0, message.bytes.length - message.body.length);
  const header = message.expansion ? Buffer.concat([sent, message.expansion]) : sent;
  const random = message.body.subarray(randomAt);
  const body = ccmDecrypt(
    parameters(key, header, message.serial, random),
    message.body.subarray(0, randomAt),
  );
  return body && withBody(message, body);
}
