import { hasCode } from "../../base/errors.ts";
import { clamp } from "../../base/numbers.ts";
import type { MethodHandlers } from "../../rpc/interface.ts";
import {
  Peer,
  PingReply,
  SessionLostReason,
  SUCCESS,
  type AllJoynBus,
} from "../../rpc/standard-interfaces.ts";
import { decodeSessionOptions, encodeSessionOptions } from "../../wire/session-options.ts";
import type { Leaf, Link } from "../endpoints.ts";
import type { Request, RouterServices } from "../services.ts";
import { findParticipant, participantsOf, type Role } from "../sessions/session-table.ts";
import { reloadFor } from "./dbus-methods.ts";

/** Most methods answer 2 when the thing that they name does not exist. */
const NOT_FOUND = 2;
const RemoveMemberReply = { noSession: 2, notHost: 3, notMultipoint: 4, noMember: 5 };
const NO_SESSION_FOR_TIMEOUT = 3;
const IS_HOST = 3;
const UNBIND_FAILED = 3;
const NOT_ALLOWED = 2;
const UNSUPPORTED = 3;

type LeafRequest = Request<Leaf>;
type Sought = { name: string; transports?: number };

const outcome = (succeeded: boolean) => ({ code: succeeded ? SUCCESS : NOT_FOUND });
const byPrefix = (prefix: string): string => `name='${prefix}*'`;

/** `org.alljoyn.Bus`: sessions, advertising and liveness. */
export function busMethods(services: RouterServices): MethodHandlers<typeof AllJoynBus, LeafRequest> {
  const { hosting, joining, sessions, advertisements, provider, names, settings } = services;

  const leave =
    (role?: Role) =>
    ({ sessionId }: { sessionId: number }, { from }: LeafRequest) => {
      const session = sessions.get(sessionId);
      // An application that has joined its own session must say in which role it leaves.
      const [participant, second] = (session ? participantsOf(session) : []).filter(
        (each) => each.name === from.name && (!role || each.role === role),
      );
      if (second) return outcome(false);
      if (session && participant) sessions.remove(session, participant, SessionLostReason.peerLeft, from);
      return outcome(participant !== undefined);
    };
  const find =
    (toRule: (name: string) => string) =>
    ({ name, transports }: Sought, { from, afterReply }: LeafRequest) => ({
      code: advertisements.find(from, toRule(name), afterReply, transports),
    });
  const cancelFind =
    (toRule: (name: string) => string) =>
    ({ name, transports }: Sought, { from }: LeafRequest) =>
      outcome(advertisements.cancelFind(from, toRule(name), transports));
  const participantsWith = (leaf: Leaf, sessionId: number) => {
    const session = sessions.get(sessionId);
    return session && findParticipant(session, leaf.name) ? participantsOf(session) : undefined;
  };

  return {
    BindSessionPort: ({ port, options }, { from }) => hosting.bind(from, port, decodeSessionOptions(options)),
    UnbindSessionPort: ({ port }, { from }) => ({
      code: hosting.unbind(from, port) ? SUCCESS : UNBIND_FAILED,
    }),
    async JoinSession({ host, port, options }, { from, afterReply }) {
      const result = await joining.join(
        from,
        { host, port, options: decodeSessionOptions(options) },
        afterReply,
      );
      return { ...result, options: encodeSessionOptions(result.options) };
    },
    LeaveSession: leave(),
    LeaveHostedSession: leave("host"),
    LeaveJoinedSession: leave("member"),
    RemoveSessionMember({ sessionId, name }, { from }) {
      const session = sessions.get(sessionId);
      if (!session || !findParticipant(session, from.name)) return { code: RemoveMemberReply.noSession };
      if (!session.options.multipoint) return { code: RemoveMemberReply.notMultipoint };
      if (session.host !== from.name) return { code: RemoveMemberReply.notHost };
      const member = findParticipant(session, names.ownerOf(name) ?? name, "member");
      if (member) sessions.remove(session, member, SessionLostReason.removedByHost);
      return { code: member ? SUCCESS : RemoveMemberReply.noMember };
    },
    GetHostInfo({ sessionId }, { from }) {
      if (findParticipant(sessions.get(sessionId), from.name, "host")) {
        return { code: IS_HOST, localAddress: "", remoteAddress: "" };
      }
      const via = participantsWith(from, sessionId)?.find(({ role }) => role === "host")?.via;
      const connection = via?.stream?.connection;
      const localAddress = via?.kind === "link" ? via.stream.connection.local.address : "";
      const remoteAddress = connection?.remote.address ?? "";
      return { ...outcome(via !== undefined), localAddress, remoteAddress };
    },
    SetLinkTimeout({ sessionId, seconds }, { from }) {
      const participants = participantsWith(from, sessionId);
      if (!participants) return { code: NO_SESSION_FOR_TIMEOUT, seconds: 0 };
      const links = participants.map(({ via }) => via).filter((via): via is Link => via.kind === "link");
      return { code: SUCCESS, seconds: Math.max(seconds, ...links.map((link) => link.setTimeout(seconds))) };
    },
    SetIdleTimeouts(wanted, { from: { liveness, stream } }) {
      if (!liveness || !stream) return { code: NOT_ALLOWED, ...wanted };
      const { minIdleMs, maxIdleMs, maxProbeMs } = settings().limits.idle[stream.connection.transport];
      // 0 keeps what it has.
      const idleMs = clamp(wanted.idle * 1000 || liveness.limits.idleMs, minIdleMs, maxIdleMs);
      const probeMs = Math.min(wanted.probe * 1000 || liveness.limits.probeMs, maxProbeMs);
      liveness.setLimits({ idleMs, probeMs });
      return { code: SUCCESS, idle: Math.round(idleMs / 1000), probe: Math.round(probeMs / 1000) };
    },

    AdvertiseName: ({ name, transports }, { from, afterReply }) => ({
      code: advertisements.advertise(from, name, transports, afterReply),
    }),
    CancelAdvertiseName: ({ name, transports }, { from }) =>
      outcome(advertisements.cancelAdvertise(from, name, transports)),
    FindAdvertisedName: find(byPrefix),
    FindAdvertisedNameByTransport: find(byPrefix),
    FindAdvertisementByTransport: find(String),
    CancelFindAdvertisedName: cancelFind(byPrefix),
    CancelFindAdvertisedNameByTransport: cancelFind(byPrefix),
    CancelFindAdvertisementByTransport: cancelFind(String),

    Ping: async ({ name, timeoutMs }) => ({ code: await ping(services, name, timeoutMs) }),
    CancelSessionlessMessage: ({ serial }, { from }) => outcome(provider.cancel(from, serial)),

    // These are for phones: Android's permissions, and a router that sleeps with its application.
    AliasUnixUser: () => ({ code: UNSUPPORTED }),
    OnAppSuspend: () => ({ code: UNSUPPORTED }),
    OnAppResume: () => ({ code: UNSUPPORTED }),
    ReloadConfig: async (_, { from }) => ({ loaded: await reloadFor(from, services) }),
  };
}

async function ping(services: RouterServices, name: string, timeoutMs: number): Promise<number> {
  const { names, routerSender, discovery, advertisements } = services;
  if (names.isRouter(name)) return PingReply.alive;
  const route = names.route(name);
  if (!route && (names.gaveOut(name) || advertisements.has(name))) return PingReply.unreachable;
  if (!route) return discovery.ping(name, timeoutMs);
  try {
    await routerSender.call(route, Peer, "Ping", {}, { destination: name, path: "/", timeoutMs });
    return PingReply.alive;
  } catch (error) {
    if (hasCode(error, "timeout")) return PingReply.timeout;
    // The route may have closed only because its last session ended.
    return names.route(name) === route ? PingReply.unreachable : ping(services, name, timeoutMs);
  }
}
