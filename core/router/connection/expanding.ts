import { PEER_PATH } from "../../rpc/standard-interfaces.ts";
import type { Message } from "../../wire/message.ts";
import type { Endpoint } from "../endpoints.ts";
import type { RouterSender } from "../router-sender.ts";
import { EXPANSION_TIMEOUT_MS, HeaderCompression, HeaderExpansion } from "./header-expansion.ts";

/** Wraps the router's handler of an endpoint's messages, so that it never sees a compressed header. */
export function expanding<From extends Endpoint>(
  routerSender: RouterSender,
  handle: (message: Message, from: From) => void,
): (message: Message, from: From) => void {
  const expansions = new WeakMap<From, HeaderExpansion>();
  const to = { path: PEER_PATH, timeoutMs: EXPANSION_TIMEOUT_MS };
  return (message, from) => {
    if (message.token !== undefined && !expansions.has(from)) {
      const ask = (token: number) =>
        routerSender.call(from, HeaderCompression, "GetExpansion", { token }, to);
      expansions.set(
        from,
        new HeaderExpansion(ask, (each) => {
          if (from.stream?.isOpen) handle(each, from);
        }),
      );
    }
    const expansion = expansions.get(from);
    if (expansion) expansion.receive(message);
    else handle(message, from);
  };
}
