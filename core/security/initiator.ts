import { BusError, hasCode, JoyneryError } from "../base/errors.ts";
import { ignoreFailure } from "../base/log.ts";
import { resultsOf } from "../rpc/drafts.ts";
import type { InOf, MethodName, OutOf } from "../rpc/interface.ts";
import { LIMITS_EXCEEDED } from "../rpc/refusals.ts";
import type { Message } from "../wire/message.ts";
import { isGuid } from "../wire/names.ts";
import { fingerprintOf } from "./certificates.ts";
import { credentialsFor, toMasterSecret, type Credentials, type Proof } from "./credentials.ts";
import { isSameSecret, randomNonce, sessionKeyOf } from "./derive.ts";
import { EcdheExchange } from "./ecdhe.ts";
import { TOO_MANY_GUESSES } from "./guess-limit.ts";
import type { MasterSecret } from "./key-store.ts";
import {
  Authentication,
  failed,
  isEcdhe,
  SUITES,
  usesPasscode,
  type EcdheMechanism,
  type Mechanism,
  type SaslMechanism,
} from "./mechanisms.ts";
import type { SecuritySettings } from "./options.ts";
import { decodePayload, encodePayload, saslLine, saslName, saslWords } from "./sasl-line.ts";
import { clientSteps } from "./sasl.ts";
import { Transcript } from "./transcript.ts";
import { commonVersions, versionsIn, versionWord, type Versions } from "./versions.ts";

type Auth = typeof Authentication;

/** Makes one call of the handshake, and gives both messages as they travelled. */
export type Exchange = <M extends MethodName<Auth>>(
  member: M,
  args: InOf<Auth, M>,
) => Promise<{ call: Message; reply: Message }>;

/** What a finished handshake leaves both sides with. */
export interface Agreement extends Versions {
  readonly peerName: string;
  readonly peerGuid: string;
  readonly master: MasterSecret;
  readonly sessionKey: Buffer;
}

/** Authenticates a peer, up to the session key. With `useStoredSecret` false the passcode is proved anew. */
export async function initiate(
  exchange: Exchange,
  settings: SecuritySettings,
  useStoredSecret: boolean,
): Promise<Agreement> {
  const initiatorGuid = await settings.keyStore.guid();
  const { reply } = await exchange("ExchangeGuids", {
    guid: initiatorGuid,
    version: versionWord(settings.versions),
  });
  const { guid, version } = resultsOf(Authentication, "ExchangeGuids", reply);
  if (!isGuid(guid) || !reply.sender) throw failed("The peer sent an invalid GUID.");
  const theirs = versionsIn(version);
  if (!theirs) throw failed(`The peer has an unknown authentication version (0x${version.toString(16)}).`);
  // The responder has chosen the key version.
  const versions = commonVersions({ ...settings.versions, keyVersion: 0 }, theirs);
  const peer = { peerName: reply.sender, peerGuid: guid.toLowerCase(), ...versions };
  const transcript = new Transcript({ ...versions, initiatorGuid, responderGuid: peer.peerGuid });
  const handshake = new Handshake(exchange, settings, transcript, peer.peerName);

  const stored = useStoredSecret ? await settings.secretOf(peer.peerGuid) : undefined;
  if (stored) {
    const sessionKey = await handshake.sessionKey(stored);
    if (Buffer.isBuffer(sessionKey)) return { ...peer, master: stored, sessionKey };
    // The peer believes that the handshake is over, so its transcript is gone.
    if (sessionKey === "mismatch") return initiate(exchange, settings, false);
  }
  const master = await handshake.masterSecret();
  const sessionKey = await handshake.sessionKey(master);
  if (!Buffer.isBuffer(sessionKey)) throw failed("The peer did not arrive at the same key.");
  if (master.mechanism !== "ECDHE_NULL") await settings.keyStore.set(peer.peerGuid, master);
  return { ...peer, master, sessionKey };
}

class Handshake {
  constructor(
    private readonly exchange: Exchange,
    private readonly settings: SecuritySettings,
    private readonly transcript: Transcript,
    private readonly peer: string,
  ) {}

  async sessionKey({ secret }: MasterSecret): Promise<Buffer | "refused" | "mismatch"> {
    const { parties } = this.transcript;
    const nonce = randomNonce();
    const answer = await this.#hashedCall("GenSessionKey", { ...parties, nonce });
    if (!answer) return "refused";
    const { key, verifier } = sessionKeyOf(secret, [nonce, answer.nonce], parties.keyVersion);
    return isSameSecret(verifier, answer.verifier) ? key : "mismatch";
  }

  /** ECDHE_NULL is used only when there is nothing else to try: a wrong passcode must not pass for right. */
  async masterSecret(): Promise<MasterSecret> {
    const { settings, peer } = this;
    const offered = await this.#commonMechanisms();
    const refused: Refusal[] = [];
    for (let attempt = 1; attempt <= settings.attempts; attempt++) {
      const before = refused.length;
      for (const mechanism of offered) {
        if (mechanism === "ECDHE_NULL" && refused.length > 0) continue;
        const request = { peer, role: "initiator", mechanism, offered, attempt } as const;
        const credentials = await credentialsFor(settings, request);
        if (!credentials) continue;
        const proof = await (isEcdhe(mechanism)
          ? this.#ecdhe(mechanism, credentials)
          : this.#sasl(mechanism, credentials));
        if (proof) return toMasterSecret(settings, request, credentials, proof);
        refused.push({ mechanism, credentials });
      }
      if (refused.length === before) break;
    }
    throw refused.length > 0 ? refusalError(refused) : missingCredentialsError(offered);
  }

  async #commonMechanisms(): Promise<Mechanism[]> {
    const ours = this.settings.mechanismsAt(this.transcript.parties);
    if (ours.some(isEcdhe)) {
      const answer = await this.#hashedCall("ExchangeSuites", { suites: ours.map((each) => SUITES[each]) });
      if (answer) return ours.filter((mechanism) => answer.suites.includes(SUITES[mechanism]));
    }
    // A peer that does not take that question may still know SASL, where a bare AUTH asks the same.
    const older = ours.filter((mechanism) => !isEcdhe(mechanism));
    if (older.length <= 1) return older;
    const [command, ...names] = await this.#sendSaslLine("AUTH");
    return command === "REJECTED" ? older.filter((mechanism) => names.includes(saslName(mechanism))) : older;
  }

  async #ecdhe(mechanism: EcdheMechanism, credentials: Credentials): Promise<Proof | undefined> {
    const ecdhe = new EcdheExchange(mechanism, "client", this.transcript, credentials);
    const suite = SUITES[mechanism];
    const answer = await this.#hashedCall("KeyExchange", { suite, publicKey: ecdhe.publicKey });
    if (answer?.suite !== suite) return undefined;
    ecdhe.agree(answer.publicKey);

    const { call, reply } = await this.exchange("KeyAuthentication", { proof: ecdhe.prove() });
    this.transcript.addMessage(call);
    const peerProof = resultsIfAccepted("KeyAuthentication", reply)?.proof;
    const proof = peerProof && (await ecdhe.verify(peerProof));
    this.transcript.addMessage(reply);
    return proof;
  }

  async #sasl(mechanism: SaslMechanism, credentials: Credentials): Promise<Proof | undefined> {
    const client = clientSteps(mechanism, credentials);
    let command: string | undefined;
    let proof: Proof | undefined;
    try {
      let step = await client.next();
      for (let prefix = ["AUTH", saslName(mechanism)]; !step.done; prefix = ["DATA"]) {
        const answer = await this.#sendSaslLine(...prefix, encodePayload(step.value));
        command = answer[0];
        if (command !== "DATA" && command !== "OK") return undefined;
        step = await client.next(decodePayload(answer[1]));
      }
      proof = command === "OK" ? step.value : undefined;
    } catch (error) {
      if (command === "DATA" && !hasCode(error, "timeout")) await ignoreFailure(this.#sendSaslLine("CANCEL"));
      throw error;
    }
    await (proof
      ? this.#sendSaslLine("BEGIN", this.transcript.parties.initiatorGuid)
      : this.#sendSaslLine("CANCEL"));
    return proof;
  }

  async #sendSaslLine(...words: string[]): Promise<string[]> {
    const { reply } = await this.exchange("AuthChallenge", { line: saslLine(...words) });
    return saslWords(resultsIfAccepted("AuthChallenge", reply)?.line ?? "ERROR");
  }

  async #hashedCall<M extends MethodName<Auth>>(
    member: M,
    args: InOf<Auth, M>,
  ): Promise<OutOf<Auth, M> | undefined> {
    const { call, reply } = await this.exchange(member, args);
    this.transcript.addMessage(call);
    this.transcript.addMessage(reply);
    return resultsIfAccepted(member, reply);
  }
}

interface Refusal {
  readonly mechanism: Mechanism;
  readonly credentials: Credentials;
}

function refusalError(refused: readonly Refusal[]): JoyneryError {
  const guesses = refused.map(({ mechanism }) => mechanism).filter(usesPasscode);
  if (guesses.length > 0) {
    const what = guesses.every((each) => each === "SRP_LOGON") ? "user name or password" : "passcode";
    return new JoyneryError("wrong-passcode", `The ${what} was not accepted.`);
  }
  const credentials = refused[0]?.credentials;
  if (!credentials || "passcode" in credentials) return failed("The peer refused to exchange keys.");
  const ours = fingerprintOf(credentials.chain[0].raw);
  return failed(`The peer does not accept our certificate, or cannot prove its own. Ours is ${ours}.`);
}

function missingCredentialsError(offered: readonly Mechanism[]): JoyneryError {
  if (offered.some((each) => each !== "SRP_LOGON" && usesPasscode(each))) {
    return new JoyneryError("passcode-required", "A passcode is needed.");
  }
  if (offered.includes("SRP_LOGON")) {
    return new JoyneryError("logon-required", "A user name and a password are needed.");
  }
  return failed(
    offered.length > 0
      ? "The peer asks for a certificate, and we have none."
      : "The peer offers no way to authenticate that is allowed here.",
  );
}

export function resultsIfAccepted<M extends MethodName<Auth>>(
  member: M,
  reply: Message,
): OutOf<Auth, M> | undefined {
  try {
    return resultsOf(Authentication, member, reply);
  } catch (error) {
    // An error from a router means that the peer is gone, not that it said no.
    if (!(error instanceof BusError) || reply.sender?.endsWith(".1")) throw error;
    if (error.errorName === LIMITS_EXCEEDED) {
      throw failed("The peer is busy with other handshakes. Try again.");
    }
    if (error.errorName !== TOO_MANY_GUESSES) return undefined;
    throw failed("The peer has been given too many wrong passcodes. Try again in a minute.");
  }
}
