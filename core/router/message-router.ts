import { own } from "../base/collections.ts";
import { BusError } from "../base/errors.ts";
import { ignoreFailure, logger } from "../base/log.ts";
import { Tally } from "../base/tally.ts";
import { errorDraft, invoke, notify, signalDraft } from "../rpc/drafts.ts";
import type { Interface } from "../rpc/interface.ts";
import { dispatchError, limitExceeded } from "../rpc/refusals.ts";
import {
  AllJoynBus,
  Daemon,
  DBus,
  DBUS_OBJECT,
  Introspectable,
  Peer,
  SessionlessCache,
} from "../rpc/standard-interfaces.ts";
import {
  describeMessage,
  expectsReply,
  hasFlag,
  isReply,
  withSender,
  type Draft,
  type Message,
} from "../wire/message.ts";
import { busMethods } from "./methods/bus-methods.ts";
import { cacheSignals, daemonMethods, daemonSignals } from "./methods/daemon-members.ts";
import { dbusMethods } from "./methods/dbus-methods.ts";
import { hostOf, type Endpoint, type Leaf, type Link } from "./endpoints.ts";
import { expanding } from "./connection/expanding.ts";
import { deliver, isAllowed, wouldOverload } from "./policy-check.ts";
import type { NameTable, OwnerChange } from "./name-table.ts";
import { introspectionMethods } from "./methods/own-objects.ts";
import type { Request, RouterServices } from "./services.ts";
import { participantsOf, type Participant } from "./sessions/session-table.ts";

const log = logger("router");

/** Joins and pings take time. A controller with an external router pings all its devices together. */
const MAX_CALLS_PER_HOST = 8192;

type Implemented = readonly (readonly [Interface, handlers: object])[];

/** Decides where each message goes: to the router itself, to leaves, or over links. */
export class MessageRouter {
  readonly fromLeaf: (message: Message, leaf: Leaf) => void;
  readonly fromLink: (message: Message, link: Link) => void;
  readonly #methods: Record<Endpoint["kind"], Implemented>;
  readonly #linkSignals: Implemented;
  readonly #callsByHost = new Tally<string | undefined>();

  constructor(private readonly services: RouterServices) {
    this.fromLeaf = expanding(services.routerSender, (message, leaf) => this.#fromLeaf(message, leaf));
    this.fromLink = expanding(services.routerSender, (message, link) => this.#fromLink(message, link));
    const peer = [
      Peer,
      { Ping() {}, GetMachineId: () => ({ machineId: services.routerSender.guid }) },
    ] as const;
    const introspectable = [Introspectable, introspectionMethods] as const;
    this.#methods = {
      leaf: [peer, introspectable, [DBus, dbusMethods(services)], [AllJoynBus, busMethods(services)]],
      link: [peer, introspectable, [Daemon, daemonMethods(services)]],
    };
    this.#linkSignals = [
      [Daemon, daemonSignals(services)],
      [SessionlessCache, cacheSignals(services)],
    ];
    services.names.changed.on((change) => this.#announceOwner(change));
  }

  #fromLeaf(original: Message, leaf: Leaf): void {
    // Its encryption covers the expansion, so the sender in that cannot be put right.
    if (original.expansion && original.sender !== leaf.name) return;
    const message = original.sender === leaf.name ? original : withSender(original, leaf.name);
    if (message.interface === Daemon.name && message.member === "ProbeReq") {
      this.services.routerSender.signal(leaf, Daemon, "ProbeAck", {}, { path: "/" });
      return;
    }
    if (!message.handles) {
      this.#route(message, leaf);
      return;
    }
    // They were lost on the way in, and the receiver would hang up on a message that lacks them.
    const refusal = new BusError(
      "org.freedesktop.DBus.Error.NotSupported",
      "This router passes no descriptors",
    );
    if (expectsReply(message)) this.services.routerSender.send(leaf, errorDraft(message, refusal));
  }

  #fromLink(message: Message, link: Link): void {
    // Nobody behind a link may speak as this router or as one of its applications.
    if (!message.sender?.startsWith(":") || this.services.names.isOurs(message.sender)) return;
    const signals = this.#linkSignals.find(([{ name }]) => name === message.interface);
    if (!signals || message.type !== "signal") {
      this.#route(message, link);
      return;
    }
    const request: Request<Link> = {
      from: link,
      sessionId: message.sessionId,
      afterReply: (action) => action(),
    };
    notify(...signals, message, request);
  }

  #route(message: Message, from: Endpoint): void {
    if (log.isOn("debug")) log.debug("%s", describeMessage(message));
    const { names, provider, consumer } = this.services;
    if (message.destination && !names.isRouter(message.destination)) {
      this.#unicast(message, message.destination, from);
    } else if (message.destination && !isAllowed(this.services, message, from, undefined)) {
      if (expectsReply(message)) this.services.routerSender.send(from, errorDraft(message, denied()));
    } else if (isReply(message)) {
      this.services.routerSender.outbox.settle(message);
      // A session's first messages can arrive in one piece with the reply that opens it.
      if (from.kind === "link") from.stream.pauseBriefly();
    } else if (message.type === "call") {
      void ignoreFailure(this.#answer(message, from));
    } else if (message.destination) {
      log.debug("ignored a signal to the router");
    } else if (!hasFlag(message, "sessionless")) {
      if (message.sessionId === 0) this.#broadcast(message, from);
      else this.#sessioncast(message, from);
    } else if (from.kind === "leaf") {
      provider.store(from, message);
      this.#toSubscribers(message, from);
    } else {
      consumer.receive(message, from);
    }
  }

  #unicast(message: Message, destination: string, from: Endpoint): void {
    const { names, sessions, routerSender, peerNames } = this.services;
    const session = sessions.get(message.sessionId);
    const inSession = session && participantsOf(session).find((each) => answersTo(names, each, destination));
    const to = inSession?.via ?? names.route(destination);
    const isRoute = to && mayPass(from, to) && (to !== from || to.kind === "leaf");
    const isLetThrough = isRoute && isAllowed(this.services, message, from, to);
    if (isLetThrough && !wouldOverload(message, from, to)) {
      peerNames.note(from, destination);
      peerNames.note(to, message.sender);
      to.send(message);
      return;
    }
    if (!expectsReply(message)) return;
    if (isLetThrough) {
      routerSender.send(from, errorDraft(message, limitExceeded("messages wait for it")));
      return;
    }
    if (isRoute) {
      routerSender.send(from, errorDraft(message, denied()));
      return;
    }
    const error = to
      ? new BusError("org.alljoyn.Bus.Blocked", `${destination} does not take remote messages`)
      : new BusError("org.freedesktop.DBus.Error.ServiceUnknown", `There is no route to ${destination}`);
    routerSender.send(from, errorDraft(message, error));
  }

  #sessioncast(message: Message, from: Endpoint): void {
    const session = this.services.sessions.get(message.sessionId);
    const participants = session ? participantsOf(session) : [];
    const sender = participants.find(
      ({ name, via }) => via === from && (via.kind === "link" || name === message.sender),
    );
    if (!sender) return;
    const others = participants.filter((each) =>
      from.kind === "link" ? each.via !== from : each !== sender,
    );
    for (const to of new Set(others.map(({ via }) => via))) deliver(this.services, message, from, to);
  }

  #broadcast(message: Message, from: Endpoint): void {
    this.#toSubscribers(message, from);
    if (from.kind === "link" || !from.allowsRemote || !hasFlag(message, "globalBroadcast")) return;
    const links = [...this.services.links.all].filter(({ peer }) => !peer.sessionless);
    for (const link of new Map(links.map((each) => [each.peer.guid, each])).values()) {
      deliver(this.services, message, from, link);
    }
  }

  #toSubscribers(message: Message, from: Endpoint): void {
    for (const leaf of this.services.subscribers.of(message)) {
      if (mayPass(from, leaf)) deliver(this.services, message, from, leaf);
    }
  }

  async #answer(call: Message, from: Endpoint): Promise<void> {
    const followUps: (() => void)[] = [];
    const request: Request<Endpoint> & Pick<Message, "path"> = {
      from,
      path: call.path,
      sessionId: call.sessionId,
      afterReply: (action) => followUps.push(action),
    };
    const reply = (draft: Draft): void => {
      if (expectsReply(call)) this.services.routerSender.send(from, draft);
    };
    const host = hostOf(from);
    if (host !== undefined && this.#callsByHost.of(host) >= MAX_CALLS_PER_HOST) {
      reply(errorDraft(call, limitExceeded("calls at once")));
      return;
    }
    this.#callsByHost.add(host, 1);
    try {
      // D-Bus lets a call leave out its interface.
      const implemented = this.#methods[from.kind].find(([{ name, methods }]) =>
        call.interface ? name === call.interface : own(methods, call.member),
      );
      if (!implemented) throw dispatchError("OBJECT_NO_SUCH_INTERFACE");
      reply(await invoke(...implemented, call, request));
    } catch (error) {
      reply(errorDraft(call, error));
    } finally {
      this.#callsByHost.add(host, -1);
    }
    for (const action of followUps) action();
  }

  #announceOwner(change: OwnerChange): void {
    const { names, routerSender, subscribers, peerNames } = this.services;
    const from = { path: DBUS_OBJECT.path };
    const signal = routerSender.outbox.compose(signalDraft(DBus, "NameOwnerChanged", change, from));
    for (const leaf of new Set([...peerNames.takeWatchers(change), ...subscribers.of(signal)])) {
      deliver(this.services, signal, undefined, leaf);
    }
    const loser = names.leaf(change.oldOwner);
    const winner = names.leaf(change.newOwner);
    if (loser) routerSender.signal(loser, DBus, "NameLost", change, from);
    if (winner) routerSender.signal(winner, DBus, "NameAcquired", change, from);
  }
}

const denied = (): BusError =>
  new BusError("org.alljoyn.Bus.Blocked", "The router's policy forbids this message");

/** Whether a unique or a well-known name means this participant. */
function answersTo(names: NameTable, { name, via }: Participant, wanted: string): boolean {
  const owner = via.kind === "link" ? names.ownerBehind(via, wanted) : names.ownerOf(wanted);
  return (owner ?? wanted) === name;
}

function mayPass(from: Endpoint, to: Endpoint): boolean {
  if (from.kind === "leaf" && to.kind === "link") return from.allowsRemote;
  return from.kind === "link" && to.kind === "leaf" ? to.allowsRemote : true;
}
