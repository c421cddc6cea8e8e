import { JoyneryError } from "../../base/errors.ts";
import { ignoreFailure } from "../../base/log.ts";
import { withinTime } from "../../net/clock.ts";
import { Daemon, JoinReply } from "../../rpc/standard-interfaces.ts";
import { withoutZone } from "../../wire/ip-address.ts";
import {
  decodeSessionOptions,
  encodeSessionOptions,
  Transport,
  type IpTransport,
  type SessionOptions,
} from "../../wire/session-options.ts";
import type { Link } from "../endpoints.ts";
import type { RouterParts } from "../parts.ts";
import { sendDetach } from "./session-table.ts";

const ATTACH_TIMEOUT_MS = 30_000;
/** Longer than a link lasts in silence. */
const LATE_REPLY_MS = 300_000;

export interface JoinRequest {
  readonly host: string;
  readonly port: number;
  readonly options: SessionOptions;
}

export interface AttachRequest extends JoinRequest {
  readonly joiner: string;
  /** The host, or else the member of a multipoint session that is being told about the joiner. */
  readonly destination: string;
  /** 0 when the destination is the host. */
  readonly sessionId: number;
}

export interface AttachResult {
  /** A `JoinReply`. */
  readonly code: number;
  readonly sessionId: number;
  readonly options: SessionOptions;
  /** Everyone in the session but its host. */
  readonly members: string[];
}

/** Asks the router at the other end of a link to add a joiner to a session. */
export async function sendAttach(
  parts: RouterParts,
  link: Link,
  request: AttachRequest,
): Promise<AttachResult> {
  const asking = ask(parts, link, request);
  const result = await withinTime(parts.clock, ATTACH_TIMEOUT_MS, asking);
  if (result) return result;
  // Other sessions may keep the link open, and the host would then count a member who never came.
  const undo = ({ code, sessionId }: AttachResult): void => {
    const isAdmitted = code === JoinReply.joined && request.sessionId === 0;
    if (isAdmitted) sendDetach(parts.routerSender, link, sessionId, request.joiner);
  };
  void ignoreFailure(asking.then(undo));
  throw new JoyneryError("timeout", "The other router did not answer in time.");
}

async function ask(
  { routerSender, links, names }: RouterParts,
  link: Link,
  { sessionId, options, ...request }: AttachRequest,
): Promise<AttachResult> {
  const { address, port } = link.stream.connection.remote;
  const args = {
    ...request,
    linkName: link.name,
    busAddress: sessionId === 0 ? `${transportOf(link)}:addr=${withoutZone(address)},port=${port}` : "",
    options: encodeSessionOptions(sessionId === 0 ? overLink(link, options) : options),
  };
  const introduced = [request.joiner, routerOf(request.joiner)];
  const callOptions = { sessionId, timeoutMs: LATE_REPLY_MS };
  if (!link.takesNamesInAttach) {
    links.introduce(link, introduced);
    const reply = await routerSender.call(link, Daemon, "AttachSession", args, callOptions);
    return { ...reply, options: decodeSessionOptions(reply.options) };
  }
  const withNames = { ...args, names: links.tell(link, introduced) };
  const reply = await routerSender.call(link, Daemon, "AttachSessionWithNames", withNames, callOptions);
  names.learn(link, reply.names);
  return { ...reply, options: decodeSessionOptions(reply.options) };
}

export const transportOf = (link: Link): IpTransport =>
  link.stream.connection.transport === "udp" ? "udp" : "tcp";

/** A session has the one transport that its link has. */
export const overLink = (link: Link, options: SessionOptions): SessionOptions => ({
  ...options,
  transports: options.transports & Transport[transportOf(link)],
});

/** The unique name of the router that an application is attached to. */
export const routerOf = (uniqueName: string): string => uniqueName.replace(/\.\d+$/, ".1");

export function refusal(code: number, options: SessionOptions): AttachResult {
  return { code, sessionId: 0, options, members: [] };
}
