// Where a recorder listens in on a router. It must copy what it keeps, and must not throw.
import type { Connection, DatagramHandlers, Network, SocketAddress } from "../net/network.ts";
import type { Message } from "../wire/message.ts";

export type Direction = "sent" | "received";

export interface Ends {
  readonly local: SocketAddress;
  readonly remote: SocketAddress;
}

export interface ConnectionTap {
  /** Whole lines of the handshake. */
  lines(direction: Direction, bytes: Buffer): void;
  message(direction: Direction, message: Message): void;
  /** There is a reason only if this side gave up. */
  closed(reason: unknown): void;
}

export interface Tap {
  connection(connection: Connection): ConnectionTap;
  /** Sees a discovery packet. One that was heard on a group's port has the group as its local end. */
  datagram(direction: Direction, ends: Ends, bytes: Buffer): void;
}

/** A network for discovery, whose datagrams the tap sees too. Our own multicasts come back, and are seen once. */
export function tappedNetwork(network: Network, tap: Tap): Network {
  const adapterSockets = new Set<SocketAddress>();
  const isEcho = (from: SocketAddress): boolean =>
    [...adapterSockets].some(({ address, port }) => port === from.port && address === from.address);
  const hearing = (local: SocketAddress, handlers: DatagramHandlers): DatagramHandlers => ({
    ...handlers,
    onDatagram(bytes, remote) {
      if (!isEcho(remote)) tap.datagram("received", { local, remote }, bytes);
      handlers.onDatagram(bytes, remote);
    },
  });

  return {
    adapters: network.adapters.bind(network),
    listen: network.listen.bind(network),
    connect: network.connect.bind(network),
    bindSocket: network.bindSocket.bind(network),
    connectSocket: network.connectSocket.bind(network),
    joinGroup: (group, adapters, handlers) => network.joinGroup(group, adapters, hearing(group, handlers)),
    async openSocket(adapter, handlers) {
      const local = { address: adapter.address, port: 0 };
      const socket = await network.openSocket(adapter, hearing(local, handlers));
      local.port = socket.port;
      adapterSockets.add(local);
      return {
        port: socket.port,
        send(bytes, remote) {
          tap.datagram("sent", { local, remote }, bytes);
          socket.send(bytes, remote);
        },
        close: () => socket.close().finally(() => adapterSockets.delete(local)),
      };
    },
  };
}
