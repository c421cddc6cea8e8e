import { Emitter } from "../base/emitter.ts";
import { hasCode } from "../base/errors.ts";
import { isLocalTransport } from "../net/bus-address.ts";
import type { Clock, Timer } from "../net/clock.ts";
import type { Credentials } from "../net/network.ts";
import { signalDraft } from "../rpc/drafts.ts";
import type { Outbox } from "../rpc/outbox.ts";
import { Daemon, SessionLostReason } from "../rpc/standard-interfaces.ts";
import type { MatchRule } from "../wire/match-rule.ts";
import type { Message } from "../wire/message.ts";
import { routerName } from "../wire/names.ts";
import type { RouterHello } from "./connection/handshake.ts";
import { Liveness } from "./connection/liveness.ts";
import type { MessageStream } from "./connection/message-stream.ts";

/** Read each time, because a router may give up root. */
export const ownCredentials = (): Credentials | undefined =>
  process.getuid && process.getgid && { uid: process.getuid(), gid: process.getgid(), pid: process.pid };

/** An application attached to this router, in this process or over a connection. */
export class Leaf {
  readonly kind = "leaf";
  readonly rules: MatchRule[] = [];
  /** Whatever the router keeps on a leaf's behalf is released through this. */
  readonly closed = new Emitter();
  /** Present for leaves that attached over a connection. */
  liveness: Liveness | undefined;

  constructor(
    readonly name: string,
    readonly protocolVersion: number,
    readonly allowsRemote: boolean,
    readonly send: (message: Message) => void,
    readonly stream?: MessageStream,
  ) {}

  /** A program written for D-Bus: it told no protocol version, and has no flag to ask for remote messages. */
  get isPlainDBus(): boolean {
    return this.protocolVersion === 0 && !this.allowsRemote;
  }

  /** In this process, or attached through a Unix socket or a named pipe. */
  get isLocal(): boolean {
    return !this.stream || isLocalTransport(this.stream.connection.transport);
  }

  /** Undefined for one that attached over the network. */
  get credentials(): Credentials | undefined {
    return this.stream ? this.stream.connection.credentials : ownCredentials();
  }
}

const PROBE_MS = 10_000;
const DEFAULT_LINK_TIMEOUT_SECONDS = 120;
const MIN_LINK_TIMEOUT_SECONDS = 40;
/** From this version on, names travel with the attach call. Before it, each side sends all of its own. */
const NAMES_IN_ATTACH_VERSION = 12;

/** A connection to another router. */
export class Link {
  readonly kind = "link";
  /** Carries a `SessionLostReason`. */
  readonly closed = new Emitter<number>();
  readonly liveness: Liveness;
  /** The unique names that the peer was told about, and must hear changes to. */
  readonly toldNames = new Set<string>();
  wantsAllNames: boolean;
  #holders = 0;
  #unused: Timer | undefined;

  constructor(
    /** Given by the router that accepted the connection, and used by both. */
    readonly name: string,
    readonly peer: RouterHello,
    readonly stream: MessageStream,
    private readonly outgoing: boolean,
    private readonly clock: Clock,
    private readonly outbox: Outbox,
    /** How long the router that connected has to start a session, or to hang up after the last one. */
    private readonly unusedMs: number,
  ) {
    this.wantsAllNames = !this.takesNamesInAttach;
    this.liveness = new Liveness(stream, clock, limitsFor(DEFAULT_LINK_TIMEOUT_SECONDS), () =>
      this.#sendProbe("ProbeReq"),
    );
    this.#closeIfLeftUnused();
    stream.closed.on((reason) => {
      this.#unused?.cancel();
      this.closed.emit(
        hasCode(reason, "timeout") ? SessionLostReason.linkTimeout : SessionLostReason.closedAbruptly,
      );
    });
  }

  get routerName(): string {
    return routerName(this.peer.guid);
  }

  get takesNamesInAttach(): boolean {
    return this.peer.protocolVersion >= NAMES_IN_ATTACH_VERSION;
  }

  send(message: Message): void {
    this.stream.send(message);
  }

  /** Passes on every message but the probes, which are the link's own business. */
  startReading(onMessage: (message: Message) => void): void {
    const receive = (message: Message): void => {
      this.liveness.heard();
      const member = message.interface === Daemon.name ? message.member : undefined;
      if (member === "ProbeReq") this.#sendProbe("ProbeAck");
      else if (member !== "ProbeAck") onMessage(message);
    };
    this.stream.startReading(receive, () => this.#sendProbe("ProbeAck"));
  }

  /** Returns the seconds granted. 0 asks for the default. */
  setTimeout(seconds: number): number {
    const granted = Math.max(seconds || DEFAULT_LINK_TIMEOUT_SECONDS, MIN_LINK_TIMEOUT_SECONDS);
    this.liveness.setLimits(limitsFor(granted));
    return granted;
  }

  /** The link stays open while anyone holds it. */
  hold(): void {
    this.#holders++;
    this.#unused?.cancel();
  }

  release(): void {
    this.#holders--;
    if (this.#holders > 0) return;
    if (this.outgoing) this.stream.end();
    else this.#closeIfLeftUnused();
  }

  #closeIfLeftUnused(): void {
    if (this.stream.isOpen) this.#unused = this.clock.after(this.unusedMs, () => this.stream.end());
  }

  #sendProbe(member: "ProbeReq" | "ProbeAck"): void {
    this.send(this.outbox.compose(signalDraft(Daemon, member, {}, { path: "/" })));
  }
}

const limitsFor = (seconds: number) => ({ idleMs: seconds * 1000 - PROBE_MS, probeMs: PROBE_MS });

export type Endpoint = Leaf | Link;

/** The address that its limits go by, or its transport if that has none. Undefined for a local application. */
export function hostOf(endpoint: Endpoint): string | undefined {
  const connection = endpoint.stream?.connection;
  if (!connection || isLocalTransport(connection.transport)) return undefined;
  return connection.remote.address || connection.transport;
}
