import { fromFailure, JoyneryError } from "../base/errors.ts";
import { cancelled, systemClock, type Clock, type Timer } from "../net/clock.ts";
import type { ClientMessage, Connect, ServerMessage, Transport } from "./protocol.ts";

/** The wait before connecting again doubles from the first to the longest. */
const RETRY_MS = { first: 100, longest: 3_000 };

export type ConnectionStatus = "connecting" | "connected" | "lost" | "closed";

export interface ConnectionOptions {
  readonly onStatus?: (status: ConnectionStatus) => void;
  readonly clock?: Clock;
  /** How long a device has for each answer to this client's requests. */
  readonly timeoutMs?: number;
  /** False makes a lost connection final. Its subscriptions then fail, as its operations do. */
  readonly reconnects?: boolean;
  /** Throws for a request that must not be sent. */
  readonly checkRequest?: (name: string, args: unknown) => void;
}

interface PendingRequest {
  readonly type: "call" | "subscribe";
  /** As it is sent, so that later changes to the caller's objects do not alter it. */
  readonly text: string;
  readonly onEvent: ((event: unknown) => void) | undefined;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

export interface RequestOptions {
  readonly signal?: AbortSignal | undefined;
  readonly onEvent?: ((event: unknown) => void) | undefined;
}

const lostError = (): JoyneryError =>
  new JoyneryError("disconnected", "The connection to Joynery was lost before the answer came.");
/** It has a code of its own, as there is no doubt about what was done. */
const notSentError = (): JoyneryError =>
  new JoyneryError("refused", "The connection to Joynery was lost, so nothing was sent.");

/**
 * A client's connection to the server, which it opens again when it is lost. Subscriptions then resume. Operations
 * fail instead, as nothing may be carried out twice, or later by surprise.
 */
export class Connection {
  /** Settles with the first attempt to connect. */
  readonly opened: Promise<void>;
  readonly #requests = new Map<number, PendingRequest>();
  #status: ConnectionStatus = "connecting";
  #transport: Transport | undefined;
  #attempt: Promise<void>;
  #retry: Timer | undefined;
  #retryMs = RETRY_MS.first;
  #lastId = 0;

  constructor(
    private readonly connect: Connect,
    private readonly options: ConnectionOptions = {},
  ) {
    this.opened = this.#open();
    this.#attempt = this.opened.catch(() => this.#onLost());
  }

  /** An aborted subscription resolves at once. An aborted operation settles when the server has stopped it. */
  request(
    type: PendingRequest["type"],
    name: string,
    args: unknown,
    options: RequestOptions,
  ): Promise<unknown> {
    const { signal, onEvent } = options;
    const isCall = type === "call";
    if (this.#status === "closed") {
      return Promise.reject(new JoyneryError("disconnected", "This controller has been closed."));
    }
    if (signal?.aborted) return isCall ? Promise.reject(cancelled()) : Promise.resolve();
    if (this.#status === "lost" && !this.#outlastsLoss(type)) return Promise.reject(notSentError());
    try {
      this.options.checkRequest?.(name, args);
    } catch (error) {
      return Promise.reject(error);
    }

    const id = ++this.#lastId;
    const cancel = (): void => this.#cancel(id);
    signal?.addEventListener("abort", cancel);
    const answer = new Promise((resolve, reject) => {
      const { timeoutMs } = this.options;
      const text = JSON.stringify({ type, id, name, args, timeoutMs } satisfies ClientMessage);
      this.#requests.set(id, { type, text, onEvent, resolve, reject });
      this.#transport?.send(text);
    });
    return answer.finally(() => signal?.removeEventListener("abort", cancel));
  }

  /** Its subscriptions resolve, and its unanswered operations are cancelled. */
  async close(): Promise<void> {
    this.#setStatus("closed");
    this.#retry?.cancel();
    for (const id of [...this.#requests.keys()]) this.#abandon(id);
    await this.#attempt;
    await this.#transport?.close();
  }

  async #open(): Promise<void> {
    let isLost = false;
    const transport = await this.connect({
      received: (text) => this.#receive(JSON.parse(text) as ServerMessage),
      lost: () => {
        isLost = true;
        if (this.#status === "connected") this.#onLost();
      },
    });
    if (isLost) throw lostError();
    this.#transport = transport;
    if (this.#status === "closed") return;
    this.#retryMs = RETRY_MS.first;
    for (const { text } of this.#requests.values()) transport.send(text);
    this.#setStatus("connected");
  }

  #onLost(): void {
    if (this.#status === "closed") return;
    this.#transport = undefined;
    for (const [id, { type }] of this.#requests) {
      if (!this.#outlastsLoss(type)) this.#take(id)?.reject(lostError());
    }
    if (this.options.reconnects !== false) this.#openLater();
    this.#setStatus("lost");
  }

  #outlastsLoss(type: PendingRequest["type"]): boolean {
    return type === "subscribe" && this.options.reconnects !== false;
  }

  #openLater(): void {
    this.#retry = (this.options.clock ?? systemClock).after(this.#retryMs, () => {
      this.#attempt = this.#open().catch(() => this.#onLost());
    });
    this.#retryMs = Math.min(2 * this.#retryMs, RETRY_MS.longest);
  }

  #receive(message: ServerMessage): void {
    if (!("outcome" in message)) {
      this.#deliver(message.id, message.event);
      return;
    }
    const { outcome } = message;
    const request = this.#take(message.id);
    if (outcome.ok) request?.resolve(outcome.value);
    else request?.reject(fromFailure(outcome.error));
  }

  /** A listener that throws ends its own request with that error, and no other. */
  #deliver(id: number, event: unknown): void {
    try {
      this.#requests.get(id)?.onEvent?.(event);
    } catch (error) {
      this.#sendCancel(id);
      this.#take(id)?.reject(error);
    }
  }

  #cancel(id: number): void {
    this.#sendCancel(id);
    const awaitsServer = this.#transport && this.#requests.get(id)?.type === "call";
    if (!awaitsServer) this.#abandon(id);
  }

  #sendCancel(id: number): void {
    this.#transport?.send(JSON.stringify({ type: "cancel", id } satisfies ClientMessage));
  }

  #abandon(id: number): void {
    const request = this.#take(id);
    if (request?.type === "call") request.reject(cancelled());
    else request?.resolve(undefined);
  }

  #take(id: number): PendingRequest | undefined {
    const request = this.#requests.get(id);
    this.#requests.delete(id);
    return request;
  }

  #setStatus(status: ConnectionStatus): void {
    if (status === this.#status) return;
    this.#status = status;
    this.options.onStatus?.(status);
  }
}
