import { randomBytes } from "node:crypto";
import { setBounded } from "../base/collections.ts";
import { BusError } from "../base/errors.ts";
import { ignoreFailure } from "../base/log.ts";
import { callDraft, errorDraft, invoke, resultsOf } from "../rpc/drafts.ts";
import { PEER_PATH } from "../rpc/standard-interfaces.ts";
import { hasFlag, type Draft, type Message, type Seal } from "../wire/message.ts";
import { isUniqueName } from "../wire/names.ts";
import { KEY_BYTES } from "./derive.ts";
import { initiate, type Agreement, type Exchange } from "./initiator.ts";
import { MemoryKeyStore } from "./key-store.ts";
import {
  Authentication,
  failed,
  NEWEST_AUTH_VERSION,
  PASSCODE_MECHANISMS,
  type Mechanism,
  type SecurityOptions,
  type SecuritySettings,
} from "./mechanisms.ts";
import { KeyRole, sealWith, unseal } from "./message-cipher.ts";
import { ReplayWindow } from "./replay-window.ts";
import { Responder } from "./responder.ts";

const MAX_PEERS = 4096;

export const SECURITY_VIOLATION = "org.alljoyn.Bus.SecurityViolation";

export const securityViolation = (): BusError =>
  new BusError(SECURITY_VIOLATION, "Expected an authenticated, encrypted message");

/** How the handshake reaches the bus. */
export interface Carrier {
  send(draft: Draft, seal?: Seal): Message;
  /** An encrypted reply comes back decrypted. */
  roundTrip(draft: Draft, seal?: Seal): Promise<{ call: Message; reply: Message }>;
}

interface SecurePeer extends Agreement {
  readonly role: typeof KeyRole.initiator | typeof KeyRole.responder;
  readonly replays: ReplayWindow;
  groupKey?: Uint8Array;
}

/** One application's keys: who it has authenticated, and the encryption of messages to and from them. */
export class PeerSecurity {
  readonly #settings: SecuritySettings;
  readonly #groupKey = randomBytes(KEY_BYTES);
  /** By unique name, and by any other name under which the peer was authenticated. */
  readonly #peers = new Map<string, SecurePeer>();
  readonly #initiating = new Map<string, Promise<Mechanism>>();
  readonly #responders = new Map<string, Responder>();

  constructor(
    private readonly carrier: Carrier,
    options: SecurityOptions = {},
  ) {
    const { mechanisms = PASSCODE_MECHANISMS } = options;
    this.#settings = {
      allows: (mechanism) =>
        (typeof mechanisms === "function" ? mechanisms() : mechanisms).includes(mechanism),
      passcode: options.passcode ?? (() => undefined),
      keyStore: options.keyStore ?? new MemoryKeyStore(),
      authVersion: options.authVersion ?? NEWEST_AUTH_VERSION,
    };
  }

  /** Resolves to the mechanism by which the peer is authenticated. `fresh` proves the passcode anew. */
  authenticate(name: string, { fresh = false } = {}): Promise<Mechanism> {
    const running = this.#initiating.get(name);
    if (running) {
      return fresh ? ignoreFailure(running).then(() => this.authenticate(name, { fresh })) : running;
    }
    const known = fresh ? undefined : this.#peers.get(name);
    if (known) return Promise.resolve(known.mechanism);
    const handshake = this.#initiate(name, !fresh).finally(() => this.#initiating.delete(name));
    this.#initiating.set(name, handshake);
    return handshake;
  }

  mechanismOf(name: string): Mechanism | undefined {
    return this.#peers.get(name)?.mechanism;
  }

  /** Without a destination, the seal for signals that every authenticated peer can read. */
  sealFor(destination: string | undefined): Seal {
    if (!destination) return sealWith({ key: this.#groupKey, role: KeyRole.group, authVersion: 0 });
    const peer = this.#peers.get(destination);
    if (!peer) throw failed(`${destination} is not authenticated.`);
    return sealWith({ key: peer.sessionKey, role: peer.role, authVersion: peer.authVersion });
  }

  /** Decrypts a message. Undefined for a stranger's, an altered or a replayed one. */
  open(message: Message): Message | undefined {
    const peer = this.#peers.get(message.sender ?? "");
    const key = message.destination ? peer?.sessionKey : peer?.groupKey;
    if (!peer || !key) return undefined;
    const theirRole = peer.role === KeyRole.initiator ? KeyRole.responder : KeyRole.initiator;
    const role = message.destination ? theirRole : KeyRole.group;
    const opened = unseal({ key, role, authVersion: peer.authVersion }, message);
    // A cached sessionless signal may rightly arrive late, or twice.
    return opened && (hasFlag(message, "sessionless") || peer.replays.accept(message.serial))
      ? opened
      : undefined;
  }

  /** Answers a call of the handshake. */
  async answer(call: Message): Promise<void> {
    const sender = call.sender ?? "";
    if (call.member === "ExchangeGroupKeys") return this.#answerGroupKey(call, sender);
    const responder =
      this.#responders.get(sender) ??
      new Responder(sender, this.#settings, (agreement) => this.#remember(agreement, KeyRole.responder));
    setBounded(this.#responders, sender, responder, MAX_PEERS);
    await responder.answer(call, (reply) => this.carrier.send(reply));
  }

  /** Drops the session key. The next secure call makes a new one. */
  disconnect(name: string): void {
    const peer = this.#peers.get(name);
    this.#responders.delete(name);
    for (const [key, each] of this.#peers) if (each === peer) this.#peers.delete(key);
  }

  /** Drops only this name: its owner may live on under others. */
  nameLost(name: string): void {
    if (isUniqueName(name)) this.disconnect(name);
    else this.#peers.delete(name);
  }

  /** Also drops the stored secret, so the peer must prove a passcode again. */
  async forget(name: string): Promise<void> {
    const peer = this.#peers.get(name);
    this.disconnect(name);
    if (peer) await this.#settings.keyStore.set(peer.peerGuid, undefined);
  }

  /** Forgets every stored secret, and every session key but that of `except`. */
  async forgetAll(except?: string): Promise<void> {
    this.#responders.clear();
    for (const name of [...this.#peers.keys()]) if (name !== except) this.#peers.delete(name);
    await this.#settings.keyStore.clear();
  }

  async #initiate(destination: string, useStoredSecret: boolean): Promise<Mechanism> {
    const to = { destination, path: PEER_PATH };
    const exchange: Exchange = (member, args) =>
      this.carrier.roundTrip(callDraft(Authentication, member, args, to));
    const peer = this.#remember(await initiate(exchange, this.#settings, useStoredSecret), KeyRole.initiator);
    setBounded(this.#peers, destination, peer, MAX_PEERS);
    try {
      const draft = callDraft(Authentication, "ExchangeGroupKeys", { key: this.#groupKey }, to);
      const { reply } = await this.carrier.roundTrip(draft, this.sealFor(destination));
      peer.groupKey = checkedKey(resultsOf(Authentication, "ExchangeGroupKeys", reply).key);
      return peer.mechanism;
    } catch (error) {
      this.disconnect(destination);
      throw error;
    }
  }

  async #answerGroupKey(call: Message, sender: string): Promise<void> {
    const peer = this.#peers.get(sender);
    if (!peer || !hasFlag(call, "encrypted")) {
      return void this.carrier.send(errorDraft(call, securityViolation()));
    }
    const seal = this.sealFor(sender);
    const ExchangeGroupKeys = ({ key }: { key: Uint8Array }) => {
      peer.groupKey = checkedKey(key);
      return { key: this.#groupKey };
    };
    const reply = await invoke(Authentication, { ExchangeGroupKeys }, call, undefined).catch(
      (error: unknown) => errorDraft(call, error),
    );
    this.carrier.send(reply, seal);
  }

  #remember(agreement: Agreement, role: SecurePeer["role"]): SecurePeer {
    const peer = { ...agreement, role, replays: new ReplayWindow() };
    // Other names of this peer would go on using the old key.
    for (const [name, each] of this.#peers) if (each.peerName === peer.peerName) this.#peers.set(name, peer);
    setBounded(this.#peers, peer.peerName, peer, MAX_PEERS);
    return peer;
  }
}

function checkedKey(key: Uint8Array): Uint8Array {
  if (key.length !== KEY_BYTES) throw failed("The peer sent an invalid group key.");
  return key;
}
