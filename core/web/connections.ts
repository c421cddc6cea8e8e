import type { Server as HttpServer } from "node:http";
import type { Socket } from "node:net";
import { TLSSocket, type SecureContext } from "node:tls";
import { logger } from "../base/log.ts";
import { isLoopback, plainAddress } from "./addresses.ts";

const log = logger("app");

/** The first byte of a TLS handshake, with which no HTTP request begins. */
const TLS_HANDSHAKE = 0x16;
const FIRST_BYTE_MS = 10_000;
/** From other computers. This one is not counted, so that they cannot lock the owner out. */
const MAX_CONNECTIONS = { inAll: 512, fromOneAddress: 128 };

/**
 * Hands each connection to the HTTP server, through TLS if it begins with that. So one port serves both the owner's
 * plain address on loopback and the phones' encrypted one.
 */
export class Connections {
  /** With the address that each comes from. */
  readonly #sockets = new Map<Socket, string>();

  constructor(
    private readonly http: HttpServer,
    private readonly secureContext: () => SecureContext | undefined,
  ) {
    // It never listens itself, and only this event starts its time limits for slow requests.
    http.emit("listening");
  }

  accept(socket: Socket): void {
    const address = plainAddress(socket.remoteAddress);
    socket.on("error", logFailure);
    if (!this.#hasRoomFor(address)) {
      socket.destroy();
      return;
    }
    this.#sockets.set(socket, address);
    socket.on("close", () => this.#sockets.delete(socket));
    const giveUp = (): void => void socket.destroy();
    socket.setTimeout(FIRST_BYTE_MS, giveUp);
    socket.once("data", (first: Buffer) => {
      socket.setTimeout(0, giveUp);
      socket.pause().unshift(first);
      if (first[0] === TLS_HANDSHAKE) this.#decrypt(socket);
      else this.http.emit("connection", socket.resume());
    });
  }

  close(): void {
    this.http.close();
    for (const socket of this.#sockets.keys()) socket.destroy();
  }

  #decrypt(socket: Socket): void {
    const secureContext = this.secureContext();
    if (!secureContext) {
      socket.destroy();
      return;
    }
    const secure = new TLSSocket(socket, { isServer: true, secureContext });
    this.http.emit("connection", secure.on("error", logFailure));
  }

  #hasRoomFor(address: string): boolean {
    if (isLoopback(address)) return true;
    const others = [...this.#sockets.values()].filter((each) => !isLoopback(each));
    const fromThere = others.filter((each) => each === address);
    return others.length < MAX_CONNECTIONS.inAll && fromThere.length < MAX_CONNECTIONS.fromOneAddress;
  }
}

const logFailure = (error: Error): void => log.debug("a browser's connection failed: %s", error.message);
