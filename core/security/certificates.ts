import { createPrivateKey, X509Certificate, type KeyObject } from "node:crypto";
import { JoyneryError } from "../base/errors.ts";
import { digest, upperHex } from "./derive.ts";
import { failed, type CertificateMechanism } from "./mechanisms.ts";

const MAX_CHAIN = 8;
const PEM_CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g;

/** Both in PEM. */
export interface Identity {
  readonly privateKey: string;
  /** Our own certificate, followed by any that vouch for it. */
  readonly certificate: string;
}

export interface PeerCertificate {
  /** The SHA-256 of the peer's own certificate, as `AB:CD:…`. */
  readonly fingerprint: string;
  /** Whatever the peer chose to write there. */
  readonly subject: string;
  /**
   * In PEM, the peer's own first. Each is signed by the next, and nothing vouches for the last.
   * Empty for ECDHE_ECDSA before 15.04, which has no X.509: the fingerprint is then that of the key.
   */
  readonly chain: readonly string[];
  /** False if any of the chain has expired or is not yet valid, as with many old devices. */
  readonly isCurrent: boolean;
}

export type Chain = readonly [X509Certificate, ...X509Certificate[]];

/** A chain, or a bare public key. */
export type Presented = Chain | Buffer;

export interface Signer {
  readonly privateKey: KeyObject;
  readonly chain: Chain;
}

export const splitPem = (text: string): string[] => text.match(PEM_CERTIFICATE) ?? [];

const withColons = (hex: string): string => hex.replace(/..(?!$)/g, "$&:");

export const fingerprintOf = (bytes: Uint8Array): string => withColons(upperHex(digest("sha256", bytes)));

/** As people and other tools write one: in either case, with colons, spaces or nothing between the bytes. */
export function parseFingerprint(text: string): string {
  const hex = text.replace(/[\s:]/g, "");
  if (/^[0-9a-f]{64}$/i.test(hex)) return withColons(hex.toUpperCase());
  throw new JoyneryError(
    "invalid-value",
    "A certificate's fingerprint is its SHA-256: 64 hexadecimal digits.",
  );
}

function suits(key: KeyObject, mechanism: CertificateMechanism): boolean {
  return mechanism === "RSA_KEYX"
    ? key.asymmetricKeyType === "rsa"
    : key.asymmetricKeyDetails?.namedCurve === "prime256v1";
}

/**
 * A bad key aborts the process, and throws nothing: in Electron on reading `publicKey`, and in Node on asking for
 * the details of the point at infinity. The legacy object is the one way to look first.
 */
function parseCertificate(encoded: Uint8Array | string): X509Certificate {
  const certificate = new X509Certificate(encoded);
  if (!certificate.toLegacyObject().pubkey) throw failed("The certificate has no RSA or elliptic-curve key.");
  return certificate;
}

export function loadIdentity(identity: Identity, mechanism: CertificateMechanism): Signer {
  const invalid = (problem: string) => new JoyneryError("invalid-value", `Our identity ${problem}.`);
  let privateKey: KeyObject, chain: X509Certificate[];
  try {
    privateKey = createPrivateKey(identity.privateKey);
    chain = splitPem(identity.certificate).map(parseCertificate);
  } catch {
    throw invalid("is not an unencrypted private key and a certificate in PEM");
  }
  const [own, ...issuers] = chain;
  if (!own?.checkPrivateKey(privateKey)) throw invalid("has no certificate for its private key");
  if (!suits(privateKey, mechanism)) throw invalid(`has the wrong kind of key for ${mechanism}`);
  return { privateKey, chain: [own, ...issuers] };
}

/** A peer's certificates, each in DER or PEM. */
export function readChain(encoded: readonly (Uint8Array | string)[], mechanism: CertificateMechanism): Chain {
  if (encoded.length > MAX_CHAIN) throw failed(`The peer sent more than ${MAX_CHAIN} certificates.`);
  let chain: X509Certificate[], isSuited: boolean, isLinked: boolean;
  try {
    chain = encoded.map(parseCertificate);
    isSuited = chain.slice(0, 1).every(({ publicKey }) => suits(publicKey, mechanism));
    isLinked = chain.slice(1).every((issuer, at) => issuer.ca && chain[at]?.verify(issuer.publicKey));
  } catch {
    throw failed("The peer sent a certificate that cannot be read.");
  }
  const [own, ...issuers] = chain;
  if (!own || !isSuited) throw failed(`The peer sent no certificate for ${mechanism}.`);
  if (!isLinked) throw failed("The peer sent a chain of certificates that do not vouch for each other.");
  return [own, ...issuers];
}

export function describeCertificate(presented: Presented, now: number): PeerCertificate {
  if (Buffer.isBuffer(presented)) {
    return { fingerprint: fingerprintOf(presented), subject: "", chain: [], isCurrent: true };
  }
  const [{ raw, subject = "" }] = presented;
  return {
    fingerprint: fingerprintOf(raw),
    subject: subject.replaceAll("\n", ", "),
    chain: presented.map(String),
    isCurrent: presented.every(
      (each) => Date.parse(each.validFrom) <= now && now <= Date.parse(each.validTo),
    ),
  };
}
