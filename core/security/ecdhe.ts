import { variant, type Variant } from "../wire/values.ts";
import { fromBigInt, isSameSecret, masterSecretOf, prf } from "./derive.ts";
import { failed, SUITES, type EcdheMechanism, type Passcode } from "./mechanisms.ts";
import {
  decodePublicKey,
  encodePublicKey,
  generateKeyPair,
  premasterSecret,
  spekeBase,
} from "./public-keys.ts";
import type { Transcript } from "./transcript.ts";

const VERIFIER_BYTES = 32;

type Side = "client" | "server";

/** One attempt at an ECDHE suite, from either side. The initiator is the client. */
export class EcdheExchange {
  readonly #keys;
  #pskName: Uint8Array = Buffer.from("<anonymous>");
  #masterSecret: Buffer | undefined;

  constructor(
    readonly mechanism: EcdheMechanism,
    private readonly side: Side,
    private readonly transcript: Transcript,
    private readonly passcode: Passcode = "",
  ) {
    const { initiatorGuid, responderGuid } = transcript.parties;
    const base = mechanism === "ECDHE_SPEKE" ? spekeBase(passcode, initiatorGuid, responderGuid) : undefined;
    this.#keys = generateKeyPair(base);
  }

  get publicKey(): Variant {
    return encodePublicKey(this.#keys.publicKey, this.transcript.parties.authVersion).wire;
  }

  get masterSecret(): Buffer {
    if (!this.#masterSecret) throw failed("No keys were exchanged.");
    return this.#masterSecret;
  }

  agree(peerPublicKey: Variant): void {
    const { authVersion } = this.transcript.parties;
    const peerKey = decodePublicKey(peerPublicKey, authVersion);
    this.#masterSecret = masterSecretOf(premasterSecret(this.#keys.privateKey, peerKey, authVersion));
    const clientFirst =
      this.side === "client" ? [this.#keys.publicKey, peerKey] : [peerKey, this.#keys.publicKey];
    this.transcript.startSuite();
    for (const key of clientFirst) {
      this.transcript.addFields(
        fromBigInt(BigInt(SUITES[this.mechanism]), 4),
        encodePublicKey(key, authVersion).hashed,
      );
    }
  }

  /** This side's proof that it holds the same secret and saw the same conversation. */
  prove(): Variant {
    const verifier = this.#verifier(this.side);
    return this.#usesPsk ? variant("(ayay)", [this.#pskName, verifier]) : variant("ay", verifier);
  }

  verify(proof: Variant): boolean {
    const [name, verifier] = this.#usesPsk ? (proof.as("(ayay)") ?? []) : [this.#pskName, proof.as("ay")];
    if (!name || !verifier) return false;
    this.#pskName = name;
    return isSameSecret(verifier, this.#verifier(this.side === "client" ? "server" : "client"));
  }

  get #usesPsk(): boolean {
    return this.mechanism === "ECDHE_PSK";
  }

  /** Both sides compute the client's verifier first, so it also moves the transcript on. */
  #verifier(of: Side): Buffer {
    const { transcript } = this;
    const psk = this.#usesPsk ? [this.#pskName, this.passcode] : [];
    if (of === "client") transcript.addFields(...psk);
    const seed = [transcript.digest(), ...(transcript.hashesMessages ? psk : [])];
    const verifier = prf(this.masterSecret, `${of} finished`, seed, VERIFIER_BYTES);
    if (of === "client") transcript.addFields(verifier);
    return verifier;
  }
}
