import { Advertisements } from "./advertisements.ts";
import type { Endpoint } from "./endpoints.ts";
import type { RouterParts } from "./parts.ts";
import { PeerNames } from "./peer-names.ts";
import { SessionHosting, type AfterReply } from "./sessions/session-host.ts";
import { SessionJoining } from "./sessions/session-join.ts";
import { SessionlessConsumer } from "./sessionless/sessionless-consumer.ts";
import { SessionlessProvider } from "./sessionless/sessionless-provider.ts";
import { Subscribers } from "./subscribers.ts";

/** The router's state, and the services that work on it. */
export interface RouterServices extends RouterParts {
  readonly advertisements: Advertisements;
  readonly hosting: SessionHosting;
  readonly joining: SessionJoining;
  readonly subscribers: Subscribers;
  readonly peerNames: PeerNames;
  readonly provider: SessionlessProvider;
  readonly consumer: SessionlessConsumer;
}

/** What the handler of a message to the router knows about it. */
export interface Request<From extends Endpoint> {
  readonly from: From;
  readonly sessionId: number;
  readonly afterReply: AfterReply;
}

export function createServices(parts: RouterParts): RouterServices {
  const hosting = new SessionHosting(parts);
  return {
    ...parts,
    hosting,
    joining: new SessionJoining(parts, hosting),
    advertisements: new Advertisements(parts),
    subscribers: new Subscribers(parts.names),
    peerNames: new PeerNames(parts.names),
    provider: new SessionlessProvider(parts),
    consumer: new SessionlessConsumer(parts),
  };
}
