import { dropOldestWhile, setBounded } from "../base/collections.ts";
import type { Direction } from "../router/tap.ts";
import type { Header } from "../wire/message.ts";
import type { Call, Route } from "./entry.ts";
import type { Secrets } from "./secrets.ts";

const MAX_OPEN_CALLS = 2_048;
/** Calls to a device that has gone are never answered, so they are dropped after this time. */
const MAX_WAIT_MS = 120_000;

export interface OpenCall {
  readonly call: Omit<Call, "tookMs">;
  /** The time of the call, on the monotonic clock. */
  readonly at: number;
  readonly secrets: Secrets;
}

/** A caller has no name yet when it says hello, so its connection stands for it. */
const callerOf = (call: Header, route: Route): string | number =>
  call.sender === undefined || call.member?.endsWith("Hello") ? route.number : call.sender;

/** The calls that await a reply, which may come back on another connection. */
export class OpenCalls {
  readonly #calls = new Map<string, OpenCall>();

  /** A call that is passed on is seen twice, once in each direction, and so is its reply. */
  add(direction: Direction, route: Route, header: Header, call: OpenCall): void {
    dropOldestWhile(this.#calls, ({ at }) => call.at - at > MAX_WAIT_MS);
    setBounded(this.#calls, `${direction} ${callerOf(header, route)} ${header.serial}`, call, MAX_OPEN_CALLS);
  }

  answeredBy(direction: Direction, route: Route, reply: Header): OpenCall | undefined {
    for (const caller of [reply.destination, route.number]) {
      const key = `${direction === "sent" ? "received" : "sent"} ${caller} ${reply.replySerial}`;
      const call = this.#calls.get(key);
      if (this.#calls.delete(key)) return call;
    }
    return undefined;
  }
}
