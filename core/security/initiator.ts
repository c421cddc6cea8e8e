import { hasCode, JoyneryError } from "../base/errors.ts";
import { ignoreFailure } from "../base/log.ts";
import { resultsOf } from "../rpc/drafts.ts";
import type { InOf, MethodName, OutOf } from "../rpc/interface.ts";
import type { Message } from "../wire/message.ts";
import { isGuid } from "../wire/names.ts";
import { isSameSecret, randomNonce, sessionKeyOf } from "./derive.ts";
import { EcdheExchange } from "./ecdhe.ts";
import type { MasterSecret } from "./key-store.ts";
import {
  Authentication,
  failed,
  MECHANISMS,
  OLDEST_AUTH_VERSION,
  SUITES,
  type EcdheMechanism,
  type Mechanism,
  type Passcode,
  type SecuritySettings,
} from "./mechanisms.ts";
import { decodePayload, encodePayload, saslLine, saslWords, SRP_NAME } from "./sasl-line.ts";
import { srpClient } from "./srp.ts";
import { Transcript } from "./transcript.ts";

type Auth = typeof Authentication;

/** Makes one call of the handshake, and gives both messages as they travelled. */
export type Exchange = <M extends MethodName<Auth>>(
  member: M,
  args: InOf<Auth, M>,
) => Promise<{ call: Message; reply: Message }>;

/** What a finished handshake leaves both sides with. */
export interface Agreement {
  readonly peerName: string;
  readonly peerGuid: string;
  readonly authVersion: number;
  readonly mechanism: Mechanism;
  readonly sessionKey: Buffer;
}

/** Authenticates a peer, up to the session key. With `useStoredSecret` false the passcode is proved anew. */
export async function initiate(
  exchange: Exchange,
  settings: SecuritySettings,
  useStoredSecret: boolean,
): Promise<Agreement> {
  const { keyStore } = settings;
  const { reply } = await exchange("ExchangeGuids", {
    guid: keyStore.guid,
    version: settings.authVersion << 16,
  });
  const { guid, version } = resultsOf(Authentication, "ExchangeGuids", reply);
  const authVersion = Math.min(version >>> 16, settings.authVersion);
  if (!isGuid(guid) || !reply.sender) throw failed("The peer sent an invalid GUID.");
  if (authVersion < OLDEST_AUTH_VERSION) {
    throw failed(`The peer only has authentication version ${authVersion}, which is not supported.`);
  }
  const peer = { peerName: reply.sender, peerGuid: guid.toLowerCase(), authVersion };
  const transcript = new Transcript({
    authVersion,
    initiatorGuid: keyStore.guid,
    responderGuid: peer.peerGuid,
  });
  const handshake = new Handshake(exchange, settings, transcript, peer.peerName);

  const stored = useStoredSecret ? keyStore.get(peer.peerGuid) : undefined;
  if (stored) {
    const sessionKey = await handshake.sessionKey(stored);
    if (Buffer.isBuffer(sessionKey)) return { ...peer, mechanism: stored.mechanism, sessionKey };
    // The peer believes that the handshake is over, so its transcript is gone.
    if (sessionKey === "mismatch") return initiate(exchange, settings, false);
  }
  const master = await handshake.masterSecret();
  const sessionKey = await handshake.sessionKey(master);
  if (!Buffer.isBuffer(sessionKey)) throw failed("The peer did not arrive at the same key.");
  if (master.mechanism !== "ECDHE_NULL") await keyStore.set(peer.peerGuid, master);
  return { ...peer, mechanism: master.mechanism, sessionKey };
}

class Handshake {
  constructor(
    private readonly exchange: Exchange,
    private readonly settings: SecuritySettings,
    private readonly transcript: Transcript,
    private readonly peer: string,
  ) {}

  async sessionKey({ secret }: MasterSecret): Promise<Buffer | "refused" | "mismatch"> {
    const nonce = randomNonce();
    const answer = await this.#hashedCall("GenSessionKey", { ...this.transcript.parties, nonce });
    if (!answer) return "refused";
    const { key, verifier } = sessionKeyOf(secret, nonce, answer.nonce);
    return isSameSecret(verifier, answer.verifier) ? key : "mismatch";
  }

  /** ECDHE_NULL is used only when there is no passcode to try: a wrong one must not pass for right. */
  async masterSecret(): Promise<MasterSecret> {
    const candidates = await this.#commonMechanisms();
    let refused = false;
    for (const mechanism of candidates) {
      const needsPasscode = mechanism !== "ECDHE_NULL";
      const passcode = needsPasscode ? await this.settings.passcode({ peer: this.peer, mechanism }) : "";
      if (passcode === undefined || (refused && !needsPasscode)) continue;
      const secret =
        mechanism === "SRP_KEYX" ? await this.#srp(passcode) : await this.#ecdhe(mechanism, passcode);
      if (secret) return { mechanism, secret };
      if (!needsPasscode) throw failed("The peer refused to exchange keys.");
      refused = true;
    }
    if (refused) throw new JoyneryError("wrong-passcode", "The passcode was not accepted.");
    if (candidates.length > 0) throw new JoyneryError("passcode-required", "A passcode is needed.");
    throw failed("The peer offers no way to authenticate that is allowed here.");
  }

  async #commonMechanisms(): Promise<Mechanism[]> {
    const ours = MECHANISMS.filter((mechanism) => this.settings.allows(mechanism));
    if (ours.every((mechanism) => mechanism === "SRP_KEYX")) return ours;
    const answer = await this.#hashedCall("ExchangeSuites", { suites: ours.map((each) => SUITES[each]) });
    // A peer that does not take the question may still know SRP, which is older than it.
    const suites = answer?.suites ?? [SUITES.SRP_KEYX];
    return ours.filter((mechanism) => suites.includes(SUITES[mechanism]));
  }

  async #ecdhe(mechanism: EcdheMechanism, passcode: Passcode): Promise<Buffer | undefined> {
    const ecdhe = new EcdheExchange(mechanism, "client", this.transcript, passcode);
    const suite = SUITES[mechanism];
    const answer = await this.#hashedCall("KeyExchange", { suite, publicKey: ecdhe.publicKey });
    if (answer?.suite !== suite) return undefined;
    ecdhe.agree(answer.publicKey);

    const { call, reply } = await this.exchange("KeyAuthentication", { proof: ecdhe.prove() });
    this.transcript.addMessage(call);
    const peerProof = resultsIfAccepted("KeyAuthentication", reply)?.proof;
    const verified = peerProof && ecdhe.verify(peerProof);
    this.transcript.addMessage(reply);
    return verified ? ecdhe.masterSecret : undefined;
  }

  async #srp(passcode: Passcode): Promise<Buffer | undefined> {
    const say = async (...words: string[]): Promise<string[]> => {
      const { reply } = await this.exchange("AuthChallenge", { line: saslLine(...words) });
      return saslWords(resultsIfAccepted("AuthChallenge", reply)?.line ?? "ERROR");
    };
    const client = srpClient(passcode);
    let step = client.next();
    let answer: string[] = [];
    for (let prefix = ["AUTH", SRP_NAME]; !step.done; prefix = ["DATA"]) {
      answer = await say(...prefix, encodePayload(step.value));
      if (answer[0] !== "DATA" && answer[0] !== "OK") break;
      step = client.next(decodePayload(answer[1]));
    }
    const secret = step.done && answer[0] === "OK" ? step.value : undefined;
    if (secret) await say("BEGIN", this.settings.keyStore.guid);
    else await ignoreFailure(say("CANCEL"));
    return secret;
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

function resultsIfAccepted<M extends MethodName<Auth>>(
  member: M,
  reply: Message,
): OutOf<Auth, M> | undefined {
  try {
    return resultsOf(Authentication, member, reply);
  } catch (error) {
    // An error from a router means that the peer is gone, not that it said no.
    if (hasCode(error, "remote-error") && !reply.sender?.endsWith(".1")) return undefined;
    throw error;
  }
}
