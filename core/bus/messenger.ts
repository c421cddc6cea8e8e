import { Emitter } from "../base/emitter.ts";
import { BusError, JoyneryError, messageOf } from "../base/errors.ts";
import { ignoreFailure, logger } from "../base/log.ts";
import { cancelled } from "../net/clock.ts";
import type { Attachment, AttachmentPoint } from "../router/attachment.ts";
import { callDraft, errorDraft, resultsOf, type Addressing } from "../rpc/drafts.ts";
import type { InOf, Interface, MethodName, OutOf } from "../rpc/interface.ts";
import { Outbox, type CallOptions } from "../rpc/outbox.ts";
import { DBus, DBUS_OBJECT } from "../rpc/standard-interfaces.ts";
import { Authentication } from "../security/mechanisms.ts";
import type { SecurityOptions } from "../security/options.ts";
import { PeerSecurity, SECURITY_VIOLATION, securityViolation } from "../security/peer-security.ts";
import { expectsReply, hasFlag, isReply, type Draft, type Message, type Seal } from "../wire/message.ts";
import { PendingCallLimit } from "./pending-call-limit.ts";

const log = logger("bus");

export interface BusOptions {
  security?: SecurityOptions;
  /** The time limit for calls and joins that give none of their own. */
  timeoutMs?: number;
}

export interface Target extends Addressing {
  readonly destination: string;
  readonly secure?: boolean;
}

/** An application's messages: sending, matching replies, and encryption in both directions. */
export class Messenger {
  readonly security: PeerSecurity;
  /** Signals, already decrypted. */
  readonly signals = new Emitter<Message>();
  readonly closed = new Emitter();
  readonly #attachment: Attachment;
  readonly #outbox: Outbox;
  readonly #pendingCalls: PendingCallLimit;
  #isOpen = true;

  constructor(
    router: AttachmentPoint,
    options: BusOptions,
    private readonly answer: (call: Message) => Promise<Draft>,
  ) {
    this.#attachment = router.attach(
      (message) => this.#receive(message),
      () => this.#onClosed(),
    );
    this.#outbox = new Outbox(this.#attachment.uniqueName, router.clock, options);
    // The probe takes one of our serials, which a router may check. Nothing waits for its reply.
    this.#attachment.keepAlive?.(() =>
      this.send(callDraft(DBus, "GetNameOwner", { name: this.uniqueName }, DBUS_OBJECT)),
    );
    const hostOf = (sender: string): string | undefined => this.#attachment.hostOf?.(sender);
    this.#pendingCalls = new PendingCallLimit(hostOf);
    this.security = new PeerSecurity(
      {
        send: (draft, seal) => this.send(draft, seal),
        roundTrip: (draft, seal) => this.#roundTrip(draft, seal),
        hostOf,
      },
      router.clock,
      options.security,
    );
  }

  get uniqueName(): string {
    return this.#outbox.sender;
  }

  send(draft: Draft, seal?: Seal): Message {
    const message = this.#outbox.compose(draft, seal);
    this.#attachment.send(message);
    return message;
  }

  async call<I extends Interface, M extends MethodName<I>>(
    to: Target,
    declaration: I,
    member: M,
    args: InOf<I, M>,
    options: CallOptions = {},
  ): Promise<OutOf<I, M>> {
    const { secure } = to;
    const draft = callDraft(declaration, member, args, to);
    const attempt = async (): Promise<OutOf<I, M>> => {
      if (secure) await unlessCancelled(this.security.authenticate(to.destination), options.signal);
      const seal = secure ? this.security.sealFor(to.destination) : undefined;
      if (!declaration.methods?.[member]?.noReply) {
        return resultsOf(declaration, member, (await this.#roundTrip(draft, seal, options)).reply);
      }
      this.#checkUsable(options);
      this.send(draft, seal);
      return {} as OutOf<I, M>;
    };
    try {
      return await attempt();
    } catch (error) {
      if (!secure || !isViolation(error)) throw error;
      // The peer has lost our key, and so could not run the call. Making a new key mends that.
      this.security.disconnect(to.destination);
      return attempt();
    }
  }

  /** Fails the calls whose replies can no longer come. */
  abandon(isAffected: (call: Message) => boolean): void {
    this.#outbox.abandon(
      new JoyneryError("disconnected", "The connection was lost before an answer came."),
      isAffected,
    );
  }

  close(): void {
    this.#attachment.close();
  }

  async #roundTrip(
    draft: Draft,
    seal?: Seal,
    options: CallOptions = {},
  ): Promise<{ call: Message; reply: Message }> {
    this.#checkUsable(options);
    const call = this.#outbox.compose(draft, seal);
    const awaited = this.#outbox.awaitReply(call, options);
    this.#attachment.send(call);
    const reply = await awaited;
    // Errors may come in the clear: a router, or a peer without the key, cannot encrypt them.
    if (seal && reply.type === "return" && !hasFlag(reply, "encrypted")) {
      this.security.reportViolation(reply, "unencrypted");
      throw new JoyneryError("authentication-failed", `The answer to ${call.member} was not encrypted.`);
    }
    return { call, reply };
  }

  #checkUsable({ signal }: CallOptions): void {
    if (signal?.aborted) throw cancelled();
    if (!this.#isOpen) throw new JoyneryError("disconnected", "The connection is closed.");
  }

  #receive(received: Message): void {
    if (!this.#isOpen) return;
    try {
      const message = hasFlag(received, "encrypted") ? this.security.open(received) : received;
      if (typeof message === "string") {
        this.security.reportViolation(received, message);
        // The first copy gets the reply. An error for the second would make the caller try again.
        if (expectsReply(received) && message !== "replayed") {
          this.send(errorDraft(received, securityViolation()));
        }
      } else if (isReply(message)) {
        this.#outbox.settle(message);
      } else if (message.type === "signal") {
        this.signals.emit(message);
      } else {
        void ignoreFailure(
          message.interface === Authentication.name ? this.security.answer(message) : this.#serve(message),
        );
      }
    } catch (error) {
      log.debug("dropped a message: %s", messageOf(error));
    }
  }

  async #serve(call: Message): Promise<void> {
    // The key is taken first, because the method may clear the keys and its reply still needs one.
    const seal = hasFlag(call, "encrypted") ? this.security.sealFor(call.sender) : undefined;
    try {
      const host = this.#pendingCalls.begin(call.sender);
      try {
        const reply = await this.answer(call);
        if (expectsReply(call)) this.send(reply, seal);
      } finally {
        this.#pendingCalls.end(host);
      }
    } catch (error) {
      if (!seal && isViolation(error)) this.security.reportViolation(call, "unencrypted");
      if (expectsReply(call)) this.send(errorDraft(call, error), seal);
    }
  }

  #onClosed(): void {
    this.#isOpen = false;
    this.abandon(() => true);
    this.closed.emit();
  }
}

const isViolation = (error: unknown): boolean =>
  error instanceof BusError && error.errorName === SECURITY_VIOLATION;

/** Stops waiting, but lets the work go on: other calls may share it. */
function unlessCancelled<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(cancelled());
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    void work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
