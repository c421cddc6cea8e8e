import type { Duplex } from "node:stream";
import { nameOf } from "../base/collections.ts";
import type { Emitter, Unsubscribe } from "../base/emitter.ts";
import { unlessRefused } from "../base/errors.ts";
import { ignoreFailure } from "../base/log.ts";
import type { Clock } from "../net/clock.ts";
import { PEER_NAMES_RULE } from "../router/peer-names.ts";
import { routerOf } from "../router/sessions/attach.ts";
import type { AttachmentPoint } from "../router/attachment.ts";
import { EXPANSION_TIMEOUT_MS, HeaderCompression } from "../router/connection/header-expansion.ts";
import { notify } from "../rpc/drafts.ts";
import type { Interface, SignalArgsOf, SignalName } from "../rpc/interface.ts";
import type { CallOptions } from "../rpc/outbox.ts";
import {
  AllJoynBus,
  BUS_OBJECT,
  DBus,
  DBUS_OBJECT,
  PEER_PATH,
  PingReply,
  SUCCESS,
} from "../rpc/standard-interfaces.ts";
import type { Security } from "../security/peer-security.ts";
import { formatMatchRule, matchesRule, type MatchRule } from "../wire/match-rule.ts";
import { hasFlag } from "../wire/message.ts";
import { advertiseName, findNames, type AdvertiseOptions, type NameListener } from "./advertising.ts";
import { ExportedObject, type ObjectContext } from "./exported-object.ts";
import { InboundFilter } from "./inbound-filter.ts";
import { Messenger, type BusOptions } from "./messenger.ts";
import { NameClaim, type NameOptions } from "./name-claim.ts";
import { ObjectTree, originOf, type Export, type Implementation, type Origin } from "./objects.ts";
import { Proxy, type ProxyOptions } from "./proxy.ts";
import type { Session } from "./session.ts";
import {
  Sessions,
  type BoundPort,
  type JoinOptions,
  type PortOptions,
  type RawPortOptions,
} from "./sessions.ts";
import { undoable } from "./undoable.ts";

const IMPLEMENTS_VERSION = 10;

export type PingResult = keyof typeof PingReply;

export interface SubscribeOptions extends ProxyOptions {
  /** A unique name. */
  sender?: string;
  path?: string;
  /** Hears only the announcements that list all of these interfaces. */
  implements?: readonly string[];
  /** The default is what the declaration says. */
  sessionless?: boolean;
}

export interface ExportOptions {
  /** Lists it in the About announcement. */
  announced?: boolean;
  /** Makes the whole object secure: each of its interfaces is encrypted, unless it is declared `secure: false`. */
  secure?: boolean;
}

/** An application's view of the bus. Several can share a router, each under its own unique name. */
export class Bus {
  /** @internal */
  readonly clock: Clock;
  readonly #inbound: InboundFilter;
  readonly #context: ObjectContext;
  readonly #messenger: Messenger;
  readonly #objects: ObjectTree;
  readonly #sessions: Sessions;
  readonly #dbus: Proxy<typeof DBus>;
  readonly #alljoyn: Proxy<typeof AllJoynBus>;

  /** @internal */
  static async attach(router: AttachmentPoint, options?: BusOptions): Promise<Bus> {
    await router.reserve?.();
    return new Bus(router, options);
  }

  /** @internal */
  constructor(
    router: AttachmentPoint,
    private readonly options: BusOptions = {},
  ) {
    this.clock = router.clock;
    this.#objects = new ObjectTree(router.guid);
    this.#inbound = new InboundFilter(router, (token) => this.#askForExpansion(token));
    this.#messenger = new Messenger(this.#inbound, options, (call) => this.#objects.answer(call));
    const destination = routerOf(this.uniqueName);
    this.#sessions = new Sessions(this.#messenger, this.#objects, router.clock, destination, this.#inbound);
    this.#context = {
      messenger: this.#messenger,
      clock: this.clock,
      isSecure: (path, declaration) => this.#objects.isSecure(path, declaration),
      hostedSessionIds: () => this.#sessions.hostedIds,
    };
    this.#dbus = this.proxy(destination, DBUS_OBJECT.path, DBus);
    this.#alljoyn = this.proxy(destination, BUS_OBJECT.path, AllJoynBus);

    const forgetOldOwner = ({ name, oldOwner }: { name: string; oldOwner: string }): void => {
      if (oldOwner === "") return;
      this.#messenger.security.nameLost(name);
      this.#messenger.abandon((call) => call.destination === name);
    };
    this.#messenger.signals.on((signal) => {
      if (signal.sender !== destination) return;
      notify(DBus, { NameOwnerChanged: forgetOldOwner }, signal, undefined);
    });
    void ignoreFailure(this.#dbus.methods.AddMatch({ rule: PEER_NAMES_RULE }));
  }

  get uniqueName(): string {
    return this.#messenger.uniqueName;
  }

  get security(): Security {
    return this.#messenger.security;
  }

  get closed(): Emitter {
    return this.#messenger.closed;
  }

  /** Serves an interface at a path. */
  export<I extends Interface>(
    path: string,
    declaration: I,
    implementation: NoInfer<Implementation<I>>,
    { announced = false, secure }: ExportOptions = {},
  ): ExportedObject<I> {
    const remove = this.#objects.add(path, {
      ...(implementation as Partial<Export>),
      declaration,
      announced,
      secure,
    });
    return new ExportedObject(this.#context, path, declaration, remove);
  }

  /** @internal */
  announcedObjects(): [path: string, interfaces: string[]][] {
    return this.#objects.announced();
  }

  /** For an application on the same router. One on another needs a session: see `Session.proxy`. */
  proxy<I extends Interface>(
    destination: string,
    path: string,
    declaration: I,
    { secure }: ProxyOptions = {},
  ): Proxy<I> {
    return new Proxy(this.#messenger, { destination, path, secure }, declaration);
  }

  /** Port 0 asks the router to choose. */
  bindSessionPort(port: number, options: PortOptions = {}): Promise<BoundPort> {
    return this.#sessions.bind(port, options);
  }

  joinSession(host: string, port: number, options: JoinOptions = {}): Promise<Session> {
    return this.#sessions.join(host, port, { timeoutMs: this.options.timeoutMs, ...options });
  }

  /** A raw session is a plain byte stream, over TCP. It needs the application's own router. */
  async bindRawPort(port: number, options: RawPortOptions): Promise<BoundPort> {
    this.#inbound.requireRawStreams();
    return this.#sessions.bindRaw(port, options);
  }

  async joinRawSession(host: string, port: number, options: CallOptions = {}): Promise<Duplex> {
    this.#inbound.requireRawStreams();
    return this.#sessions.joinRaw(host, port, { timeoutMs: this.options.timeoutMs, ...options });
  }

  /**
   * Hears a signal from any sender. A sessionless one is fetched from other routers, including those
   * sent before the subscription, and may arrive more than once.
   */
  async subscribe<I extends Interface, S extends SignalName<I>>(
    declaration: I,
    member: S,
    listener: (args: SignalArgsOf<I, S>, origin: Origin) => void,
    options: SubscribeOptions = {},
  ): Promise<Unsubscribe> {
    const { sessionless = declaration.signals?.[member]?.sessionless, secure, ...others } = options;
    const rule: MatchRule = { type: "signal", interface: declaration.name, member, ...others };
    // A 14.02 router refuses a rule with `implements`. The signals are filtered here anyway.
    const known = this.#inbound.routerVersion < IMPLEMENTS_VERSION ? { ...rule, implements: [] } : rule;
    const text = { rule: formatMatchRule({ ...known, sessionless: sessionless || undefined }) };
    const stopListening = this.#messenger.signals.on((signal) => {
      if (!matchesRule(rule, signal)) return;
      if ((declaration.secure ?? secure) && !hasFlag(signal, "encrypted")) {
        this.#messenger.security.reportViolation(signal, "unencrypted");
        return;
      }
      notify(declaration, { [member]: listener }, signal, originOf(signal));
    });
    return undoable([stopListening], this.#dbus.methods.AddMatch(text), () =>
      this.#dbus.methods.RemoveMatch(text),
    );
  }

  /** Takes the serial that `emit` returned. Resolves to false if the signal has gone already. */
  async cancelSessionless(serial: number): Promise<boolean> {
    return (await this.#alljoyn.methods.CancelSessionlessMessage({ serial })).code === SUCCESS;
  }

  /** Rejects if the name is taken, unless told to queue. */
  requestName(name: string, options: NameOptions = {}): Promise<NameClaim> {
    return NameClaim.request(this.#dbus, name, options);
  }

  /** The owner's unique name. The router knows its own applications, and those that share a session with one. */
  async ownerOf(name: string): Promise<string | undefined> {
    return (await unlessRefused(this.#dbus.methods.GetNameOwner({ name })))?.owner;
  }

  /** The listener gets each new owner, or undefined when the name has none. */
  watchOwner(name: string, listener: (owner: string | undefined) => void): Promise<Unsubscribe> {
    return this.subscribe(
      DBus,
      "NameOwnerChanged",
      (change) => {
        if (change.name === name) listener(change.newOwner || undefined);
      },
      { sender: routerOf(this.uniqueName) },
    );
  }

  advertiseName(name: string, options: AdvertiseOptions = {}): Promise<Unsubscribe> {
    return advertiseName(this.#alljoyn, name, options);
  }

  findNames(prefix: string, listener: NameListener): Promise<Unsubscribe> {
    return findNames(this.#alljoyn, prefix, listener);
  }

  /** Asks whether an application is still there. It needs no session. */
  async ping(name: string, timeoutMs = 5_000): Promise<PingResult> {
    const asking = this.#alljoyn.methods.Ping({ name, timeoutMs }, { timeoutMs: 2 * timeoutMs + 1_000 });
    const reply = await unlessRefused(asking);
    return reply ? (nameOf(PingReply, reply.code) ?? "failed") : "routerTooOld";
  }

  /** Leaves all sessions and gives up all names. */
  close(): void {
    this.#messenger.close();
  }

  #askForExpansion(token: number) {
    const { methods } = this.proxy(routerOf(this.uniqueName), PEER_PATH, HeaderCompression);
    return methods.GetExpansion({ token }, { timeoutMs: EXPANSION_TIMEOUT_MS });
  }
}
