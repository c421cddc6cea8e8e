import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import type { ProbedUrl } from "../../audio/radio/probe.ts";
import type { Track } from "../../audio/track.ts";
import { JoyneryError } from "../../base/errors.ts";
import type { SocketAddress } from "../../net/network.ts";
import { systemNetwork } from "../../net/system-network.ts";

/** Every speaker of a zone may read two files at once. */
const MAX_CONNECTIONS = 64;

export interface WebServer {
  readonly local: SocketAddress;
  close(): void;
}

/** The HTTP that a speaker which fetches its audio needs from this computer. Tests replace it. */
export interface Web {
  /** The address that this computer uses towards another. */
  addressTowards(address: string): Promise<string>;
  listen(local: SocketAddress, answer: RequestListener): Promise<WebServer>;
  probe(url: URL, signal: AbortSignal): Promise<ProbedUrl>;
  /** What is converted can be sought in only if its length is known beforehand. */
  learnLength(track: Track, signal: AbortSignal): Promise<void>;
}

export const systemWeb: Web = {
  async addressTowards(address) {
    // Connecting a datagram socket sends nothing.
    const socket = await systemNetwork.connectSocket({ address, port: 9 }, { onDatagram() {}, onError() {} });
    await socket.close();
    return socket.local.address;
  },

  async listen({ address, port }, answer) {
    const server = createServer(answer);
    server.maxConnections = MAX_CONNECTIONS;
    await once(server.listen({ host: address, port }), "listening");
    server.on("error", () => {});
    return {
      local: { address, port: (server.address() as AddressInfo).port },
      close: () => server.close().closeAllConnections(),
    };
  },

  async probe(url, signal) {
    const { probeUrl } = await import("../../audio/radio/probe.ts");
    return probeUrl(url, signal);
  },

  async learnLength(track, signal) {
    (await track.open(0, signal)).close();
  },
};

const refuse = (): Promise<never> =>
  Promise.reject(new JoyneryError("unsupported", "this network has no HTTP"));

/** For a network that is not the system's, and so must not lead to it. */
export const noWeb: Web = { addressTowards: refuse, listen: refuse, probe: refuse, learnLength: refuse };
