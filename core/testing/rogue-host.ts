// Peers that misbehave, for tests of the limits.
import { onTestFinished } from "vitest";
import { LEGACY_GROUP } from "../discovery/legacy-discovery.ts";
import { STANDARD_PORT } from "../net/bus-address.ts";
import type { Connection, DatagramSocket } from "../net/network.ts";
import { handshakeWithRouter } from "../router/connection/handshake.ts";
import { MessageStream } from "../router/connection/message-stream.ts";
import { signalDraft } from "../rpc/drafts.ts";
import { Outbox } from "../rpc/outbox.ts";
import { BUS_OBJECT, Daemon } from "../rpc/standard-interfaces.ts";
import { encodeLegacyPacket } from "../wire/legacy-packet.ts";
import type { Draft, Message } from "../wire/message.ts";
import { randomGuid, routerName } from "../wire/names.ts";
import type { MemoryHost } from "./memory-network.ts";
import type { World } from "./world.ts";

const ROUTERS_PER_PACKET = 10;

export interface RogueLink {
  /** The unique name of the router that it claims to be. */
  readonly name: string;
  readonly stream: MessageStream;
  readonly heard: Message[];
  send(draft: Draft): void;
}

/** A host that does by hand what no router would. */
export class RogueHost {
  readonly host: MemoryHost;
  readonly #streams: MessageStream[] = [];

  constructor(private readonly world: World) {
    this.host = world.network.addHost();
    onTestFinished(() => this.#streams.forEach((stream) => stream.abort()));
  }

  get openConnections(): number {
    return this.#streams.filter(({ isOpen }) => isOpen).length;
  }

  /** It says nothing. */
  async connect({ address }: MemoryHost): Promise<MessageStream> {
    const to = { address, port: STANDARD_PORT };
    const stream = new MessageStream(await this.host.connect(to, new AbortController().signal));
    this.#streams.push(stream);
    return stream;
  }

  /** Greets as a router that nobody has heard of. */
  async link(to: MemoryHost): Promise<RogueLink> {
    const guid = randomGuid();
    const outbox = new Outbox(routerName(guid), this.world.clock);
    const stream = await this.connect(to);
    await handshakeWithRouter(stream, outbox, guid, false);
    const heard: Message[] = [];
    stream.startReading((message) => heard.push(message));
    const send = (draft: Draft): void => stream.send(outbox.compose(draft));
    send(signalDraft(Daemon, "ExchangeNames", { names: [[outbox.sender, []]] }, BUS_OBJECT));
    return { name: outbox.sender, stream, heard, send };
  }

  async socket(onDatagram: () => void = () => {}): Promise<DatagramSocket> {
    const socket = await this.host.openSocket(undefined, { onDatagram, onError() {} });
    onTestFinished(() => socket.close());
    return socket;
  }

  /** Advertises routers that do not exist, at an address where nothing answers. */
  async invent(count: number, namesOf: (guid: string) => string[]): Promise<void> {
    const socket = await this.socket();
    const endpoints = [{ transport: "tcp", address: "10.0.200.1", port: STANDARD_PORT } as const];
    for (let left = count; left > 0; left -= ROUTERS_PER_PACKET) {
      const answers = Array.from({ length: Math.min(left, ROUTERS_PER_PACKET) }, () => {
        const guid = randomGuid();
        return { guid, endpoints, names: namesOf(guid), superseded: false };
      });
      socket.send(encodeLegacyPacket({ version: 1, ttl: 120, questions: [], answers }), LEGACY_GROUP);
    }
  }
}

/**
 * For a host whose router has yet to start. From the call of the result on, what it writes to the connections
 * that an address opened piles up unread. That call returns a count of the bytes that wait.
 */
export function canPileUp(host: MemoryHost): (address: string) => () => number {
  const accepted: Connection[] = [];
  const listen = host.listen.bind(host);
  host.listen = (at, accept) =>
    listen(at, (connection) => {
      accepted.push(connection);
      accept(connection);
    });
  return (address) => {
    const stalled = accepted.filter(({ remote }) => remote.address === address);
    for (const connection of stalled) {
      const destroy = connection.destroy.bind(connection);
      const setQueued = (queuedBytes: number): void => {
        Object.assign(connection, { queuedBytes });
      };
      connection.write = (bytes) => setQueued(connection.queuedBytes + bytes.length);
      connection.destroy = () => {
        setQueued(0);
        destroy();
      };
    }
    return () => stalled.reduce((sum, { queuedBytes }) => sum + queuedBytes, 0);
  };
}
