import { Emitter } from "../base/emitter.ts";
import { BusError, messageOf } from "../base/errors.ts";
import { ignoreFailure, logger } from "../base/log.ts";
import { HostShares } from "../base/host-shares.ts";
import type { Connection } from "../net/network.ts";
import { errorDraft } from "../rpc/drafts.ts";
import { Daemon, DBus, Peer } from "../rpc/standard-interfaces.ts";
import { hasFlag, withSender, type Message } from "../wire/message.ts";
import type { IpTransport } from "../wire/session-options.ts";
import { Leaf } from "./endpoints.ts";
import { readHello, answerHello, type IncomingHello } from "./connection/handshake.ts";
import { Liveness } from "./connection/liveness.ts";
import type { MessageStream } from "./connection/message-stream.ts";
import type { RouterServices } from "./services.ts";
import type { Load, Policy } from "./settings.ts";
import type { Streams } from "./connection/streams.ts";
import type { MessageRouter } from "./message-router.ts";

const log = logger("router");

/** Applications on this computer, which no setting limits. */
const MAX_LOCAL_CONNECTIONS = 2048;

const isRemote = (transport: string): transport is IpTransport => transport === "tcp" || transport === "udp";

/** A policy may be about users, so it lets in no program on a Unix socket whose user is unknown. */
const admits = (policy: Policy, { transport, credentials }: Connection): boolean =>
  credentials ? policy.mayConnect(credentials) : transport !== "unix";

/** Turns incoming connections into leaves and links. */
export class ConnectionAcceptor {
  /** Carries the address of the remote application that has come or gone. */
  readonly clientsChanged = new Emitter<string>();
  readonly #handshaking = { tcp: new HostShares<MessageStream>(), udp: new HostShares<MessageStream>() };
  readonly #clients = { tcp: 0, udp: 0 };

  constructor(
    private readonly services: RouterServices,
    private readonly messageRouter: MessageRouter,
    private readonly streams: Streams,
  ) {}

  get load(): Load {
    const on = (transport: IpTransport) => ({
      connections: this.streams.count(transport),
      clients: this.#clients[transport],
    });
    return { tcp: on("tcp"), udp: on("udp") };
  }

  addLeaf(leaf: Leaf): void {
    // This listener goes first, so that the leaf is not told of its own leaving.
    leaf.closed.on(() => this.services.subscribers.removeAll(leaf));
    this.services.names.addLeaf(leaf);
    leaf.closed.on(() => this.services.consumer.unsubscribe(leaf));
  }

  accept(connection: Connection): void {
    const { transport, remote } = connection;
    const { limits, policy } = this.services.settings();
    const handshaking = isRemote(transport) ? this.#handshaking[transport] : undefined;
    // Connections that never speak must neither keep real devices out nor push theirs out.
    if (handshaking && handshaking.size >= limits.maxIncompleteConnections) {
      handshaking.oldestOfLargest()?.abort();
    }
    const most = isRemote(transport) ? limits.maxCompletedConnections : MAX_LOCAL_CONNECTIONS;
    if ((policy && !admits(policy, connection)) || !this.streams.makeRoom(transport, most, remote.address)) {
      log.info("refused a %s connection, by a limit or the policy", transport);
      connection.destroy();
      return;
    }
    void this.#handshake(this.streams.accept(connection), handshaking);
  }

  #hasRoomOn(transport: IpTransport): boolean {
    return this.#clients[transport] < this.services.settings().limits.maxRemoteClients[transport];
  }

  async #handshake(stream: MessageStream, unfinished?: HostShares<MessageStream>): Promise<void> {
    const { clock, routerSender, names, links, settings } = this.services;
    unfinished?.add(stream, stream.connection.remote.address);
    stream.closed.on(() => unfinished?.delete(stream));
    const deadline = clock.after(settings().limits.authTimeoutMs, () => stream.abort());
    try {
      const incoming = await readHello(stream, routerSender.guid);
      if (incoming.kind === "leaf") {
        this.#acceptLeaf(stream, incoming);
        return;
      }
      const name = names.nextUniqueName();
      answerHello(stream, routerSender.outbox, incoming, name, routerSender.guid);
      links.adopt(name, incoming.peer, stream, false);
    } catch (error) {
      log.debug("a handshake failed: %s", messageOf(error));
      stream.abort(error);
    } finally {
      deadline.cancel();
      unfinished?.delete(stream);
    }
  }

  #acceptLeaf(stream: MessageStream, incoming: IncomingHello & { kind: "leaf" }): void {
    const { clock, routerSender, names, settings } = this.services;
    const { transport } = stream.connection;
    if (!stream.isOpen) return;
    if (isRemote(transport) && !this.#hasRoomOn(transport)) {
      const refusal = new BusError("org.alljoyn.error.untrusted", "This router takes no more applications");
      stream.send(routerSender.outbox.compose(errorDraft(incoming.hello, refusal)));
      stream.end();
      return;
    }
    const allowsRemote = hasFlag(incoming.hello, "allowRemote");
    // D-Bus libraries believe the bus's own signals only from its well-known name.
    const send = (message: Message): void =>
      stream.send(
        leaf.isPlainDBus && message.sender === routerSender.name ? withSender(message, DBus.name) : message,
      );
    const leaf: Leaf = new Leaf(names.nextUniqueName(), incoming.protocolVersion, allowsRemote, send, stream);
    const ping = (): void => void ignoreFailure(routerSender.call(leaf, Peer, "Ping", {}, { path: "/" }));
    leaf.liveness = new Liveness(stream, clock, settings().limits.idle[transport], ping);
    answerHello(stream, routerSender.outbox, incoming, leaf.name, routerSender.guid);
    this.addLeaf(leaf);
    this.#count(leaf.name, stream, 1);
    stream.closed.on(() => {
      leaf.closed.emit();
      this.#count(leaf.name, stream, -1);
    });
    const receive = (message: Message): void => {
      leaf.liveness?.heard();
      this.messageRouter.fromLeaf(message, leaf);
    };
    stream.startReading(receive, () => routerSender.signal(leaf, Daemon, "ProbeAck", {}, { path: "/" }));
  }

  #count(name: string, { connection: { transport, remote } }: MessageStream, change: 1 | -1): void {
    log.info("%s has %s, over %s", name, change > 0 ? "attached" : "left", transport);
    if (!isRemote(transport)) return;
    this.#clients[transport] += change;
    this.clientsChanged.emit(remote.address);
  }
}
