// Encrypts under a passphrase. The result is the salt, the nonce, the tag and then the ciphertext.
import { createCipheriv, createDecipheriv, randomBytes, scrypt } from "node:crypto";

const CIPHER = "aes-256-gcm";
const KEY_BYTES = 32;
const SALT_END = 16;
const NONCE_END = SALT_END + 12;
const TAG_END = NONCE_END + 16;
/** One of OWASP's equivalent settings. It takes 32 MiB, which a Raspberry Pi can spare. */
const COST = { N: 2 ** 15, r: 8, p: 3, maxmem: 2 ** 26 };

export async function encrypt(plain: Buffer, passphrase: string): Promise<Buffer> {
  const start = randomBytes(NONCE_END);
  const cipher = createCipheriv(CIPHER, await keyOf(passphrase, start), start.subarray(SALT_END));
  const encrypted = Buffer.concat([cipher.update(plain), cipher.final()]);
  return Buffer.concat([start, cipher.getAuthTag(), encrypted]);
}

/** Undefined if the passphrase does not fit. */
export async function decrypt(sealed: Buffer, passphrase: string): Promise<Buffer | undefined> {
  if (sealed.length < TAG_END) return undefined;
  const key = await keyOf(passphrase, sealed);
  const decipher = createDecipheriv(CIPHER, key, sealed.subarray(SALT_END, NONCE_END));
  decipher.setAuthTag(sealed.subarray(NONCE_END, TAG_END));
  try {
    return Buffer.concat([decipher.update(sealed.subarray(TAG_END)), decipher.final()]);
  } catch {
    return undefined;
  }
}

function keyOf(passphrase: string, sealed: Buffer): Promise<Buffer> {
  // Another computer's keyboard may compose the same letters differently.
  const normalized = passphrase.normalize("NFKC");
  return new Promise((resolve, reject) => {
    scrypt(normalized, sealed.subarray(0, SALT_END), KEY_BYTES, COST, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}
