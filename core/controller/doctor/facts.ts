// The evidence in words, as the app and the terminal both show it.
import type { AdapterEvidence, Evidence, RouterEvidence, SocketFailure } from "./evidence.ts";

export interface Fact {
  /** An adapter's name or a router's address. */
  readonly subject: string;
  readonly state: "good" | "bad" | "neutral";
  readonly text: string;
}

export interface Facts {
  readonly adapters: readonly Fact[];
  readonly routers: readonly Fact[];
}

const ACTIONS = { open: "open a socket", join: "listen to multicast", send: "send" };

/** Such as "refused to send (EPERM, operation not permitted)". */
export const refusalInWords = ({ action, error }: SocketFailure): string =>
  `refused to ${ACTIONS[action]} (${error})`;

function adapterFact(adapter: AdapterEvidence): Fact {
  const { name, address, isTunnel, deafPorts, hostsHeard, divertedTo, failure } = adapter;
  const others =
    hostsHeard === 0 ? "nobody else" : `${hostsHeard} other ${hostsHeard === 1 ? "host" : "hosts"}`;
  const own = deafPorts.length === 0 ? "Heard its own search, and" : "Did not hear its own search. Heard";
  if (isTunnel) return { subject: name, state: "neutral", text: `A tunnel, at ${address}. Heard ${others}.` };
  if (failure) {
    const text = `At ${address}, the system ${refusalInWords(failure)}. Heard ${others}.`;
    return { subject: name, state: "bad", text };
  }
  const state = deafPorts.length > 0 || divertedTo ? "bad" : "good";
  return { subject: name, state, text: `Searched from ${address}. ${own} ${others}.` };
}

function howHeard(answered: RouterEvidence["answered"]): string {
  if (answered.includes("mdns") || answered.includes("legacy-multicast")) return "Answered the search";
  return answered.includes("direct") ? "Answered only when asked directly" : "Heard";
}

function routerFact({ address: subject, adapter, answered, connection }: RouterEvidence): Fact {
  if (!adapter) return { subject, state: "bad", text: "Heard, but on another subnet." };
  const how = howHeard(answered);
  if (!connection) return { subject, state: "neutral", text: `${how}.` };
  const { port, result, error } = connection;
  const outcome = {
    open: `and takes connections on port ${port}`,
    refused: `but refuses connections on port ${port}`,
    silent: `but cannot be reached on port ${port}${error ? ` (${error})` : ""}`,
  };
  return { subject, state: result === "open" ? "good" : "bad", text: `${how}, ${outcome[result]}.` };
}

export function factsOf({ adapters, leftOut, routers, stranded }: Evidence): Facts {
  return {
    adapters: [
      ...adapters.map(adapterFact),
      ...leftOut.map(({ name }): Fact => ({ subject: name, state: "neutral", text: "Not searched." })),
    ],
    routers: [
      ...routers.map(routerFact),
      ...stranded.map((subject): Fact => ({
        subject,
        state: "bad",
        text: "Asked for a router, and did not connect.",
      })),
    ].sort((a, b) => Number(b.state === "bad") - Number(a.state === "bad")),
  };
}
