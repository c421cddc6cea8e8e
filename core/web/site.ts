// Answers the requests of browsers. It is loaded only when something listens, so that the app starts sooner.
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { Socket } from "node:net";
import type { Duplex } from "node:stream";
import sirv from "sirv";
import { toFailure } from "../base/errors.ts";
import { Bridges, type BridgeOptions, type Pass } from "./bridges.ts";
import { Connections } from "./connections.ts";
import type { PairedBrowsers } from "./paired-browsers.ts";
import { PairingRoutes, type Exchange } from "./pairing-routes.ts";
import type { Pairing } from "./pairing.ts";
import { sendJson, sendText } from "./responses.ts";
import { readVisit, type LocalAddress, type RemoteAddress, type Visit } from "./visit.ts";

const HEADERS = {
  // The rest of the policy is in the page itself, where it also holds for Electron.
  "Content-Security-Policy": "frame-ancestors 'none'",
  "Referrer-Policy": "no-referrer",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-store",
};
const NEEDS_TOKEN = 'Open the whole address that "joynery serve" printed, with its token.';
const WRONG_HOST =
  "Joynery does not answer at this address. Its owner can set the address that browsers use.";

export interface SiteOptions extends BridgeOptions {
  readonly browsers: PairedBrowsers;
  readonly pairing: Pairing;
  locals(): readonly LocalAddress[];
  remote(): RemoteAddress | undefined;
}

export class Site {
  readonly bridges: Bridges;
  readonly #connections: Connections;
  readonly #pairingRoutes: PairingRoutes;
  readonly #servePages: ReturnType<typeof sirv>;

  constructor(private readonly options: SiteOptions) {
    const http = createServer((request, response) => this.#answer(request, response));
    http.on("upgrade", (request, socket, head) => this.#upgrade(request, socket, head));
    this.bridges = new Bridges(options);
    this.#connections = new Connections(http, () => options.remote()?.certificate?.context);
    this.#pairingRoutes = new PairingRoutes(options.browsers, options.pairing, options.log);
    this.#servePages = sirv(options.backend.pagesDir, { dev: true, etag: true });
  }

  accept(socket: Socket): void {
    this.#connections.accept(socket);
  }

  close(): void {
    this.bridges.endUnless(() => false);
    this.#connections.close();
  }

  #visitOf(request: IncomingMessage): Visit | undefined {
    return readVisit(request, this.options.locals(), this.options.remote());
  }

  #answer(request: IncomingMessage, response: ServerResponse): void {
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
    const visit = this.#visitOf(request);
    if (!visit) {
      sendText(response, 403, this.options.remote() ? WRONG_HOST : NEEDS_TOKEN);
      return;
    }
    const exchange = { request, response, visit };
    const { pathname } = visit.url;
    if (pathname === "/health") this.#answerHealth(response);
    else if (visit.ownerOf) this.#answerOwner(exchange);
    // The same for everyone, and they tell nothing of the house.
    else if (pathname.startsWith("/assets/")) this.#sendFile(exchange, pathname, "no-cache");
    else if (visit.isRemote) this.#answerRemote(exchange);
    else sendText(response, 403, NEEDS_TOKEN);
  }

  #answerHealth(response: ServerResponse): void {
    if (this.options.backend.isRunning()) sendJson(response, 200, { status: "ok" });
    else sendJson(response, 503, { status: "starting" });
  }

  #answerOwner(exchange: Exchange): void {
    const { request, visit } = exchange;
    if (visit.url.pathname === "/upload" && request.method === "POST") void this.#receiveUpload(exchange);
    else this.#sendFile(exchange, visit.url.pathname);
  }

  #answerRemote(exchange: Exchange): void {
    const { request, response, visit } = exchange;
    const route = `${request.method} ${visit.url.pathname}`;
    const isPaired = this.#pairingRoutes.browserOf(request) !== undefined;
    if (route === "GET /" && visit.isLocal && !isPaired) sendText(response, 403, NEEDS_TOKEN);
    else if (visit.needsHttps) {
      response.writeHead(307, { Location: `https://${visit.url.host}${visit.url.pathname}` }).end();
    }
    // An unpaired page shows only how to pair.
    else if (route === "GET /" || route === "GET /pair") this.#sendFile(exchange, "/");
    else if (route === "GET /session") this.#pairingRoutes.describe(exchange);
    else if (route === "POST /pair") void this.#pairingRoutes.pair(exchange);
    else if (route === "POST /unpair") void this.#pairingRoutes.unpair(exchange);
    else sendText(response, 403, visit.isLocal ? NEEDS_TOKEN : "Nothing is offered at this address.");
  }

  #sendFile({ request, response }: Exchange, path: string, caching = "no-store"): void {
    request.url = path;
    this.#servePages(request, response.setHeader("Cache-Control", caching));
  }

  async #receiveUpload({ request, response, visit }: Exchange): Promise<void> {
    const { name, folder } = Object.fromEntries(visit.url.searchParams);
    const bytes = Number(request.headers["content-length"]);
    const place = name === undefined ? undefined : { name, folder };
    try {
      sendJson(response, 200, {
        ok: true,
        value: await this.options.backend.storeUpload(request, bytes, place),
      });
    } catch (error) {
      sendJson(response, 200, { ok: false, error: toFailure(error) });
    }
  }

  #upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    const visit = this.#visitOf(request);
    const pass = visit?.url.pathname === "/bridge" ? this.#passOf(request, visit) : undefined;
    if (!pass) {
      socket.end("HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n", () => socket.destroy());
      return;
    }
    if (pass.kind === "paired") this.options.browsers.noteSeen(pass.browser);
    this.bridges.accept(request, socket, head, pass);
  }

  #passOf(request: IncomingMessage, { ownerOf, isRemote, needsHttps, isEncrypted }: Visit): Pass | undefined {
    if (ownerOf) return { kind: "owner", address: ownerOf };
    const browser = isRemote && !needsHttps ? this.#pairingRoutes.browserOf(request) : undefined;
    return browser && { kind: "paired", browser, isEncrypted };
  }
}
