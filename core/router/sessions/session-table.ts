import { randomInt } from "node:crypto";
import { Tally } from "../../base/tally.ts";
import { AllJoynBus, Daemon, MemberChangeReason, SessionLostReason } from "../../rpc/standard-interfaces.ts";
import { Flag } from "../../wire/message.ts";
import type { SessionOptions } from "../../wire/session-options.ts";
import { hostOf, type Endpoint, type Leaf, type Link } from "../endpoints.ts";
import type { RouterSender } from "../router-sender.ts";

/** The protocol versions from which a leaf expects the longer session signals. */
const REASON_VERSION = 7;
const DISPOSITION_VERSION = 11;

const MAX_PARTICIPANTS_PER_HOST = 1024;

export type Role = "host" | "member";

/** An application that joins its own session is two participants. */
export interface Participant {
  readonly name: string;
  readonly role: Role;
  readonly via: Endpoint;
}

export interface Session {
  readonly id: number;
  readonly port: number;
  readonly host: string;
  readonly options: SessionOptions;
  readonly participants: Set<Participant>;
}

export function participantsOf(session: Session): Participant[] {
  return [...session.participants];
}

export function findParticipant(
  session: Session | undefined,
  name: string,
  role?: Role,
): Participant | undefined {
  return (
    session && participantsOf(session).find((each) => each.name === name && (!role || each.role === role))
  );
}

const oneEach = (participants: Participant[]): Participant[] => [
  ...new Map(participants.map((each) => [each.name, each])).values(),
];

/** Who is told of a change. When an application joins or leaves its own session, only it is told. */
function audience(others: Participant[], changed: Participant): Participant[] {
  const itself = others.filter(({ name }) => name === changed.name);
  return itself.length > 0 ? itself : oneEach(others);
}

/** Tells the router at the other end of a link that someone has left a session. */
export function sendDetach(routerSender: RouterSender, link: Link, sessionId: number, name: string): void {
  const broadcast = { destination: undefined, flags: Flag.globalBroadcast };
  routerSender.signal(link, Daemon, "DetachSession", { sessionId, name }, broadcast);
}

/** The sessions that pass through this router, and the signals that tell leaves of their changes. */
export class SessionTable {
  readonly #sessions = new Map<number, Session>();
  readonly #participantsByHost = new Tally<string | undefined>();
  readonly #cleanups = new Map<Participant, () => void>();

  constructor(private readonly routerSender: RouterSender) {}

  get(id: number): Session | undefined {
    return this.#sessions.get(id);
  }

  /** The running multipoint session that a new joiner of this host and port becomes part of. */
  multipointAt(host: string, port: number): Session | undefined {
    return [...this.#sessions.values()].find(
      (session) =>
        session.options.multipoint && session.port === port && findParticipant(session, host, "host"),
    );
  }

  hasRoomFor({ via }: Participant): boolean {
    const host = hostOf(via);
    return host === undefined || this.#participantsByHost.of(host) < MAX_PARTICIPANTS_PER_HOST;
  }

  unusedId(): number {
    const id = randomInt(1, 2 ** 32);
    return this.#sessions.has(id) ? this.unusedId() : id;
  }

  open(id: number, port: number, options: SessionOptions, host: Participant): Session {
    const session = { id, port, options, host: host.name, participants: new Set<Participant>() };
    this.#sessions.set(id, session);
    this.add(session, host);
    return session;
  }

  add(session: Session, participant: Participant): void {
    const { via } = participant;
    session.participants.add(participant);
    this.#participantsByHost.add(hostOf(via), 1);
    if (via.kind === "link") via.hold();
    const unsubscribe = via.closed.on((reason) =>
      this.remove(session, participant, reason ?? SessionLostReason.closedAbruptly, via),
    );
    this.#cleanups.set(participant, () => {
      unsubscribe();
      this.#participantsByHost.add(hostOf(via), -1);
      if (via.kind === "link") via.release();
    });
  }

  /** Tells the local participants of a multipoint session about a newcomer, and it about them. */
  introduce(session: Session, joiner: Participant): void {
    if (!session.participants.has(joiner)) return;
    const others = participantsOf(session).filter((each) => each !== joiner);
    for (const other of audience(others, joiner)) {
      this.#tellMemberChange(session, other, joiner.name, MemberChangeReason.otherAdded);
    }
    for (const { name } of oneEach(others).filter(({ name }) => name !== joiner.name)) {
      this.#tellMemberChange(session, joiner, name, MemberChangeReason.selfAdded);
    }
  }

  /** `reporter` is the endpoint that reported the departure, and so need not hear of it. */
  remove(session: Session, leaver: Participant, reason: number, reporter?: Endpoint): void {
    if (!session.participants.has(leaver)) return;
    const others = participantsOf(session).filter((each) => each !== leaver);
    const isStillThere = others.some(({ name }) => name === leaver.name);
    for (const via of new Set(isStillThere ? [] : participantsOf(session).map((each) => each.via))) {
      if (via.kind === "link" && via !== reporter) {
        sendDetach(this.routerSender, via, session.id, leaver.name);
      }
    }
    for (const other of audience(others, leaver)) {
      this.#tellMemberChange(session, other, leaver.name, MemberChangeReason.otherRemoved);
    }
    if (leaver.via !== reporter) {
      for (const { name } of oneEach(others)) {
        this.#tellMemberChange(session, leaver, name, MemberChangeReason.selfRemoved);
      }
      this.#tellLost(session, leaver, SessionLostReason[isStillThere ? "removedSelf" : "removedByHost"]);
    }

    // With no leaf of ours left in it, a session matters only while we relay between two links.
    const endpoints = new Set(others.map(({ via }) => via));
    const goesOn = others.length > 1 && (endpoints.size > 1 || others.some(({ via }) => via.kind === "leaf"));
    session.participants.delete(leaver);
    if (!goesOn) this.end(session, reason);
    this.#release(leaver);
  }

  /** Ends it for all who are here. */
  end(session: Session, reason: number): void {
    const participants = participantsOf(session);
    this.#sessions.delete(session.id);
    session.participants.clear();
    for (const each of participants) this.#tellLost(session, each, reason);
    for (const each of participants) this.#release(each);
  }

  /** A link has reported that a name behind it is gone. */
  removeEverywhere(name: string, link: Link): void {
    for (const session of [...this.#sessions.values()]) {
      const participant = findParticipant(session, name);
      if (participant?.via === link) {
        this.remove(session, participant, SessionLostReason.closedAbruptly, link);
      }
    }
  }

  #release(participant: Participant): void {
    this.#cleanups.get(participant)?.();
    this.#cleanups.delete(participant);
  }

  #tellMemberChange(session: Session, { via }: Participant, name: string, reason: number): void {
    if (via.kind !== "leaf" || !session.options.multipoint) return;
    const change = { sessionId: session.id, name, added: reason <= MemberChangeReason.otherAdded };
    if (via.protocolVersion < DISPOSITION_VERSION) {
      this.routerSender.signal(via, AllJoynBus, "MPSessionChanged", change);
    } else this.routerSender.signal(via, AllJoynBus, "MPSessionChangedWithReason", { ...change, reason });
  }

  #tellLost({ id: sessionId }: Session, { via, role }: Participant, reason: number): void {
    if (via.kind === "leaf") this.#sendLost(via, sessionId, reason, role === "host" ? 0 : 1);
  }

  #sendLost(leaf: Leaf, sessionId: number, reason: number, disposition: number): void {
    if (leaf.protocolVersion >= DISPOSITION_VERSION) {
      this.routerSender.signal(leaf, AllJoynBus, "SessionLostWithReasonAndDisposition", {
        sessionId,
        reason,
        disposition,
      });
    } else if (leaf.protocolVersion >= REASON_VERSION) {
      this.routerSender.signal(leaf, AllJoynBus, "SessionLostWithReason", { sessionId, reason });
    } else {
      this.routerSender.signal(leaf, AllJoynBus, "SessionLost", { sessionId });
    }
  }
}
