// What other routers ask of this one: `org.alljoyn.Daemon` and `org.alljoyn.sl`.
import { formatBusAddress, isIpAddress } from "../../net/bus-address.ts";
import type { InOf, MethodHandlers, SignalHandlers } from "../../rpc/interface.ts";
import {
  JoinReply,
  SessionLostReason,
  type Daemon,
  type SessionlessCache,
} from "../../rpc/standard-interfaces.ts";
import {
  decodeSessionOptions,
  encodeSessionOptions,
  NameTransfer,
  Transport,
} from "../../wire/session-options.ts";
import { overLink, refusal, routerOf, type AttachResult } from "../sessions/attach.ts";
import type { Link } from "../endpoints.ts";
import type { Request, RouterServices } from "../services.ts";
import { findParticipant } from "../sessions/session-table.ts";
import { SESSIONLESS_PORT } from "../sessionless/sessionless-names.ts";

type LinkRequest = Request<Link>;
type AttachArgs = InOf<typeof Daemon, "AttachSession">;

export function daemonMethods(services: RouterServices): MethodHandlers<typeof Daemon, LinkRequest> {
  const { names, links, hosting, provider } = services;

  /** A cache's name may have just been replaced by the next, so any name will do on its port. */
  const isForCache = ({ port, host }: AttachArgs): boolean => port === SESSIONLESS_PORT && !names.leaf(host);

  async function admit(
    args: AttachArgs,
    { from, sessionId, afterReply }: LinkRequest,
  ): Promise<AttachResult> {
    const { port, joiner, host, destination } = args;
    const request = {
      port,
      joiner,
      host,
      destination,
      sessionId,
      options: decodeSessionOptions(args.options),
    };
    if (isForCache(args)) return provider.admit(joiner);
    if (!names.leadsTo(from, joiner)) return refusal(JoinReply.failed, request.options);
    if (sessionId !== 0) return hosting.admitToMember(request, from, afterReply);
    return hosting.admit(
      { ...request, options: overLink(from, request.options) },
      { name: joiner, role: "member", via: from },
      afterReply,
    );
  }

  /** Also returns the names that the joiner's router has to know. */
  async function attach(args: AttachArgs, request: LinkRequest) {
    const result = await admit(args, request);
    const reply = { ...result, options: encodeSessionOptions(result.options) };
    if (result.code !== JoinReply.joined || request.sessionId !== 0) return { reply, introduced: [] };
    if (isForCache(args)) return { reply, introduced: provider.emitters };
    request.from.wantsAllNames ||= result.options.names === NameTransfer.all;
    const others = result.members.filter((name) => !names.leadsTo(request.from, name));
    return { reply, introduced: [names.ownerOf(args.host) ?? args.host, ...others, ...others.map(routerOf)] };
  }

  return {
    async AttachSession(args, request) {
      const { reply, introduced } = await attach(args, request);
      links.introduce(request.from, introduced);
      return reply;
    },
    async AttachSessionWithNames(args, request) {
      if (!isForCache(args)) names.learn(request.from, args.names);
      const { reply, introduced } = await attach(args, request);
      return { ...reply, names: links.tell(request.from, introduced) };
    },
    /** Asked before a join of a host that is known through a session, and not by an advertisement. */
    GetSessionInfo({ options }, { from }) {
      const addr = from.stream.connection.local.address;
      const listening = addr ? services.addresses().filter(isIpAddress) : [];
      const addresses = listening
        .filter(({ transport }) => decodeSessionOptions(options).transports & Transport[transport])
        .map(({ transport, port }) => formatBusAddress({ transport, addr, port }));
      return { addresses: [...new Set(addresses)] };
    },
  };
}

export function daemonSignals({
  names,
  sessions,
  consumer,
}: RouterServices): Partial<SignalHandlers<typeof Daemon, LinkRequest>> {
  return {
    ExchangeNames: (args, { from }) => names.learn(from, args.names),
    NameChanged({ name, newOwner }, { from }) {
      if (newOwner === "") sessions.removeEverywhere(name, from);
      names.setRemoteOwner(from, name, newOwner);
    },
    DetachSession({ sessionId, name }, { from }) {
      // C++ routers pass every departure to every link, so a fetch ends only on the provider's own.
      if (name === from.routerName) {
        consumer.complete(from);
        return;
      }
      const session = sessions.get(sessionId);
      const leaver = findParticipant(session, name);
      if (!session || !leaver) return;
      if (leaver.via === from) {
        sessions.remove(session, leaver, SessionLostReason.peerLeft, from);
      } else if (findParticipant(session, session.host, "host")?.via === from && session.options.multipoint) {
        sessions.remove(session, leaver, SessionLostReason.removedByHost, from);
      }
    },
  };
}

export function cacheSignals({
  provider,
}: RouterServices): SignalHandlers<typeof SessionlessCache, LinkRequest> {
  const serve = (args: { from: number }, { from, sessionId }: LinkRequest): void =>
    provider.serve(from, sessionId, args);
  return { RequestSignals: serve, RequestRange: serve, RequestRangeMatch: serve };
}
