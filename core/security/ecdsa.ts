// ECDHE_ECDSA's proof: a signature of the verifier, and who made it. The verifier is signed as it is, unhashed.
import type { KeyObject } from "node:crypto";
import { p256 } from "@noble/curves/nist.js";
import { variant, type Variant } from "../wire/values.ts";
import { readChain, type Presented, type Signer } from "./certificates.ts";
import { OLD_PAIR_BYTES, OLD_POINT_BYTES, oldEncoding, oldPair, readOldPair } from "./public-keys.ts";

const X509_VERSION = 3;
const ECDSA_SHA256 = 0;
const DER = 0;
const NUMBER_BYTES = 32;
const UNCOMPRESSED = Buffer.of(4);
const UNHASHED = { prehash: false, lowS: false };

/** Version 2 sends a record of its own: a zero word, the key, the verifier and the signature. */
const OLD_KEY_AT = 4;
const OLD_SIGNATURE_AT = OLD_KEY_AT + OLD_POINT_BYTES + NUMBER_BYTES;

export interface SignedProof {
  /** How versions 2 and 3 feed it to the conversation hash. */
  readonly hashed: readonly Uint8Array[];
}

export function signVerifier(
  verifier: Buffer,
  { privateKey, chain }: Signer,
  authVersion: number,
): SignedProof & { wire: Variant } {
  const signature = Buffer.from(p256.sign(verifier, partOf(privateKey, "d"), UNHASHED));
  const r = signature.subarray(0, NUMBER_BYTES);
  const s = signature.subarray(NUMBER_BYTES);
  if (authVersion < X509_VERSION) {
    const key = oldEncoding(p256.Point.fromBytes(pointOf(privateKey)));
    const record = Buffer.concat([Buffer.alloc(OLD_KEY_AT), key, verifier, oldPair([r, s])]);
    return { wire: variant("a(ay)", [[record]]), hashed: [record] };
  }
  const certificates = chain.map(({ raw }): [Buffer] => [raw]);
  const signed = variant("(yv)", [ECDSA_SHA256, variant("(ayay)", [r, s])]);
  return {
    wire: variant("(vyv)", [signed, DER, variant("a(ay)", certificates)]),
    hashed: [r, s, Buffer.of(DER), ...certificates.flat()],
  };
}

/** Undefined unless the peer has signed this verifier with the key that it presents. */
export function checkSignedVerifier(
  verifier: Buffer,
  wire: Variant,
  authVersion: number,
): (SignedProof & { presented: Presented }) | undefined {
  const proof = authVersion < X509_VERSION ? readOldProof(wire) : readProof(wire);
  if (proof?.signature.length !== 2 * NUMBER_BYTES) return undefined;
  return p256.verify(proof.signature, verifier, proof.key, UNHASHED) ? proof : undefined;
}

function readProof(wire: Variant) {
  const [signed, encoding = DER, listed] = wire.as("(vyv)") ?? [];
  const [algorithm, numbers] = signed?.as("(yv)") ?? [];
  const signature = numbers?.as("(ayay)");
  const certificates = listed?.as("a(ay)")?.map(([bytes]) => bytes);
  if (algorithm !== ECDSA_SHA256 || !signature || !certificates) return undefined;
  const presented = readChain(certificates, "ECDHE_ECDSA");
  return {
    signature: Buffer.concat(signature),
    key: pointOf(presented[0].publicKey),
    presented,
    hashed: [...signature, Buffer.of(encoding), ...certificates],
  };
}

/** The records after the first are certificates in a format that 15.04 dropped. Only the key counts here. */
function readOldProof(wire: Variant) {
  const records = wire.as("a(ay)")?.map(([bytes]) => bytes) ?? [];
  const [first] = records;
  if (first?.length !== OLD_SIGNATURE_AT + OLD_PAIR_BYTES) return undefined;
  const key = Buffer.concat([UNCOMPRESSED, ...readOldPair(first.subarray(OLD_KEY_AT))]);
  const signature = Buffer.concat(readOldPair(first.subarray(OLD_SIGNATURE_AT)));
  return { signature, key, presented: key, hashed: records };
}

const partOf = (key: KeyObject, part: "d" | "x" | "y"): Buffer =>
  Buffer.from(key.export({ format: "jwk" })[part] ?? "", "base64url");

const pointOf = (key: KeyObject): Buffer => Buffer.concat([UNCOMPRESSED, partOf(key, "x"), partOf(key, "y")]);
