import { once } from "node:events";
import { createServer, type AddressInfo, type Server, type Socket } from "node:net";
import { JoyneryError, messageOf, systemCode } from "../base/errors.ts";
import { logger } from "../base/log.ts";
import { ANY_ADDRESS, type SocketAddress } from "../net/network.ts";
import { LOCALHOST } from "./addresses.ts";

const log = logger("app");

const REASONS: Readonly<Record<string, string>> = {
  EADDRINUSE: "it is in use",
  EACCES: "the system does not allow it",
};

const keyOf = ({ address, port }: SocketAddress): string => `${address} ${port}`;

/** The system lets no other socket have the port beside one for any address. That for IPv6 takes IPv4 too. */
function isCoveredBy(one: SocketAddress, other: SocketAddress): boolean {
  if (one.port !== other.port || one.address === other.address) return false;
  return other.address === ANY_ADDRESS[6] || (other.address === ANY_ADDRESS[4] && !one.address.includes(":"));
}

/** The web server's listening sockets. Closing one leaves its connections open. */
export class Listeners {
  readonly #open = new Map<string, Server>();

  constructor(private readonly accept: (socket: Socket) => void) {}

  /** The port is held on loopback until the next `keepTo`. */
  async takeFreePort(): Promise<number> {
    const server = await this.#listen({ address: LOCALHOST, port: 0 });
    const { port } = server.address() as AddressInfo;
    this.#open.set(keyOf({ address: LOCALHOST, port }), server);
    return port;
  }

  /** Listens on these and no others. Resolves to those addresses that this computer does not have at present. */
  async keepTo(wanted: readonly SocketAddress[]): Promise<string[]> {
    const needed = wanted.filter((one) => !wanted.some((other) => isCoveredBy(one, other)));
    const keys = needed.map(keyOf);
    for (const [key, server] of this.#open) {
      if (keys.includes(key)) continue;
      server.close();
      this.#open.delete(key);
    }
    const missing = [];
    for (const each of needed) {
      if (this.#open.has(keyOf(each))) continue;
      try {
        this.#open.set(keyOf(each), await this.#listen(each));
      } catch (error) {
        const code = systemCode(error) ?? "";
        if (code === "EADDRNOTAVAIL") missing.push(each.address);
        else throw cannotListen(each.port, REASONS[code] ?? messageOf(error));
      }
    }
    return missing;
  }

  async #listen({ address, port }: SocketAddress): Promise<Server> {
    const server = createServer({ noDelay: true }, this.accept);
    await once(server.listen(port, address), "listening");
    server.on("error", (error) => log.debug("accepting a browser failed: %s", error.message));
    return server;
  }
}

const cannotListen = (port: number, reason: string): JoyneryError =>
  new JoyneryError("refused", `Cannot listen on port ${port}: ${reason}.`);
