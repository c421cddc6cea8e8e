import { BindReply, JoinReply, PEER_PATH, SessionHost } from "../../rpc/standard-interfaces.ts";
import {
  carriesMessages,
  encodeSessionOptions,
  NameTransfer,
  negotiateOptions,
  type SessionOptions,
} from "../../wire/session-options.ts";
import type { Leaf, Link } from "../endpoints.ts";
import type { RouterParts } from "../parts.ts";
import { PerLeaf } from "../per-leaf.ts";
import { refusal, sendAttach, type AttachRequest, type AttachResult, type JoinRequest } from "./attach.ts";
import { canBeRaw, isRaw } from "./raw-options.ts";
import { RawSessions } from "./raw-sessions.ts";
import { findParticipant, participantsOf, type Participant, type Session } from "./session-table.ts";

const FIRST_AUTOMATIC_PORT = 10_000;
const MAX_PORTS_PER_LEAF = 256;

interface Binding {
  readonly options: SessionOptions;
  /** The id of a multipoint session is fixed when its first joiner asks, so that two at once share it. */
  upcomingId?: number;
}

/** Runs once the reply to the current call has been sent. */
export type AfterReply = (action: () => void) => void;

/** The host's side of sessions: bound ports, and admitting joiners to them. */
export class SessionHosting {
  readonly raw = new RawSessions();
  readonly #bindings = new PerLeaf<number, Binding>();

  constructor(private readonly parts: RouterParts) {}

  bind(leaf: Leaf, wanted: number, options: SessionOptions): { code: number; port: number } {
    const ports = this.#bindings.of(leaf);
    if (!carriesMessages(options) && !canBeRaw(options, leaf)) {
      return { code: BindReply.invalidOptions, port: wanted };
    }
    if (ports.has(wanted)) return { code: BindReply.exists, port: wanted };
    if (ports.size >= MAX_PORTS_PER_LEAF) return { code: BindReply.failed, port: wanted };
    let port = wanted || FIRST_AUTOMATIC_PORT;
    while (ports.has(port)) port++;
    ports.set(port, { options: withFittingNames(options) });
    return { code: BindReply.bound, port };
  }

  unbind(leaf: Leaf, port: number): boolean {
    return this.#bindings.of(leaf).delete(port);
  }

  /** Asks a local host whether it takes a joiner, who may be local or behind a link. */
  async admit(request: JoinRequest, joiner: Participant, afterReply: AfterReply): Promise<AttachResult> {
    const { host: hostName, port, options: wanted } = request;
    const { names, sessions, routerSender } = this.parts;
    const host = names.leaf(hostName);
    const binding = host && this.#bindings.of(host).get(port);
    if (!host || !binding || (joiner.via.kind === "link" && !host.allowsRemote)) {
      return refusal(JoinReply.noSession, wanted);
    }
    const options = negotiateOptions(binding.options, wanted);
    if (!options || (isRaw(options) && !canCarryRaw(joiner, host))) {
      return refusal(JoinReply.badOptions, binding.options);
    }
    const running = sessions.multipointAt(host.name, port);
    const isMember = () => findParticipant(sessions.multipointAt(host.name, port), joiner.name, "member");
    if (isMember()) return refusal(JoinReply.alreadyJoined, options);

    if (!sessions.hasRoomFor(joiner)) return refusal(JoinReply.failed, options);
    const sessionId = running?.id ?? binding.upcomingId ?? sessions.unusedId();
    if (options.multipoint && !running) binding.upcomingId = sessionId;
    const joining = { port, sessionId, joiner: joiner.name };
    const question = { ...joining, options: encodeSessionOptions(wanted) };
    const answer = await routerSender
      .call(host, SessionHost, "AcceptSession", question, { path: PEER_PATH })
      .catch(() => undefined);
    if (!answer || !names.leaf(host.name) || !this.#isPresent(joiner) || !sessions.hasRoomFor(joiner)) {
      return refusal(JoinReply.failed, options);
    }
    if (!answer.accepted) return refusal(JoinReply.rejected, options);
    // While the host made up its mind, the joiner may have got in by another request, or the host have left.
    if (isMember()) return refusal(JoinReply.alreadyJoined, options);
    const present = sessions.multipointAt(host.name, port) ?? sessions.get(sessionId);
    if (present && !findParticipant(present, host.name, "host")) return refusal(JoinReply.failed, options);
    // Or the session may have ended and another begun, whose id the host has to be asked about.
    if (present && present.id !== sessionId) return this.admit(request, joiner, afterReply);

    binding.upcomingId = undefined;
    const tellHost = (): void =>
      routerSender.signal(host, SessionHost, "SessionJoined", joining, { path: PEER_PATH, sessionId });
    if (isRaw(options)) {
      const { via } = joiner;
      if (via.kind === "leaf") this.raw.openBetween(host, via, sessionId);
      afterReply(() => {
        if (via.kind === "link") this.raw.openOver(via, host, sessionId);
        tellHost();
      });
      return { code: JoinReply.joined, sessionId, options, members: [joiner.name] };
    }
    const session =
      sessions.get(sessionId) ??
      sessions.open(sessionId, port, options, { name: host.name, role: "host", via: host });
    sessions.add(session, joiner);
    afterReply(() => {
      if (session.participants.has(joiner) && findParticipant(session, host.name, "host")) tellHost();
      sessions.introduce(session, joiner);
    });
    return joined(session, options);
  }

  /** A joiner's router tells each member of a multipoint session about it, by way of the host's router. */
  async admitToMember(request: AttachRequest, from: Link, afterReply: AfterReply): Promise<AttachResult> {
    const { names, sessions } = this.parts;
    const session = sessions.get(request.sessionId);
    const member = findParticipant(session, request.destination);
    // The host's router knows every member, and may have removed this one while its request was on the way.
    const isInSession =
      session &&
      participantsOf(session).some(
        ({ name, via }) => via === from && (name === request.joiner || !names.isOurs(session.host)),
      );
    if (!session?.options.multipoint || !member || !isInSession) {
      return refusal(JoinReply.noSession, request.options);
    }
    if (member.via.kind === "link") {
      return member.via === from ? joined(session) : sendAttach(this.parts, member.via, request);
    }
    if (!findParticipant(session, request.joiner, "member")) {
      const joiner: Participant = { name: request.joiner, role: "member", via: from };
      if (!sessions.hasRoomFor(joiner)) return refusal(JoinReply.failed, request.options);
      sessions.add(session, joiner);
      afterReply(() => sessions.introduce(session, joiner));
    }
    return joined(session);
  }

  #isPresent({ via }: Participant): boolean {
    return via.kind === "link" ? via.stream.isOpen : this.parts.names.leaf(via.name) !== undefined;
  }
}

/** A C++ application may set `multi` and leave `names` as it was, and its router is expected to mend that. */
function withFittingNames(options: SessionOptions): SessionOptions {
  const { multipoint, names } = options;
  if (multipoint && names !== NameTransfer.all) return { ...options, names: NameTransfer.multipoint };
  return !multipoint && names === NameTransfer.multipoint
    ? { ...options, names: NameTransfer.pointToPoint }
    : options;
}

const canCarryRaw = ({ via }: Participant, host: Leaf): boolean =>
  via.kind === "link" ? via.stream.connection.transport === "tcp" : !via.stream && via !== host;

function joined(session: Session, options = session.options): AttachResult {
  const members = participantsOf(session).filter(({ name }) => name !== session.host);
  return { code: JoinReply.joined, sessionId: session.id, options, members: members.map(({ name }) => name) };
}
