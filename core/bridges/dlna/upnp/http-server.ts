// Admits callers from the served subnets, reads one whole request from each connection, and writes its reply.
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { messageOf } from "../../../base/errors.ts";
import { HostShares } from "../../../base/host-shares.ts";
import { readAtMost } from "../../../base/read-at-most.ts";
import type { Clock, Timer } from "../../../net/clock.ts";
import type { Adapter, SocketAddress } from "../../../net/network.ts";
import { SERVER } from "./descriptions.ts";
import { isNeighbour, type Peer } from "./subnets.ts";

const MAX_HEADER_BYTES = 8 * 1024;
/** A track's metadata is a few kilobytes. */
const MAX_BODY_BYTES = 128 * 1024;
/** Home Assistant opens up to 100 at once. */
const MAX_CONNECTIONS_PER_HOST = 128;
const MAX_CONNECTIONS = 256;
/** For sending the whole request, and again for taking the reply. */
const TRANSFER_MS = 10_000;

export interface Request {
  readonly method: string;
  readonly path: string;
  readonly headers: IncomingHttpHeaders;
  readonly body: Buffer;
  readonly peer: Peer;
}

export interface Reply {
  readonly status: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string | Buffer;
  /** Called once the reply has left, or the caller has. */
  afterwards?(): void;
}

export interface HttpOptions {
  readonly clock: Clock;
  readonly adapters: () => readonly Adapter[];
  readonly answer: (request: Request) => Promise<Reply> | Reply;
  readonly onProblem: (message: string) => void;
}

interface Connection {
  readonly peer: Peer;
  isUsed?: boolean;
  deadline?: Timer;
}

export const refusal = (status: number, reason: string): Reply => ({
  status,
  headers: { "Content-Type": "text/plain; charset=utf-8" },
  body: `${reason}\n`,
});

export class HttpServer {
  /** A lenient parser is unsafe only where a connection carries several requests. */
  readonly #server = createServer({ maxHeaderSize: MAX_HEADER_BYTES, insecureHTTPParser: true });
  readonly #connections = new Map<Socket, Connection>();
  readonly #shares = new HostShares<Socket>();

  constructor(private readonly options: HttpOptions) {
    // So a connection's limits are those of a request, and no controller sends into one that we are closing.
    this.#server.maxRequestsPerSocket = 1;
    this.#server.on("connection", (socket: Socket) => this.#admit(socket));
    this.#server.on("request", (request, response) => {
      this.#serve(request, response).catch((error: unknown) => {
        // Reading fails when the caller leaves, which is no news.
        if (request.complete) options.onProblem(`A request failed: ${messageOf(error)}`);
        response.destroy();
      });
    });
    this.#server.on("error", (error) => {
      if (this.#server.listening) options.onProblem(`Cannot accept a connection: ${error.message}`);
    });
  }

  get port(): number | undefined {
    return (this.#server.address() as AddressInfo | null)?.port;
  }

  async listen({ address, port }: SocketAddress): Promise<void> {
    await once(this.#server.listen({ host: address, port }), "listening");
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    for (const socket of this.#connections.keys()) this.#drop(socket);
    await closed;
  }

  #admit(socket: Socket): void {
    const { localAddress, remoteAddress: address = "" } = socket;
    const adapter = this.options
      .adapters()
      .find((each) => each.address === localAddress && isNeighbour(each, address));
    if (!adapter || !this.#makeRoom(address)) {
      socket.destroy();
      return;
    }
    this.#connections.set(socket, { peer: { address, adapter } });
    this.#shares.add(socket, address);
    this.#startDeadline(socket);
    socket.on("close", () => this.#drop(socket));
  }

  #makeRoom(host: string): boolean {
    if (this.#shares.countOf(host) >= MAX_CONNECTIONS_PER_HOST) return false;
    const evicted = this.#shares.size >= MAX_CONNECTIONS && this.#shares.entryToEvictFor(host, 0);
    if (evicted) this.#drop(evicted);
    return this.#shares.size < MAX_CONNECTIONS;
  }

  #startDeadline(socket: Socket): void {
    const connection = this.#connections.get(socket);
    if (connection) connection.deadline = this.options.clock.after(TRANSFER_MS, () => this.#drop(socket));
  }

  #drop(socket: Socket): void {
    this.#connections.get(socket)?.deadline?.cancel();
    this.#connections.delete(socket);
    this.#shares.delete(socket);
    socket.destroy();
  }

  async #serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { socket, headers, method = "", url = "" } = request;
    // Some controllers put a slash of their own before a description's path.
    const path = url.replace(/^\/+/, "/");
    const connection = this.#connections.get(socket);
    // Node's limit on requests does not hold for HTTP/1.0.
    if (!connection || connection.isUsed) {
      this.#drop(socket);
      return;
    }
    connection.isUsed = true;
    const { peer } = connection;
    const closed = new Promise((resolve) => response.on("close", resolve));
    const body = await readAtMost(request.iterator({ destroyOnReturn: false }), MAX_BODY_BYTES);
    connection.deadline?.cancel();
    const reply = body
      ? (refuseBrowser(request) ?? (await this.options.answer({ method, path, headers, body, peer })))
      : refusal(413, `A request may have ${MAX_BODY_BYTES} bytes at most.`);
    this.#startDeadline(socket);
    response.writeHead(reply.status, {
      Server: SERVER,
      Connection: "close",
      "Content-Length": Buffer.byteLength(reply.body ?? ""),
      ...reply.headers,
    });
    response.end(reply.body);
    await closed;
    reply.afterwards?.();
  }
}

/** A web page either says where it is from, or has made its own name stand for our address. */
function refuseBrowser({ headers, socket }: IncomingMessage): Reply | undefined {
  const reached = `${socket.localAddress}:${socket.localPort}`;
  // Some controllers leave out the port.
  if (headers.host !== reached && headers.host !== socket.localAddress) {
    return refusal(403, `The Host header must be ${reached}.`);
  }
  return headers.origin === undefined ? undefined : refusal(403, "Web pages are not served.");
}
