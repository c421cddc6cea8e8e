import { Peer } from "../rpc/standard-interfaces.ts";
import { isReply, type Message } from "../wire/message.ts";
import { ownCredentials, type Endpoint } from "./endpoints.ts";
import type { RouterParts } from "./parts.ts";
import type { Party } from "./settings.ts";

/** Half of what ends a connection, which leaves room for replies and for the router's own messages. */
const OVERLOADED_BYTES = 8 << 20;

type PolicyParts = Pick<RouterParts, "settings" | "names">;

/** Whether the policy lets a message go from one endpoint to another. Undefined stands for the router itself. */
export function isAllowed(
  { settings, names }: PolicyParts,
  message: Message,
  from: Endpoint | undefined,
  to: Endpoint | undefined,
): boolean {
  const { policy } = settings();
  if (!policy) return true;
  const party = (endpoint: Endpoint | undefined, addressed: string | undefined): Party => {
    if (!endpoint) {
      return { kind: "router", credentials: ownCredentials(), hasName: (name) => names.isRouter(name) };
    }
    if (endpoint.kind === "leaf") {
      const hasName = (name: string): boolean => names.leaf(name) === endpoint;
      return { kind: "leaf", credentials: endpoint.credentials, hasName };
    }
    // A signal to nobody in particular can reach every application behind the link.
    if (!addressed) return { kind: "link", hasName: (name) => names.route(name) === endpoint };
    const owner = names.ownerOf(addressed) ?? addressed;
    return { kind: "link", hasName: (name) => (names.ownerOf(name) ?? name) === owner };
  };
  return policy.mayPass(message, party(from, message.sender), party(to, message.destination));
}

/** For the router's own messages. Its checks that a connection is alive always pass. */
export function routerMaySend(parts: PolicyParts, message: Message, to: Endpoint): boolean {
  const isProbe = message.interface === Peer.name || message.member === "ProbeAck";
  return isProbe || isAllowed(parts, message, undefined, to);
}

/** Whether to hold back what came over a connection, so that a flood cannot get its receiver cut off. */
export function wouldOverload(message: Message, from: Endpoint | undefined, to: Endpoint): boolean {
  return (
    !!from?.stream && !!to.stream && to.stream.connection.queuedBytes > OVERLOADED_BYTES && !isReply(message)
  );
}

/** Sends a message on, unless the policy forbids it or the receiver is far behind. */
export function deliver(
  parts: PolicyParts,
  message: Message,
  from: Endpoint | undefined,
  to: Endpoint,
): void {
  if (isAllowed(parts, message, from, to) && !wouldOverload(message, from, to)) to.send(message);
}
