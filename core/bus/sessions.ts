import type { Duplex } from "node:stream";
import { nameOf } from "../base/collections.ts";
import { JoyneryError, type ErrorCode } from "../base/errors.ts";
import { ignoreFailure } from "../base/log.ts";
import { cancelled, withinTime, type Clock } from "../net/clock.ts";
import { asRaw } from "../router/sessions/raw-options.ts";
import { notify } from "../rpc/drafts.ts";
import type { Awaitable, MethodHandlers, SignalHandlers } from "../rpc/interface.ts";
import type { CallOptions } from "../rpc/outbox.ts";
import {
  AllJoynBus,
  BindReply,
  BUS_OBJECT,
  JoinReply,
  PEER_PATH,
  SessionHost,
  SessionLostReason,
} from "../rpc/standard-interfaces.ts";
import {
  encodeSessionOptions,
  maskOf,
  NameTransfer,
  sessionOptions,
  Transport,
  type SessionOptions,
} from "../wire/session-options.ts";
import type { Variant } from "../wire/values.ts";
import type { InboundFilter } from "./inbound-filter.ts";
import type { Messenger } from "./messenger.ts";
import type { ObjectTree, Origin } from "./objects.ts";
import { Proxy } from "./proxy.ts";
import { Session } from "./session.ts";

const FEWER_NAMES_VERSION = 12;
const DEFAULT_JOIN_TIMEOUT_MS = 15_000;
/** Longer than the router's own limits, so that a join that was given up on can still be undone. */
const ROUTER_JOIN_TIMEOUT_MS = 120_000;

const JOIN_FAILURES: Record<Exclude<keyof typeof JoinReply, "joined">, [ErrorCode, string]> = {
  noSession: ["refused", "nothing is listening on that session port"],
  unreachable: ["unreachable", "it has not been seen on the network"],
  connectFailed: ["unreachable", "it does not accept connections"],
  rejected: ["refused", "it refused"],
  badOptions: ["refused", "it offers another kind of session"],
  alreadyJoined: ["refused", "this application is in that session already"],
  failed: ["unreachable", "the attempt broke off"],
};

/** @internal A router's answer to a join that did not come about. */
export class JoinError extends JoyneryError {
  constructor(
    readonly reply: keyof typeof JOIN_FAILURES,
    host: string,
  ) {
    const [code, reason] = JOIN_FAILURES[reply];
    super(code, `Cannot join ${host}: ${reason}.`);
  }
}

/** `local` is between applications on one router. */
export type SessionTransport = "local" | "tcp" | "udp";

export const transportMask = (names?: readonly SessionTransport[]): number =>
  names ? maskOf(names) : Transport.any;

interface SessionKind {
  multipoint?: boolean;
  /** The transports that may be used. The default is all of them. */
  transports?: readonly SessionTransport[];
}

export interface RawPortOptions extends Pick<PortOptions, "accept"> {
  onJoined(stream: Duplex, joiner: string): void;
}

export interface PortOptions extends SessionKind {
  /** Everyone is accepted unless this is given. */
  accept?(joiner: string): Awaitable<boolean>;
  /** Called for each joiner. Those of a multipoint port share one session. */
  onJoined?(session: Session, joiner: string): void;
}

export interface BoundPort {
  readonly port: number;
  unbind(): Promise<void>;
}

export interface JoinOptions extends CallOptions, SessionKind {}

interface Port extends Pick<PortOptions, "accept"> {
  joined(sessionId: number, joiner: string): void;
}

const optionsFor = ({ multipoint, transports }: SessionKind): SessionOptions => ({
  ...sessionOptions(multipoint),
  transports: transportMask(transports),
});

/** The ports that an application has bound, and the sessions that it is in. */
export class Sessions {
  readonly #router: Proxy<typeof AllJoynBus>;
  readonly #ports = new Map<number, Port>();
  readonly #sessions = new Set<Session>();
  /** For each join under way, the updates that arrived before the join could create its `Session`. */
  readonly #earlyUpdates = new Set<((session: Session) => void)[]>();

  constructor(
    private readonly messenger: Messenger,
    objects: ObjectTree,
    private readonly clock: Clock,
    private readonly routerName: string,
    private readonly inbound: InboundFilter,
  ) {
    this.#router = new Proxy(messenger, { ...BUS_OBJECT, destination: routerName }, AllJoynBus);
    objects.add(PEER_PATH, { declaration: SessionHost, methods: this.#hostMethods(), announced: false });
    const hostSignals = this.#hostSignals();
    const busSignals = this.#busSignals();
    messenger.signals.on((signal) => {
      if (signal.sender !== routerName) return;
      notify(SessionHost, hostSignals, signal, undefined);
      notify(AllJoynBus, busSignals, signal, undefined);
    });
    messenger.closed.on(() => [...this.#sessions].forEach((session) => session.ended.emit("left")));
  }

  get hostedIds(): number[] {
    return [...this.#sessions].filter(({ role }) => role === "host").map(({ id }) => id);
  }

  bind(port: number, options: PortOptions): Promise<BoundPort> {
    const joined = (sessionId: number, joiner: string): void => {
      const running = [...this.#sessions].find(({ id, role }) => id === sessionId && role === "host");
      const session = running ?? this.#track(new Session(this.messenger, sessionId, "host", joiner));
      options.onJoined?.(session, joiner);
    };
    return this.#bind(port, optionsFor(options), { accept: options.accept, joined });
  }

  bindRaw(port: number, { accept, onJoined }: RawPortOptions): Promise<BoundPort> {
    const joined = (sessionId: number, joiner: string): void => onJoined(this.#rawStream(sessionId), joiner);
    return this.#bind(port, asRaw(sessionOptions()), { accept, joined });
  }

  join(host: string, port: number, options: JoinOptions): Promise<Session> {
    const join = (): Promise<Session> => this.#join(host, port, optionsFor(options));
    return this.#inTime(host, options, join, (late) => late.leave());
  }

  joinRaw(host: string, port: number, options: CallOptions): Promise<Duplex> {
    const join = async (): Promise<Duplex> =>
      this.#rawStream(await this.#askToJoin(host, port, asRaw(sessionOptions())));
    return this.#inTime(host, options, join, (late) => late.destroy());
  }

  /** An older router would take the newer ways of passing names to mean none, and then not find the host. */
  #encode(options: SessionOptions): Map<string, Variant> {
    const isOld = this.inbound.routerVersion < FEWER_NAMES_VERSION;
    return encodeSessionOptions(isOld ? { ...options, names: NameTransfer.all } : options);
  }

  #rawStream(sessionId: number): Duplex {
    const stream = this.inbound.takeRawStream(sessionId);
    if (stream) return stream;
    throw new JoyneryError("disconnected", "The raw session ended before it began.");
  }

  async #bind(wanted: number, options: SessionOptions, handlers: Port): Promise<BoundPort> {
    const encoded = this.#encode(options);
    const { code, port } = await this.#router.methods.BindSessionPort({ port: wanted, options: encoded });
    if (code !== BindReply.bound) {
      throw new JoyneryError("refused", `Session port ${wanted} cannot be bound.`);
    }
    this.#ports.set(port, handlers);
    const unbind = async (): Promise<void> => {
      if (this.#ports.delete(port)) await this.#router.methods.UnbindSessionPort({ port });
    };
    return { port, unbind };
  }

  async #inTime<T>(
    host: string,
    options: CallOptions,
    join: () => Promise<T>,
    undo: (late: T) => unknown,
  ): Promise<T> {
    const { signal, timeoutMs = DEFAULT_JOIN_TIMEOUT_MS } = options;
    if (signal?.aborted) throw cancelled();
    const joining = join();
    const session = await withinTime(this.clock, timeoutMs, joining, signal);
    if (session) return session;
    void ignoreFailure(joining.then(undo));
    if (signal?.aborted) throw cancelled();
    throw new JoyneryError("timeout", `${host} did not answer a join in ${timeoutMs / 1000} s.`);
  }

  async #join(host: string, port: number, options: SessionOptions): Promise<Session> {
    const updates: ((session: Session) => void)[] = [];
    this.#earlyUpdates.add(updates);
    try {
      const sessionId = await this.#askToJoin(host, port, options);
      const session = this.#track(new Session(this.messenger, sessionId, "member", host));
      for (const apply of updates) apply(session);
      return session;
    } finally {
      this.#earlyUpdates.delete(updates);
    }
  }

  async #askToJoin(host: string, port: number, options: SessionOptions): Promise<number> {
    const args = { host, port, options: this.#encode(options) };
    const { code, sessionId } = await this.#router.methods.JoinSession(args, {
      timeoutMs: ROUTER_JOIN_TIMEOUT_MS,
    });
    const outcome = nameOf(JoinReply, code) ?? "failed";
    if (outcome === "joined") return sessionId;
    throw new JoinError(outcome, host);
  }

  #track(session: Session): Session {
    this.#sessions.add(session);
    session.ended.on(() => {
      this.#sessions.delete(session);
      this.messenger.abandon((call) => call.sessionId === session.id);
    });
    return session;
  }

  #update(sessionId: number, apply: (session: Session) => void): void {
    const applyIfSame = (session: Session): void => {
      if (session.id === sessionId && session.isOpen) apply(session);
    };
    // A multipoint session keeps its id, so an update may belong to an earlier membership and not to a new join.
    const isOfEarlier = [...this.#sessions].some(({ id, role }) => id === sessionId && role === "member");
    if (!isOfEarlier) for (const updates of this.#earlyUpdates) updates.push(applyIfSame);
    [...this.#sessions].forEach(applyIfSame);
  }

  #hostMethods(): MethodHandlers<typeof SessionHost, Origin> {
    return {
      AcceptSession: async ({ port, joiner }, { sender }) => {
        const options = sender === this.routerName ? this.#ports.get(port) : undefined;
        return { accepted: options !== undefined && ((await options.accept?.(joiner)) ?? true) };
      },
    };
  }

  #hostSignals(): SignalHandlers<typeof SessionHost, undefined> {
    return {
      SessionJoined: ({ port, sessionId, joiner }) => this.#ports.get(port)?.joined(sessionId, joiner),
    };
  }

  #busSignals(): Partial<SignalHandlers<typeof AllJoynBus, undefined>> {
    const lost = ({
      sessionId,
      reason = 0,
      disposition,
    }: {
      sessionId: number;
      reason?: number;
      disposition?: number;
    }): void =>
      this.#update(sessionId, (session) => {
        if (disposition !== undefined && session.role !== (disposition === 0 ? "host" : "member")) return;
        session.ended.emit(nameOf(SessionLostReason, reason) ?? "other");
      });
    const changed = ({ sessionId, name, added }: { sessionId: number; name: string; added: boolean }): void =>
      this.#update(sessionId, (session) => {
        if (session.members.has(name) !== added) session.membersChanged.emit({ name, added });
      });
    // Older routers send the shorter ones.
    return {
      SessionLostWithReason: lost,
      SessionLostWithReasonAndDisposition: lost,
      MPSessionChanged: changed,
      MPSessionChangedWithReason: changed,
    };
  }
}
