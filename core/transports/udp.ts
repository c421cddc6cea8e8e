import type { IpAddress } from "../net/bus-address.ts";
import { cancelled, withinTime } from "../net/clock.ts";
import type { SocketAddress } from "../net/network.ts";
import { isLocalFailure, refusalWarner } from "../net/socket-errors.ts";
import { ArdpConnection } from "./ardp/connection.ts";
import { ArdpPort, readSegment } from "./ardp/port.ts";
import type { Transport, TransportContext } from "./transport.ts";

/** How long the last messages have to arrive. Unlike with TCP, no system sends them after we have gone. */
const LINGER_MS = 1_000;

const keyOf = ({ address, port }: SocketAddress): string => `${address} ${port}`;

export function udpTransport({ network, clock, warn }: TransportContext): Transport<IpAddress> {
  const warnOfRefusal = refusalWarner(warn);
  const ports = new Map<string, ArdpPort>();
  /** Each with a promise that it has closed, and its socket too if it has its own. */
  const connections = new Map<ArdpConnection, Promise<void>>();

  function keep(connection: ArdpConnection, release?: () => Promise<void>): ArdpConnection {
    const closed = new Promise<void>((resolve) => connection.closed.on(resolve));
    const forget = (): void => {
      connections.delete(connection);
    };
    connections.set(connection, closed.then(release).then(forget));
    return connection;
  }

  return {
    async listen({ addr = "0.0.0.0", port: number }, accept) {
      const at = { address: addr, port: number };
      const former = ports.get(keyOf(at));
      const port = former && !former.isListening ? former : new ArdpPort(network, clock, at);
      await port.listen((connection) => accept(keep(connection)));
      ports.set(keyOf(port.at), port);
      return { port: port.at.port, close: () => port.stopListening() };
    },

    /** Nothing is sent before the first write, so a failure to connect shows as the connection closing. */
    async connect({ addr = "127.0.0.1", port }, signal) {
      const remote = { address: addr, port };
      let connection: ArdpConnection | undefined = undefined;
      const socket = await network.connectSocket(remote, {
        onDatagram(bytes) {
          const segment = readSegment(bytes);
          if (segment) connection?.receive(segment);
        },
        // Before the handshake this means that nobody has the port. After it, the peer may be reopening its socket.
        onError() {
          if (!connection?.isEstablished) connection?.destroy();
        },
        onSendError(error) {
          if (connection?.isEstablished || !isLocalFailure(error)) return;
          warnOfRefusal(addr, error);
          connection?.destroy();
        },
      });
      if (signal.aborted) {
        await socket.close();
        throw cancelled();
      }
      const send = (datagram: Buffer): void => socket.send(datagram, remote);
      connection = new ArdpConnection({ clock, local: socket.local, remote, send });
      return keep(connection, () => socket.close());
    },

    async close() {
      if (connections.size > 0) await withinTime(clock, LINGER_MS, Promise.all(connections.values()));
      for (const connection of connections.keys()) connection.destroy();
      for (const port of ports.values()) port.stopListening();
      await Promise.all([...connections.values(), ...[...ports.values()].map(({ released }) => released)]);
    },
  };
}
