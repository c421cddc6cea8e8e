import { JoyneryError } from "../base/errors.ts";
import { cancelled, type Clock } from "../net/clock.ts";
import { encodeMessage, type Draft, type Message, type Seal } from "../wire/message.ts";
import { isUniqueName } from "../wire/names.ts";

const DEFAULT_TIMEOUT_MS = 25_000;

export interface CallOptions {
  timeoutMs?: number;
  signal?: AbortSignal;
}

interface AwaitedReply {
  call: Message;
  resolve(reply: Message): void;
  reject(error: Error): void;
}

/** One sender's serial numbers, and the replies that it waits for. */
export class Outbox {
  #serial = 0;
  readonly #awaited = new Map<number, AwaitedReply>();

  constructor(
    readonly sender: string,
    private readonly clock: Clock,
    /** Read for each call, so it may change. */
    private readonly defaults: Pick<CallOptions, "timeoutMs"> = {},
  ) {}

  /** Send the result at once: receivers drop the connection over a serial that arrives far too late. */
  compose(draft: Draft, seal?: Seal): Message {
    this.#serial = (this.#serial % 0xffff_ffff) + 1;
    return encodeMessage(draft, this.#serial, seal, this.sender);
  }

  /** Resolves with the reply, which may be an error message. Call it before sending. */
  awaitReply(
    call: Message,
    { timeoutMs = this.defaults.timeoutMs ?? DEFAULT_TIMEOUT_MS, signal }: CallOptions = {},
  ): Promise<Message> {
    return new Promise((resolve, reject) => {
      const settling =
        <T>(settle: (outcome: T) => void) =>
        (outcome: T): void => {
          timer.cancel();
          signal?.removeEventListener("abort", abort);
          this.#awaited.delete(call.serial);
          settle(outcome);
        };
      const awaited: AwaitedReply = { call, resolve: settling(resolve), reject: settling(reject) };
      const abort = (): void => awaited.reject(cancelled());
      const timer = this.clock.after(timeoutMs, () =>
        awaited.reject(new JoyneryError("timeout", `${call.member} got no answer in ${timeoutMs / 1000} s.`)),
      );
      signal?.addEventListener("abort", abort);
      this.#awaited.set(call.serial, awaited);
    });
  }

  /** Hands a reply to its caller. Only the callee may answer; a router on the way may only refuse. */
  settle(reply: Message): void {
    const awaited = this.#awaited.get(reply.replySerial ?? 0);
    if (!awaited) return;
    const callee = awaited.call.destination ?? "";
    const refusedByRouter = reply.type === "error" && reply.sender?.endsWith(".1");
    if (!isUniqueName(callee) || reply.sender === callee || refusedByRouter) awaited.resolve(reply);
  }

  /** Fails the calls whose replies can no longer come. */
  abandon(error: Error, isAffected: (call: Message) => boolean = () => true): void {
    for (const awaited of [...this.#awaited.values()]) {
      if (isAffected(awaited.call)) awaited.reject(error);
    }
  }
}
