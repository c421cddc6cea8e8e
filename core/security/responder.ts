import { nameOf } from "../base/collections.ts";
import { statusError } from "../base/errors.ts";
import { errorDraft, invoke } from "../rpc/drafts.ts";
import type { MethodHandlers } from "../rpc/interface.ts";
import type { Draft, Message } from "../wire/message.ts";
import { isGuid } from "../wire/names.ts";
import { randomNonce, sessionKeyOf } from "./derive.ts";
import { EcdheExchange } from "./ecdhe.ts";
import type { Agreement } from "./initiator.ts";
import type { MasterSecret } from "./key-store.ts";
import {
  Authentication,
  MECHANISMS,
  OLDEST_AUTH_VERSION,
  SUITES,
  type Mechanism,
  type Passcode,
  type SecuritySettings,
} from "./mechanisms.ts";
import { decodePayload, encodePayload, saslLine, saslWords, SRP_NAME } from "./sasl-line.ts";
import { srpServer, type SrpSteps } from "./srp.ts";
import { Transcript } from "./transcript.ts";

const refuse = (): never => {
  throw statusError("ER_AUTH_FAIL");
};

/** Answers one peer's handshake, up to the session key. */
export class Responder {
  #transcript: Transcript | undefined;
  #ecdhe: EcdheExchange | undefined;
  #srp: SrpSteps | undefined;
  /** Proved in this handshake. It is stored only once the peer goes on to use it. */
  #master: MasterSecret | undefined;

  constructor(
    private readonly peerName: string,
    private readonly settings: SecuritySettings,
    private readonly onAgreement: (agreement: Agreement) => void,
  ) {}

  /** `send` returns the reply as it travels, which the transcript needs. */
  async answer(call: Message, send: (reply: Draft) => Message): Promise<void> {
    const isHashed = call.member !== "ExchangeGuids" && call.member !== "AuthChallenge";
    const transcript = isHashed ? this.#transcript : undefined;
    // The peer's proof covers the conversation before the call that carries it.
    if (call.member !== "KeyAuthentication") transcript?.addMessage(call);
    const draft = await invoke(Authentication, this.#methods, call, call).catch((error: unknown) =>
      errorDraft(call, error),
    );
    const reply = send(draft);
    transcript?.addMessage(reply);
  }

  readonly #methods: Omit<MethodHandlers<typeof Authentication, Message>, "ExchangeGroupKeys"> = {
    ExchangeGuids: ({ guid, version }) => {
      const { keyStore, authVersion: newest } = this.settings;
      if (!isGuid(guid)) refuse();
      const offered = version >>> 16;
      const authVersion = offered < OLDEST_AUTH_VERSION ? newest : Math.min(offered, newest);
      this.#transcript = new Transcript({
        authVersion,
        initiatorGuid: guid.toLowerCase(),
        responderGuid: keyStore.guid,
      });
      this.#ecdhe = this.#srp = this.#master = undefined;
      return { guid: keyStore.guid, version: authVersion << 16 };
    },

    ExchangeSuites: ({ suites }) => {
      const ours = MECHANISMS.filter((mechanism) => this.settings.allows(mechanism)).map(
        (mechanism) => SUITES[mechanism],
      );
      return { suites: ours.filter((suite) => suites.includes(suite)) };
    },

    KeyExchange: async ({ suite, publicKey }) => {
      const mechanism = nameOf(SUITES, suite);
      const transcript = this.#transcript;
      if (!transcript || !mechanism || mechanism === "SRP_KEYX" || !this.settings.allows(mechanism)) {
        return refuse();
      }
      const passcode = mechanism === "ECDHE_NULL" ? "" : await this.#passcode(mechanism);
      this.#ecdhe = new EcdheExchange(mechanism, "server", transcript, passcode);
      this.#ecdhe.agree(publicKey);
      return { suite, publicKey: this.#ecdhe.publicKey };
    },

    KeyAuthentication: ({ proof }, call) => {
      const ecdhe = this.#ecdhe;
      this.#ecdhe = undefined;
      const verified = ecdhe?.verify(proof);
      this.#transcript?.addMessage(call);
      if (!ecdhe || !verified) return refuse();
      this.#master = { mechanism: ecdhe.mechanism, secret: ecdhe.masterSecret };
      return { proof: ecdhe.prove() };
    },

    AuthChallenge: async ({ line }) => ({ line: saslLine(...(await this.#sasl(saslWords(line)))) }),

    GenSessionKey: async ({ responderGuid, nonce: initiatorNonce }) => {
      const { keyStore } = this.settings;
      const { initiatorGuid: peerGuid, authVersion } = this.#transcript?.parties ?? refuse();
      const fresh = this.#master;
      this.#master = undefined;
      const master = fresh ?? keyStore.get(peerGuid);
      if (!master || responderGuid !== keyStore.guid || !this.settings.allows(master.mechanism)) {
        return refuse();
      }
      if (fresh && fresh.mechanism !== "ECDHE_NULL") await keyStore.set(peerGuid, fresh);
      const nonce = randomNonce();
      const { key, verifier } = sessionKeyOf(master.secret, initiatorNonce, nonce);
      this.onAgreement({
        peerName: this.peerName,
        peerGuid,
        authVersion,
        mechanism: master.mechanism,
        sessionKey: key,
      });
      return { nonce, verifier };
    },
  };

  async #sasl([command, ...words]: string[]): Promise<string[]> {
    const rejected = ["REJECTED", ...(this.settings.allows("SRP_KEYX") ? [SRP_NAME] : [])];
    if (command === "BEGIN") return this.#master ? ["BEGIN"] : refuse();
    const running = this.#srp;
    this.#srp = undefined;
    const starts = command === "AUTH" && words[0] === SRP_NAME && this.settings.allows("SRP_KEYX");
    const server = starts ? srpServer(await this.#passcode("SRP_KEYX"), decodePayload(words[1])) : running;
    if (!server || !(starts || command === "DATA")) return rejected;

    const step = server.next(decodePayload(words[0]));
    if (!step.done) {
      this.#srp = server;
      return ["DATA", encodePayload(step.value)];
    }
    if (!step.value) return rejected;
    this.#master = { mechanism: "SRP_KEYX", secret: step.value };
    return ["OK", this.settings.keyStore.guid];
  }

  async #passcode(mechanism: Mechanism): Promise<Passcode> {
    return (await this.settings.passcode({ peer: this.peerName, mechanism })) ?? refuse();
  }
}
