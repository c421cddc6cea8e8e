import type { Duplex } from "node:stream";
import { ByteQueue } from "../../base/byte-queue.ts";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import { logger } from "../../base/log.ts";
import type { Connection } from "../../net/network.ts";
import {
  decodeMessage,
  FIXED_HEADER_BYTES,
  hasFlag,
  messageLength,
  type Message,
} from "../../wire/message.ts";
import type { ConnectionTap } from "../tap.ts";
import { ReplyNudge } from "./reply-nudge.ts";

const log = logger("router");

const MAX_LINE_BYTES = 1024;
/** A peer that lets this much pile up has stopped reading. Five seconds of audio are under 1 MB. */
const MAX_QUEUED_BYTES = 16 << 20;

/** A connection as lines during the handshake, and as whole messages after it. */
export class MessageStream {
  /** Carries the reason if this side gave up on the connection. */
  readonly closed = new Emitter<unknown>();
  readonly #unread = new ByteQueue();
  #onProgress: (() => void) | undefined;
  #nudge: ReplyNudge | undefined;
  #open = true;
  #paused = false;
  #isSendingStopped = false;
  #failure: unknown;

  constructor(
    readonly connection: Connection,
    private readonly tap?: ConnectionTap,
    private readonly onSent?: (bytes: number) => void,
  ) {
    connection.start(
      (bytes) => {
        if (!this.#open) return;
        this.#unread.push(bytes);
        this.#onProgress?.();
      },
      () => {
        this.#resume();
        this.abort();
      },
    );
  }

  get isOpen(): boolean {
    return this.#open;
  }

  readLine(): Promise<string> {
    return this.#waitFor(() => {
      const start = this.#unread.peek(MAX_LINE_BYTES).subarray(0, MAX_LINE_BYTES);
      const end = start.indexOf("\n");
      if (end >= 0) {
        const line = this.#unread.take(end + 1);
        this.tap?.lines("received", line);
        return line.toString("latin1").trimEnd();
      }
      if (start.length === MAX_LINE_BYTES) {
        throw new JoyneryError("malformed", "Its greeting is not AllJoyn");
      }
      return undefined;
    });
  }

  readMessage(): Promise<Message> {
    return this.#waitFor(() => this.#takeMessage());
  }

  /** From now on every message goes to the handler. One that it cannot take ends the connection. */
  startReading(onMessage: (message: Message) => void, sendProbeAck?: () => void): void {
    if (sendProbeAck && this.connection.transport === "tcp") this.#nudge = new ReplyNudge(sendProbeAck);
    this.#onProgress = () => {
      try {
        while (this.#open && !this.#paused) {
          const message = this.#takeMessage();
          if (!message) break;
          this.#nudge?.heard(message);
          onMessage(message);
        }
      } catch (error) {
        this.abort(error);
      }
    };
    this.#onProgress();
  }

  /** Holds back the messages that follow until whoever awaited the current one has acted on it. */
  pauseBriefly(): void {
    this.#paused = true;
    setImmediate(() => this.#resume());
  }

  writeText(text: string): void {
    const bytes = Buffer.from(text, "latin1");
    if (!this.#mayWrite()) return;
    this.tap?.lines("sent", bytes);
    this.connection.write(bytes);
  }

  send(message: Message): void {
    // Its bytes make sense only with a token that was explained to this router alone.
    if (message.expansion) {
      log.warn("an encrypted message with a compressed header was not passed on");
      return;
    }
    this.#nudge?.sent(message);
    if (!this.#mayWrite()) return;
    this.tap?.message("sent", message);
    const ttlMs = message.ttl && message.ttl * (hasFlag(message, "sessionless") ? 1000 : 1);
    this.connection.write(message.bytes, ttlMs);
    this.onSent?.(message.bytes.length);
  }

  /** Closes once everything written has been sent. */
  end(): void {
    if (!this.#open) return;
    this.connection.end();
    this.#finish(undefined);
  }

  /** Sends nothing more: the peer may be about to take whatever follows for a raw stream. */
  stopSending(): void {
    this.#isSendingStopped = true;
  }

  /** Closes, but leaves the socket open and returns it, with whatever has not been read. */
  release(): Duplex {
    const socket = this.#open ? this.connection.release?.() : undefined;
    if (!socket) throw new JoyneryError("unsupported", "This connection cannot carry a raw session.");
    const unread = this.#unread.takeAll();
    if (unread.length > 0) socket.unshift(unread);
    this.#finish(undefined);
    return socket;
  }

  abort(reason?: unknown): void {
    if (!this.#open) return;
    this.connection.destroy();
    this.#finish(reason);
  }

  #resume(): void {
    this.#paused = false;
    this.#onProgress?.();
  }

  #finish(reason: unknown): void {
    this.#open = false;
    this.#failure = reason;
    this.tap?.closed(reason);
    this.#onProgress?.();
    this.closed.emit(reason);
  }

  #mayWrite(): boolean {
    if (!this.#open || this.#isSendingStopped) return false;
    if (this.connection.queuedBytes <= MAX_QUEUED_BYTES) return true;
    this.abort(new JoyneryError("too-large", "It stopped reading"));
    return false;
  }

  #takeMessage(): Message | undefined {
    const start = this.#unread.peek(FIXED_HEADER_BYTES);
    if (start.length < FIXED_HEADER_BYTES) return undefined;
    const length = messageLength(start);
    if (this.#unread.peek(length).length < length) return undefined;
    const message = decodeMessage(this.#unread.take(length));
    this.tap?.message("received", message);
    return message;
  }

  async #waitFor<T>(take: () => T | undefined): Promise<T> {
    for (;;) {
      const item = take();
      if (item !== undefined) return item;
      if (!this.#open) throw this.#failure ?? new JoyneryError("disconnected", "The connection closed.");
      await new Promise<void>((resolve) => {
        this.#onProgress = resolve;
      });
    }
  }
}
