import { Emitter } from "../base/emitter.ts";
import { BusError, messageOf } from "../base/errors.ts";
import { ignoreFailure, logger } from "../base/log.ts";
import { Shares } from "../base/shares.ts";
import type { Connection } from "../net/network.ts";
import { errorDraft } from "../rpc/drafts.ts";
import { Daemon, DBus, Peer } from "../rpc/standard-interfaces.ts";
import { hasFlag, withSender, type Message } from "../wire/message.ts";
import type { IpTransport } from "../wire/session-options.ts";
import { Leaf } from "./endpoints.ts";
import { readGreeting, welcome, type Greeting } from "./connection/handshake.ts";
import { Liveness } from "./connection/liveness.ts";
import type { MessageStream } from "./connection/message-stream.ts";
import type { RouterServices } from "./services.ts";
import type { Load, Policy } from "./settings.ts";
import type { Streams } from "./connection/streams.ts";
import type { Switchboard } from "./switchboard.ts";

const log = logger("router");

/** Applications on this computer, which no setting limits. */
const MAX_LOCAL_CONNECTIONS = 2048;

const isRemote = (transport: string): transport is IpTransport => transport === "tcp" || transport === "udp";

/** A policy may be about users, so it lets in no program on a Unix socket whose user is unknown. */
const admits = (policy: Policy, { transport, credentials }: Connection): boolean =>
  credentials ? policy.mayConnect(credentials) : transport !== "unix";

/** Turns incoming connections into leaves and links. */
export class Doorway {
  /** Carries the address of the remote application that has come or gone. */
  readonly clientsChanged = new Emitter<string>();
  readonly #greeting = { tcp: new Shares<MessageStream>(), udp: new Shares<MessageStream>() };
  readonly #clients = { tcp: 0, udp: 0 };

  constructor(
    private readonly services: RouterServices,
    private readonly switchboard: Switchboard,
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
    // First, so that it is not told of its own leaving.
    leaf.closed.on(() => this.services.subscribers.removeAll(leaf));
    this.services.names.addLeaf(leaf);
    leaf.closed.on(() => this.services.consumer.unsubscribe(leaf));
  }

  accept(connection: Connection): void {
    const { transport, remote } = connection;
    const { limits, policy } = this.services.settings();
    const greeting = isRemote(transport) ? this.#greeting[transport] : undefined;
    // Connections that never speak must neither keep real devices out nor push theirs out.
    if (greeting && greeting.size >= limits.maxIncompleteConnections) greeting.oldestOfLargest()?.abort();
    const most = isRemote(transport) ? limits.maxCompletedConnections : MAX_LOCAL_CONNECTIONS;
    if ((policy && !admits(policy, connection)) || !this.streams.makeRoom(transport, most, remote.address)) {
      log.info("refused a %s connection, by a limit or the policy", transport);
      return connection.destroy();
    }
    void this.#greet(this.streams.accept(connection), greeting);
  }

  #hasRoomOn(transport: IpTransport): boolean {
    return this.#clients[transport] < this.services.settings().limits.maxRemoteClients[transport];
  }

  async #greet(stream: MessageStream, unfinished?: Shares<MessageStream>): Promise<void> {
    const { clock, voice, names, links, settings } = this.services;
    unfinished?.add(stream, stream.connection.remote.address);
    stream.closed.on(() => unfinished?.delete(stream));
    const deadline = clock.after(settings().limits.authTimeoutMs, () => stream.abort());
    try {
      const greeting = await readGreeting(stream, voice.guid);
      if (greeting.kind === "leaf") return this.#acceptLeaf(stream, greeting);
      const name = names.nextUniqueName();
      welcome(stream, voice.outbox, greeting, name, voice.guid);
      links.adopt(name, greeting.peer, stream, false);
    } catch (error) {
      log.debug("a greeting failed: %s", messageOf(error));
      stream.abort(error);
    } finally {
      deadline.cancel();
      unfinished?.delete(stream);
    }
  }

  #acceptLeaf(stream: MessageStream, greeting: Greeting & { kind: "leaf" }): void {
    const { clock, voice, names, settings } = this.services;
    const { transport } = stream.connection;
    if (!stream.isOpen) return;
    if (isRemote(transport) && !this.#hasRoomOn(transport)) {
      const refusal = new BusError("org.alljoyn.error.untrusted", "This router takes no more applications");
      stream.send(voice.outbox.compose(errorDraft(greeting.hello, refusal)));
      return stream.end();
    }
    const allowsRemote = hasFlag(greeting.hello, "allowRemote");
    // D-Bus libraries believe the bus's own signals only from its well-known name.
    const send = (message: Message): void =>
      stream.send(
        leaf.isPlainDBus && message.sender === voice.name ? withSender(message, DBus.name) : message,
      );
    const leaf: Leaf = new Leaf(names.nextUniqueName(), greeting.protocolVersion, allowsRemote, send, stream);
    const ping = (): void => void ignoreFailure(voice.call(leaf, Peer, "Ping", {}, { path: "/" }));
    leaf.liveness = new Liveness(stream, clock, settings().limits.idle[transport], ping);
    welcome(stream, voice.outbox, greeting, leaf.name, voice.guid);
    this.addLeaf(leaf);
    this.#count(leaf.name, stream, 1);
    stream.closed.on(() => {
      leaf.closed.emit();
      this.#count(leaf.name, stream, -1);
    });
    const receive = (message: Message): void => {
      leaf.liveness?.heard();
      this.switchboard.fromLeaf(message, leaf);
    };
    stream.flow(receive, () => voice.signal(leaf, Daemon, "ProbeAck", {}, { path: "/" }));
  }

  #count(name: string, { connection: { transport, remote } }: MessageStream, change: 1 | -1): void {
    log.info("%s has %s, over %s", name, change > 0 ? "attached" : "left", transport);
    if (!isRemote(transport)) return;
    this.#clients[transport] += change;
    this.clientsChanged.emit(remote.address);
  }
}
