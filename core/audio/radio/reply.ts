import type { IncomingMessage } from "node:http";
import { JoyneryError } from "../../base/errors.ts";
import { withinTime, type Clock } from "../../net/clock.ts";
import type { Guarded } from "./guard.ts";

/** The longest that a server may keep us waiting for its next bytes. */
export const STALL_MS = 8_000;

export interface WebContext extends Guarded {
  readonly clock: Clock;
}

/** A server's answer. Unlike Node's stream, it gives all the bytes that came before the connection broke. */
export class Reply {
  #peeked: Buffer = Buffer.alloc(0);
  #failure: JoyneryError | undefined;
  #wake = (): void => {};

  constructor(
    /** After any redirects. */
    readonly url: URL,
    /** It began with "ICY 200 OK". */
    readonly isIcy: boolean,
    private readonly response: IncomingMessage,
    private readonly context: WebContext,
  ) {
    for (const event of ["readable", "error", "close"]) response.on(event, () => this.#wake());
  }

  get status(): number {
    return this.response.statusCode ?? 0;
  }

  get mimeType(): string | undefined {
    return this.header("content-type")?.split(";")[0]?.trim().toLowerCase() || undefined;
  }

  get length(): number | undefined {
    const length = Number(this.header("content-length"));
    return Number.isSafeInteger(length) ? length : undefined;
  }

  /** The start of the body, as far as it has been peeked at. */
  get peeked(): Buffer {
    return this.#peeked;
  }

  header(name: string): string | undefined {
    return this.response.headersDistinct[name]?.[0];
  }

  /** Falls short if the body ends or breaks first, and fails only if nothing came. */
  async peek(size: number): Promise<Buffer> {
    while (this.#peeked.length < size) {
      const bytes = await this.#next();
      if (!bytes) break;
      this.#peeked = Buffer.concat([this.#peeked, bytes]);
    }
    if (this.#failure && this.#peeked.length === 0) throw this.#failure;
    return this.#peeked.subarray(0, size);
  }

  /** Fails if the connection breaks or stalls. Hangs up however it ends. */
  async *body(): AsyncGenerator<Buffer> {
    try {
      if (this.#peeked.length > 0) yield this.#peeked;
      for (let bytes = await this.#next(); bytes; bytes = await this.#next()) yield bytes;
      if (this.#failure) throw this.#failure;
    } finally {
      this.close();
    }
  }

  close(): void {
    this.response.destroy();
  }

  closeWith(signal: AbortSignal): void {
    const close = (): void => this.close();
    if (signal.aborted) close();
    if (this.response.destroyed) return;
    signal.addEventListener("abort", close);
    this.response.on("close", () => signal.removeEventListener("abort", close));
  }

  async #next(): Promise<Buffer | undefined> {
    const { name, clock } = this.context;
    while (!this.#failure) {
      const bytes = this.response.read() as Buffer | null;
      if (bytes) return bytes;
      if (this.response.complete) break;
      if (this.response.destroyed) {
        this.#failure = new JoyneryError("disconnected", `The connection to ${name} was lost.`);
      } else if (!(await withinTime(clock, STALL_MS, this.#nextEvent()))) {
        this.#failure = new JoyneryError(
          "timeout",
          `${name} has sent nothing for ${STALL_MS / 1_000} seconds.`,
        );
      }
    }
    return undefined;
  }

  #nextEvent(): Promise<true> {
    return new Promise((resolve) => {
      this.#wake = () => resolve(true);
    });
  }
}
