import { randomBytes } from "node:crypto";
import { setBounded } from "../base/collections.ts";
import { BusError, messageOf } from "../base/errors.ts";
import { ignoreFailure, logger } from "../base/log.ts";
import type { Clock } from "../net/clock.ts";
import { RateLimit } from "../net/rate-limit.ts";
import { callDraft, errorDraft, invoke, resultsOf } from "../rpc/drafts.ts";
import { limitExceeded } from "../rpc/refusals.ts";
import { PEER_PATH } from "../rpc/standard-interfaces.ts";
import { hasFlag, type Draft, type Message, type Seal } from "../wire/message.ts";
import { isUniqueName } from "../wire/names.ts";
import { KEY_BYTES } from "./derive.ts";
import { decodeGroupKey, encodeGroupKey } from "./group-key.ts";
import { GuessLimit } from "./guess-limit.ts";
import { initiate, type Agreement, type Exchange } from "./initiator.ts";
import type { MasterSecret, PeerProof } from "./key-store.ts";
import { NO_MANIFESTS, sendNoManifests } from "./manifests.ts";
import { Authentication, failed, type Mechanism } from "./mechanisms.ts";
import { KeyRole, sealWith, unseal } from "./message-cipher.ts";
import { SecuritySettings, type Role, type SecurityOptions, type ViolationReason } from "./options.ts";
import { ReplayWindow } from "./replay-window.ts";
import { Responder } from "./responder.ts";

const log = logger("security");

const MAX_PEERS = 4096;
/** Handshakes cost key computations. At this rate a host needs half a minute to evict another's handshake. */
const HANDSHAKE_CALLS_PER_HOST = { burst: 1_000, gapMs: 10 };

export const SECURITY_VIOLATION = "org.alljoyn.Bus.SecurityViolation";

export const securityViolation = (): BusError =>
  new BusError(SECURITY_VIOLATION, "Expected an authenticated, encrypted message");

/** How the handshake reaches the bus. */
export interface HandshakeTransport {
  send(draft: Draft, seal?: Seal): Message;
  /** An encrypted reply comes back decrypted. */
  roundTrip(draft: Draft, seal?: Seal): Promise<{ call: Message; reply: Message }>;
  /** Where a peer is, if that is known and is not this computer. */
  hostOf(sender: string): string | undefined;
}

/** An application's hold on its keys. A peer is named by any of its bus names. */
export interface Security {
  /** Authenticates now, and not at the first secure call. `fresh` proves the passcode anew. */
  authenticate(name: string, options?: { fresh?: boolean }): Promise<Mechanism>;
  /** Undefined for a peer that is not authenticated. */
  mechanismOf(name: string): Mechanism | undefined;
  proofOf(name: string): PeerProof | undefined;
  /** Changes how much longer an authenticated peer's proof lasts. `Infinity` is for ever. */
  expireIn(name: string, ms: number): Promise<void>;
  /** Drops the peer's keys, so that it must prove itself again. */
  forget(name: string): Promise<void>;
  /** Empties the key store. The conversation with `except` goes on. */
  forgetAll(except?: string): Promise<void>;
}

interface SecurePeer extends Agreement {
  master: MasterSecret;
  readonly role: Role;
  /** It has shown that it holds the session key. Anyone can ask for one under another peer's GUID. */
  isConfirmed: boolean;
  readonly replays: ReplayWindow;
  group?: { readonly key: Uint8Array; readonly replays: ReplayWindow };
}

/** One application's keys: who it has authenticated, and the encryption of messages to and from them. */
export class PeerSecurity implements Security {
  readonly #settings: SecuritySettings;
  readonly #guesses: GuessLimit;
  readonly #handshakeCalls: RateLimit;
  readonly #groupKey = randomBytes(KEY_BYTES);
  /** By unique name, and by any other name under which the peer was authenticated. */
  readonly #peers = new Map<string, SecurePeer>();
  readonly #initiating = new Map<string, Promise<Mechanism>>();
  readonly #responders = new Map<string, Responder>();

  constructor(
    private readonly transport: HandshakeTransport,
    clock: Clock,
    private readonly options: SecurityOptions = {},
  ) {
    this.#settings = new SecuritySettings(options, clock);
    this.#guesses = new GuessLimit(clock);
    this.#handshakeCalls = new RateLimit(clock, HANDSHAKE_CALLS_PER_HOST);
  }

  authenticate(name: string, { fresh = false } = {}): Promise<Mechanism> {
    const running = this.#initiating.get(name);
    if (running) {
      return fresh ? ignoreFailure(running).then(() => this.authenticate(name, { fresh })) : running;
    }
    const known = fresh ? undefined : this.mechanismOf(name);
    if (known) return Promise.resolve(known);
    const start = () => this.#initiate(name, !fresh);
    const started = this.#settings.keyStore.exclusively?.(name, start) ?? start();
    const handshake = started.finally(() => this.#initiating.delete(name));
    this.#initiating.set(name, handshake);
    return handshake;
  }

  mechanismOf(name: string): Mechanism | undefined {
    return this.proofOf(name)?.mechanism;
  }

  proofOf(name: string): PeerProof | undefined {
    const peer = this.#peers.get(name);
    if (!peer?.isConfirmed || this.#settings.hasExpired(peer.master)) return undefined;
    const { mechanism, user, certificate, expiresAt } = peer.master;
    return { mechanism, user, certificate, expiresAt };
  }

  async expireIn(name: string, ms: number): Promise<void> {
    const peer = this.#authenticated(name);
    const master = { ...peer.master, expiresAt: this.#settings.expiryAfter(ms) };
    peer.master = master;
    if (master.mechanism !== "ECDHE_NULL") await this.#settings.keyStore.set(peer.peerGuid, master);
  }

  /** Without a destination, the seal for signals that every authenticated peer can read. */
  sealFor(destination: string | undefined): Seal {
    if (!destination) return sealWith({ key: this.#groupKey, role: KeyRole.group, authVersion: 0 });
    const { sessionKey, role, authVersion } = this.#authenticated(destination);
    return sealWith({ key: sessionKey, role: KeyRole[role], authVersion });
  }

  /** Decrypts a message, or says why it is refused. */
  open(message: Message): Message | ViolationReason {
    const peer = this.#peers.get(message.sender ?? "");
    const keys = message.destination ? peer && { key: peer.sessionKey, replays: peer.replays } : peer?.group;
    if (!peer || !keys) return "unauthenticated";
    const theirRole = peer.role === "initiator" ? KeyRole.responder : KeyRole.initiator;
    const role = message.destination ? theirRole : KeyRole.group;
    const opened = unseal({ key: keys.key, role, authVersion: peer.authVersion }, message);
    if (!opened) return "altered";
    peer.isConfirmed = true;
    // A cached sessionless signal may rightly arrive late, or twice.
    if (!hasFlag(message, "sessionless") && !keys.replays.accept(message.serial)) return "replayed";
    // A call that was made in time still gets its reply, and a handshake its end.
    const isExempt = message.replySerial !== undefined || message.interface === Authentication.name;
    return !isExempt && this.#settings.hasExpired(peer.master) ? "expired" : opened;
  }

  reportViolation(message: Message, reason: ViolationReason): void {
    const { sender = "", path, member } = message;
    log.debug("refused %s from %s: %s", member ?? "a reply", sender, reason);
    callListener(() =>
      this.options.onViolation?.({ reason, sender, path, interface: message.interface, member }),
    );
  }

  /** Answers a call of the handshake. */
  async answer(call: Message): Promise<void> {
    const sender = call.sender ?? "";
    const host = this.transport.hostOf(sender);
    if (host !== undefined && !this.#handshakeCalls.take(host)) {
      this.transport.send(errorDraft(call, limitExceeded("handshakes")));
      return;
    }
    if (call.member === "ExchangeGroupKeys" || Object.hasOwn(NO_MANIFESTS, call.member ?? "")) {
      return this.#answerUnderKey(call, sender);
    }
    const responder =
      this.#responders.get(sender) ??
      new Responder(sender, {
        settings: this.#settings,
        guesses: { take: () => this.#guesses.take(host), giveBack: () => this.#guesses.giveBack(host) },
        onAgreement: (agreement) => this.#remember(agreement, "responder"),
        onFailure: (mechanism, error) => this.#complete(sender, "responder", mechanism, error),
      });
    setBounded(this.#responders, sender, responder, MAX_PEERS);
    await responder.answer(call, (reply) => this.transport.send(reply));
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

  async forget(name: string): Promise<void> {
    const peer = this.#peers.get(name);
    this.disconnect(name);
    if (peer) await this.#settings.keyStore.set(peer.peerGuid, undefined);
  }

  async forgetAll(except?: string): Promise<void> {
    this.#responders.clear();
    for (const name of [...this.#peers.keys()]) if (name !== except) this.#peers.delete(name);
    await this.#settings.keyStore.clear();
  }

  async #initiate(destination: string, useStoredSecret: boolean): Promise<Mechanism> {
    const exchangeUnder =
      (seal?: Seal): Exchange =>
      (member, args) =>
        this.transport.roundTrip(
          callDraft(Authentication, member, args, { destination, path: PEER_PATH }),
          seal,
        );
    let peer: SecurePeer | undefined;
    try {
      peer = this.#remember(await initiate(exchangeUnder(), this.#settings, useStoredSecret), "initiator");
      setBounded(this.#peers, destination, peer, MAX_PEERS);
      const sealed = exchangeUnder(this.sealFor(destination));
      const { reply } = await sealed("ExchangeGroupKeys", { key: encodeGroupKey(this.#groupKey, peer) });
      takeGroupKey(peer, resultsOf(Authentication, "ExchangeGroupKeys", reply).key, reply);
      const { mechanism } = peer.master;
      if (mechanism === "ECDHE_ECDSA" && peer.authVersion >= 4) await sendNoManifests(sealed);
      this.#complete(peer.peerName, "initiator", mechanism);
      return mechanism;
    } catch (error) {
      if (peer) this.disconnect(destination);
      this.#complete(peer?.peerName ?? destination, "initiator", undefined, error);
      throw error;
    }
  }

  /** The calls that follow the session key. The reference sends its manifests in the clear. */
  async #answerUnderKey(call: Message, sender: string): Promise<void> {
    const peer = this.#peers.get(sender);
    const seal = peer && hasFlag(call, "encrypted") ? this.sealFor(sender) : undefined;
    const ExchangeGroupKeys = ({ key }: { key: Uint8Array }) => {
      if (!peer || !seal) {
        this.reportViolation(call, "unencrypted");
        throw securityViolation();
      }
      takeGroupKey(peer, key, call);
      this.#complete(sender, "responder", peer.master.mechanism);
      return { key: encodeGroupKey(this.#groupKey, peer) };
    };
    const reply = await invoke(Authentication, { ExchangeGroupKeys, ...NO_MANIFESTS }, call, undefined).catch(
      (error: unknown) => errorDraft(call, error),
    );
    this.transport.send(reply, seal);
  }

  #authenticated(name: string): SecurePeer {
    const peer = this.#peers.get(name);
    if (!peer) throw failed(`${name} is not authenticated.`);
    return peer;
  }

  #remember(agreement: Agreement, role: Role): SecurePeer {
    const peer = { ...agreement, role, isConfirmed: role === "initiator", replays: new ReplayWindow() };
    // Other names of this peer would go on using the old key.
    for (const [name, each] of this.#peers) if (each.peerName === peer.peerName) this.#peers.set(name, peer);
    setBounded(this.#peers, peer.peerName, peer, MAX_PEERS);
    return peer;
  }

  #complete(peer: string, role: Role, mechanism: Mechanism | undefined, cause?: unknown): void {
    const error = cause === undefined || cause instanceof Error ? cause : new Error(messageOf(cause));
    callListener(() => this.options.onComplete?.({ peer, role, mechanism, error }));
  }
}

/** A group key outlasts session keys, so signals from before the message that brought it are replays. */
function takeGroupKey(peer: SecurePeer, bytes: Uint8Array, { serial }: Message): void {
  peer.group = { key: decodeGroupKey(bytes, peer), replays: new ReplayWindow(serial) };
}

/** A listener that throws must not change the outcome that it is told of. */
function callListener(listener: () => void): void {
  try {
    listener();
  } catch (error) {
    log.debug("a security listener failed: %s", messageOf(error));
  }
}
