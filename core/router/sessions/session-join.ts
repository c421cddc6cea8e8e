import { ignoreFailure } from "../../base/log.ts";
import { transportsTo, type RemoteRouter } from "../../discovery/directory.ts";
import { sleep, withinTime } from "../../net/clock.ts";
import { JoinReply, SessionLostReason } from "../../rpc/standard-interfaces.ts";
import { carriesMessages, Transport } from "../../wire/session-options.ts";
import type { Leaf, Link } from "../endpoints.ts";
import type { RouterParts } from "../parts.ts";
import {
  refusal,
  sendAttach,
  transportOf,
  type AttachRequest,
  type AttachResult,
  type JoinRequest,
} from "./attach.ts";
import { JoinQueue } from "./join-queue.ts";
import { canBeRaw } from "./raw-options.ts";
import type { AfterReply, SessionHosting } from "./session-host.ts";
import {
  findParticipant,
  participantsOf,
  sendDetach,
  type Participant,
  type Session,
} from "./session-table.ts";

/** A member that has vanished, and is not yet missed, must not keep others from joining. */
const MEMBERS_WAIT_MS = 3_000;
/** The pause before each attempt at a join. Together they outlast a packet that has to be sent again. */
const ATTEMPT_PAUSES_MS = [0, 50, 250, 1_000];

/** The joiner's side of sessions: finding the host's router, linking to it and attaching. */
export class SessionJoining {
  readonly #queue: JoinQueue;

  constructor(
    private readonly parts: RouterParts,
    private readonly hosting: SessionHosting,
  ) {
    this.#queue = new JoinQueue(parts.clock);
  }

  async join(leaf: Leaf, request: JoinRequest, afterReply: AfterReply): Promise<AttachResult> {
    const joiner: Participant = { name: leaf.name, role: "member", via: leaf };
    if (this.parts.names.leaf(request.host)) {
      const result = await this.hosting.admit(request, joiner, afterReply);
      await this.#tellRemoteMembers(this.parts.sessions.get(result.sessionId), joiner);
      return result;
    }
    if (canBeRaw(request.options, leaf)) return this.#joinRaw(leaf, request);
    if (!carriesMessages(request.options)) return refusal(JoinReply.badOptions, request.options);
    const leaving = new AbortController();
    const unsubscribe = leaf.closed.on(() => leaving.abort());
    return this.#queue
      .run(request, () => this.#joinWithRetries(request, joiner, afterReply, leaving.signal))
      .finally(unsubscribe);
  }

  /**
   * A join can cross a leave. The host's router counts a member until it hears that it left, perhaps over a slower
   * link, and a C++ router fails a join if the session's last member leaves in the middle of it.
   */
  async #joinWithRetries(
    request: JoinRequest,
    joiner: Participant,
    afterReply: AfterReply,
    signal: AbortSignal,
  ): Promise<AttachResult> {
    for (const pauseMs of ATTEMPT_PAUSES_MS) {
      if (pauseMs > 0) await sleep(this.parts.clock, pauseMs, signal);
      if (signal.aborted) break;
      const { session } = this.#runningSession(request);
      if (findParticipant(session, joiner.name, "member")) {
        return refusal(JoinReply.alreadyJoined, request.options);
      }
      const result = await this.#joinRemote(request, joiner, afterReply);
      const endedMeanwhile = result.code === JoinReply.failed && session?.participants.size === 0;
      if (result.code !== JoinReply.alreadyJoined && !endedMeanwhile) return result;
    }
    return refusal(JoinReply.failed, request.options);
  }

  /** It takes a link of its own, which then becomes the stream. */
  async #joinRaw(leaf: Leaf, request: JoinRequest): Promise<AttachResult> {
    const { discovery, links } = this.parts;
    const { host, options } = request;
    const router = discovery.directory.locate(host, Transport.tcp);
    const link = router && (await links.dial(router, Transport.tcp).catch(() => undefined));
    if (!link) return refusal(router ? JoinReply.connectFailed : JoinReply.unreachable, options);
    try {
      const attaching = sendAttach(this.parts, link, {
        ...request,
        joiner: leaf.name,
        destination: host,
        sessionId: 0,
      });
      link.stream.stopSending();
      const result = await attaching;
      if (result.code === JoinReply.joined && this.parts.names.leaf(leaf.name)) {
        this.hosting.raw.openOver(link, leaf, result.sessionId);
      }
      return result;
    } catch {
      return refusal(JoinReply.failed, options);
    } finally {
      link.release();
    }
  }

  async #joinRemote(
    request: JoinRequest,
    joiner: Participant,
    afterReply: AfterReply,
  ): Promise<AttachResult> {
    if (!(request.options.transports & Transport.ip)) return refusal(JoinReply.unreachable, request.options);
    const link = await this.#linkTo(request);
    if (typeof link === "number") return refusal(link, request.options);
    const result = await this.#attach(link, request, joiner, afterReply)
      .catch(() => refusal(JoinReply.failed, request.options))
      .finally(() => link.release());
    if (result.code !== JoinReply.badOptions) return result;

    // The host may advertise on both transports, and yet have bound this port to the other one.
    const transports = request.options.transports & ~Transport[transportOf(link)];
    if (transports === request.options.transports) return result;
    const retry = await this.#joinRemote(
      { ...request, options: { ...request.options, transports } },
      joiner,
      afterReply,
    );
    return retry.code === JoinReply.unreachable || retry.code === JoinReply.connectFailed ? result : retry;
  }

  /** The host's router, if it is advertised, and the multipoint session that is running with the host. */
  #runningSession({ host, port, options }: JoinRequest): { router?: RemoteRouter; session?: Session } {
    const { names, sessions, discovery, links } = this.parts;
    const router =
      discovery.directory.locate(host, options.transports) ??
      discovery.directory.locate(names.ownerOf(host) ?? host);
    const ownersThere = [...links.all].flatMap((link) =>
      link.peer.guid === router?.guid ? (names.ownerBehind(link, host) ?? []) : [],
    );
    const owner = ownersThere[0] ?? (router ? host : (names.ownerOf(host) ?? host));
    return { router, session: sessions.multipointAt(owner, port) };
  }

  /** Resolves to a held link, or to the `JoinReply` that says why there is none. */
  async #linkTo(request: JoinRequest): Promise<Link | number> {
    const { names, links } = this.parts;
    const { host } = request;
    const { transports } = request.options;
    const { router, session } = this.#runningSession(request);
    // A second link into one multipoint session would bring every signal twice.
    const sessionLink = session && findParticipant(session, session.host, "host")?.via;
    const existing = sessionLink ?? (router ? undefined : names.route(host));
    if (existing?.kind === "link") {
      if (!(transports & Transport[transportOf(existing)])) return JoinReply.badOptions;
      existing.hold();
      return existing;
    }
    const usable = transports & (router ? transportsTo(router, host) : 0);
    if (!router || !usable) return JoinReply.unreachable;
    return links.dial(router, usable).catch(() => JoinReply.connectFailed);
  }

  async #attach(
    link: Link,
    request: JoinRequest,
    joiner: Participant,
    afterReply: AfterReply,
  ): Promise<AttachResult> {
    const { names, sessions, routerSender } = this.parts;
    const attach: AttachRequest = {
      ...request,
      joiner: joiner.name,
      destination: request.host,
      sessionId: 0,
    };
    const result = await sendAttach(this.parts, link, attach);
    if (result.code !== JoinReply.joined) return result;

    const { sessionId, options } = result;
    const host = names.ownerBehind(link, request.host);
    const known = sessions.get(sessionId);
    const hostLink = host && findParticipant(known, host, "host")?.via;
    const clashes = known && (known.host !== host || !known.options.multipoint);
    if (!host || !link.stream.isOpen || clashes) {
      sendDetach(routerSender, link, sessionId, joiner.name);
      return refusal(JoinReply.failed, options);
    }
    if (hostLink && findParticipant(known, joiner.name, "member")) {
      return refusal(JoinReply.alreadyJoined, options);
    }
    // A join by another name of the host made the session's link meanwhile. The next attempt takes that one.
    if (hostLink && hostLink !== link) {
      sendDetach(routerSender, link, sessionId, joiner.name);
      return refusal(JoinReply.alreadyJoined, options);
    }
    // Members that were cut off from the host carry on among themselves, under the id that is now needed again.
    if (known && !hostLink) sessions.end(known, SessionLostReason.closedAbruptly);
    const session =
      sessions.get(sessionId) ??
      sessions.open(sessionId, request.port, options, { name: host, role: "host", via: link });
    const remoteMembers = options.multipoint
      ? result.members.filter((name) => names.leadsTo(link, name))
      : [];
    for (const name of remoteMembers) {
      if (findParticipant(session, name)) continue;
      const member: Participant = { name, role: "member", via: link };
      sessions.add(session, member);
      // It may be news to our earlier members too, if it is itself still joining.
      sessions.introduce(session, member);
    }
    sessions.add(session, joiner);
    await this.#tellRemoteMembers(session, joiner);
    if (!names.leaf(joiner.name)) {
      sessions.remove(session, joiner, SessionLostReason.closedAbruptly, joiner.via);
    }
    afterReply(() => sessions.introduce(session, joiner));
    return result;
  }

  /** The host's router tells only its own applications about a joiner. The rest is up to the joiner's. */
  async #tellRemoteMembers(session: Session | undefined, joiner: Participant): Promise<void> {
    if (!session?.options.multipoint || joiner.name === session.host) return;
    const { id: sessionId, port, host } = session;
    // Each member has a transport of its own.
    const options = { ...session.options, transports: Transport.any };
    const request = { sessionId, port, host, options, joiner: joiner.name };
    const attaches = participantsOf(session).flatMap(({ name, role, via }) =>
      role === "member" && via.kind === "link"
        ? [sendAttach(this.parts, via, { ...request, destination: name })]
        : [],
    );
    await withinTime(this.parts.clock, MEMBERS_WAIT_MS, Promise.all(attaches.map(ignoreFailure)));
  }
}
