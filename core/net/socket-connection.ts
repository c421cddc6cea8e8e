import { once } from "node:events";
import { createServer, Socket, type ListenOptions } from "node:net";
import { logger } from "../base/log.ts";
import type { TransportName } from "./bus-address.ts";
import type { Connection, Credentials, Listener } from "./network.ts";

const log = logger("net");

const LINGER_MS = 2_000;

export function wrapConnection(
  socket: Socket,
  transport: TransportName,
  credentials?: Credentials,
): Connection & { release(): Socket } {
  let stopReading = (): void => {};
  socket.on("error", (error) => log.debug("connection failed: %s", error.message));
  return {
    transport,
    credentials,
    local: { address: socket.localAddress ?? "", port: socket.localPort ?? 0 },
    remote: { address: socket.remoteAddress ?? "", port: socket.remotePort ?? 0 },
    get queuedBytes() {
      return socket.writableLength;
    },
    start(onData, onClose) {
      socket.on("data", onData).once("close", onClose);
      stopReading = () => {
        socket.off("data", onData).off("close", onClose);
      };
    },
    release() {
      stopReading();
      // Node's types call this read-only. With null the socket holds its bytes until the next listener comes.
      (socket as { readableFlowing: boolean | null }).readableFlowing = null;
      return socket;
    },
    write(bytes) {
      // What one turn of the event loop writes leaves in one system call, and so in few packets.
      if (socket.writableCorked === 0) {
        socket.cork();
        process.nextTick(() => socket.uncork());
      }
      socket.write(bytes);
    },
    end() {
      // A peer that has vanished never confirms the end.
      socket.end().setTimeout(LINGER_MS, () => socket.destroy());
    },
    destroy: () => {
      socket.destroy();
    },
  };
}

/** Listens on a socket file, a named pipe, or a descriptor that is already bound. */
export async function listenLocally(
  at: ListenOptions | { fd: number },
  accept: (socket: Socket) => void,
): Promise<Listener> {
  const server = createServer(accept);
  await once(server.listen(at), "listening");
  server.on("error", (error) => log.warn("accepting failed: %s", error.message));
  return {
    port: 0,
    close: () => {
      server.close();
    },
  };
}

export async function connectLocally(path: string, signal?: AbortSignal): Promise<Socket> {
  const socket = new Socket();
  try {
    await once(socket.connect({ path }), "connect", { signal });
    return socket;
  } catch (error) {
    socket.on("error", () => {}).destroy();
    throw error;
  }
}
