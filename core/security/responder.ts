import { nameOf } from "../base/collections.ts";
import { BusError, JoyneryError, statusError } from "../base/errors.ts";
import { errorDraft, invoke } from "../rpc/drafts.ts";
import type { Awaitable, MethodHandlers } from "../rpc/interface.ts";
import type { Draft, Message } from "../wire/message.ts";
import { isGuid } from "../wire/names.ts";
import { credentialsFor, toMasterSecret, type Credentials, type Proof } from "./credentials.ts";
import { randomNonce, sessionKeyOf } from "./derive.ts";
import { EcdheExchange } from "./ecdhe.ts";
import type { Agreement } from "./initiator.ts";
import type { MasterSecret } from "./key-store.ts";
import {
  Authentication,
  failed,
  isEcdhe,
  SUITES,
  usesPasscode,
  type Mechanism,
  type SaslMechanism,
} from "./mechanisms.ts";
import type { CredentialRequest, SecuritySettings } from "./options.ts";
import { decodePayload, encodePayload, saslLine, saslName, saslWords, type Steps } from "./sasl-line.ts";
import { serverSteps } from "./sasl.ts";
import { userIn } from "./srp.ts";
import { Transcript } from "./transcript.ts";
import { commonVersions, versionsIn, versionWord } from "./versions.ts";

/** The reference tries again for as long as a mechanism stays on offer. */
const LEAST_ATTEMPTS = 3;

const refuse = (): never => {
  throw statusError("ER_AUTH_FAIL");
};

export interface ResponderHost {
  readonly settings: SecuritySettings;
  /** This peer's share of the `GuessLimit`. */
  readonly guesses: { take(): void; giveBack(): void };
  onAgreement(agreement: Agreement): void;
  onFailure(mechanism: Mechanism, error: unknown): void;
}

interface Attempt {
  readonly request: CredentialRequest;
  readonly credentials: Credentials;
}

type HandshakeMethods = Pick<
  MethodHandlers<typeof Authentication, Message>,
  "ExchangeGuids" | "ExchangeSuites" | "KeyExchange" | "KeyAuthentication" | "AuthChallenge" | "GenSessionKey"
>;

/** Answers one peer's handshake, up to the session key. */
export class Responder {
  #transcript: Transcript | undefined;
  #peerSuites: readonly number[] | undefined;
  readonly #attempts = new Map<Mechanism, number>();
  #ecdhe: (Attempt & { exchange: EcdheExchange }) | undefined;
  #sasl: (Attempt & { steps: Steps }) | undefined;
  /** Proved in this handshake. It is stored only once the peer goes on to use it. */
  #master: MasterSecret | undefined;
  #isAnswering = false;

  constructor(
    private readonly peerName: string,
    private readonly host: ResponderHost,
  ) {}

  /** `send` returns the reply as it travels, which the transcript needs. */
  async answer(call: Message, send: (reply: Draft) => Message): Promise<void> {
    // A second call could otherwise change the parties while the application is being asked about the first.
    if (this.#isAnswering) {
      send(errorDraft(call, statusError("ER_AUTH_FAIL")));
      return;
    }
    this.#isAnswering = true;
    const isHashed = call.member !== "ExchangeGuids" && call.member !== "AuthChallenge";
    const transcript = isHashed ? this.#transcript : undefined;
    // The peer's proof covers the conversation before the call that carries it.
    if (call.member !== "KeyAuthentication") transcript?.addMessage(call);
    const draft = await invoke(Authentication, this.#methods, call, call).catch((error: unknown) =>
      errorDraft(call, error),
    );
    this.#isAnswering = false;
    const reply = send(draft);
    transcript?.addMessage(reply);
  }

  readonly #methods: HandshakeMethods = {
    ExchangeGuids: async ({ guid, version }) => {
      const { keyStore, versions: ours } = this.host.settings;
      if (!isGuid(guid)) refuse();
      const versions = commonVersions(ours, versionsIn(version) ?? ours);
      const responderGuid = await keyStore.guid();
      this.#transcript = new Transcript({ ...versions, initiatorGuid: guid.toLowerCase(), responderGuid });
      this.#ecdhe = undefined;
      this.#sasl = undefined;
      this.#master = undefined;
      this.#peerSuites = undefined;
      this.#attempts.clear();
      return { guid: responderGuid, version: versionWord(versions) };
    },

    ExchangeSuites: ({ suites }) => {
      this.#peerSuites = suites;
      return { suites: this.#offered().map((mechanism) => SUITES[mechanism]) };
    },

    KeyExchange: async ({ suite, publicKey }) => {
      const mechanism = nameOf(SUITES, suite);
      const transcript = this.#transcript;
      this.#ecdhe = undefined;
      if (!transcript || !mechanism || !isEcdhe(mechanism) || !this.#offered().includes(mechanism)) {
        return refuse();
      }
      const attempt = (await this.#reporting(mechanism, () => this.#begin(mechanism))) ?? refuse();
      return this.#reporting(mechanism, () => {
        const exchange = new EcdheExchange(mechanism, "server", transcript, attempt.credentials);
        exchange.agree(publicKey);
        this.#ecdhe = { ...attempt, exchange };
        return { suite, publicKey: exchange.publicKey };
      });
    },

    KeyAuthentication: async ({ proof }, call) => {
      const attempt = this.#ecdhe;
      this.#ecdhe = undefined;
      const verifying = attempt?.exchange.verify(proof);
      this.#transcript?.addMessage(call);
      if (!attempt) return refuse();
      const proved = await this.#reporting(attempt.request.mechanism, () => verifying);
      return this.#end(attempt, proved) ? { proof: attempt.exchange.prove() } : refuse();
    },

    AuthChallenge: async ({ line }) => ({ line: saslLine(...(await this.#answerLine(saslWords(line)))) }),

    GenSessionKey: async ({ responderGuid, nonce: initiatorNonce }) => {
      const { settings } = this.host;
      const parties = this.#transcript?.parties ?? refuse();
      const { initiatorGuid: peerGuid, authVersion, keyVersion } = parties;
      const fresh = this.#master;
      this.#master = undefined;
      const master = fresh ?? (await settings.secretOf(peerGuid));
      if (!master || responderGuid !== parties.responderGuid) return refuse();
      if (fresh && fresh.mechanism !== "ECDHE_NULL") await settings.keyStore.set(peerGuid, fresh);
      const nonce = randomNonce();
      const { key: sessionKey, verifier } = sessionKeyOf(master.secret, [initiatorNonce, nonce], keyVersion);
      this.host.onAgreement({
        peerName: this.peerName,
        peerGuid,
        authVersion,
        keyVersion,
        master,
        sessionKey,
      });
      return { nonce, verifier };
    },
  };

  async #answerLine([command, ...words]: string[]): Promise<string[]> {
    if (command === "BEGIN") return this.#master ? ["BEGIN"] : refuse();
    const running = this.#sasl;
    this.#sasl = undefined;
    if (running && command === "DATA") return this.#step(running, decodePayload(words[0]));
    if (running) this.#end(running, undefined);

    const mechanism = this.#saslOffers().find((each) => command === "AUTH" && saslName(each) === words[0]);
    if (!mechanism) return this.#rejection();
    const opening = decodePayload(words[1]);
    const user = mechanism === "SRP_LOGON" ? userIn(opening) : undefined;
    const attempt = await this.#reporting(mechanism, () => this.#begin(mechanism, user));
    if (!attempt) return this.#rejection();
    return this.#step({ ...attempt, steps: serverSteps(mechanism, attempt.credentials, opening) }, "");
  }

  async #step(attempt: Attempt & { steps: Steps }, text: string): Promise<string[]> {
    const step = await this.#reporting(attempt.request.mechanism, () => attempt.steps.next(text));
    if (!step.done) {
      this.#sasl = attempt;
      return ["DATA", encodePayload(step.value)];
    }
    const { responderGuid } = this.#transcript?.parties ?? refuse();
    return this.#end(attempt, step.value) ? ["OK", responderGuid] : this.#rejection();
  }

  #rejection(): string[] {
    return ["REJECTED", ...this.#saslOffers().map(saslName)];
  }

  #saslOffers(): SaslMechanism[] {
    return this.#offered().filter((mechanism) => !isEcdhe(mechanism));
  }

  /** Our mechanisms that the peer has not ruled out or used up. */
  #offered(): Mechanism[] {
    const { settings } = this.host;
    const limit = Math.max(settings.attempts, LEAST_ATTEMPTS);
    return settings
      .mechanismsAt(this.#transcript?.parties ?? refuse())
      .filter((mechanism) => this.#peerSuites?.includes(SUITES[mechanism]) ?? true)
      .filter((mechanism) => (this.#attempts.get(mechanism) ?? 0) < limit);
  }

  async #begin(mechanism: Mechanism, user?: string): Promise<Attempt | undefined> {
    const { settings, guesses } = this.host;
    const attempt = (this.#attempts.get(mechanism) ?? 0) + 1;
    const request = {
      peer: this.peerName,
      role: "responder",
      mechanism,
      offered: this.#offered(),
      attempt,
      user,
    } as const;
    this.#attempts.set(mechanism, attempt);
    if (usesPasscode(mechanism)) guesses.take();
    const credentials = await credentialsFor(settings, request);
    if (!credentials) this.host.onFailure(mechanism, failed("We have no credentials for this peer."));
    return credentials && { request, credentials };
  }

  /** Tells whether the attempt succeeded. */
  #end({ request, credentials }: Attempt, proof: Proof | undefined): boolean {
    const { mechanism } = request;
    if (proof) {
      if (usesPasscode(mechanism)) this.host.guesses.giveBack();
      this.#master = toMasterSecret(this.host.settings, request, credentials, proof);
    } else {
      const code = usesPasscode(mechanism) ? "wrong-passcode" : "authentication-failed";
      this.host.onFailure(mechanism, new JoyneryError(code, "The peer did not prove itself."));
    }
    return proof !== undefined;
  }

  /** The application hears why a step failed, and the peer only that it did. */
  async #reporting<T>(mechanism: Mechanism, work: () => Awaitable<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      this.host.onFailure(mechanism, error);
      throw error instanceof BusError ? error : statusError("ER_AUTH_FAIL");
    }
  }
}
