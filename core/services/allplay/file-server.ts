import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { isIPv6, type AddressInfo } from "node:net";
import { basename, dirname, resolve } from "node:path";
import type Send from "send";
import type { MediaFile } from "../../audio/media.ts";
import { JoyneryError, messageOf } from "../../base/errors.ts";
import { systemNetwork } from "../../net/system-network.ts";

/** Every speaker of a zone may read two files at once. */
const MAX_CONNECTIONS = 64;
const SECRET_BYTES = 16;

interface Share {
  readonly file: MediaFile;
  readonly readers: Set<ServerResponse>;
}

/** The address that this computer uses towards another. Connecting a datagram socket sends nothing. */
async function addressTowards(address: string): Promise<string> {
  const socket = await systemNetwork.connectSocket({ address, port: 9 }, { onDatagram() {}, onError() {} });
  await socket.close();
  return socket.local.address;
}

/** Serves chosen files over HTTP. A request only picks one of them: nothing in it reaches the file system. */
export class FileServer {
  /** By URL. */
  readonly #shares = new Map<string, Share>();
  readonly #origin: string;

  /** Listens only on the address that faces the speaker. One without an address runs on this computer. */
  static async facing(speakerAddress = "127.0.0.1"): Promise<FileServer> {
    const { default: send } = await import("send");
    const server = createServer();
    server.maxConnections = MAX_CONNECTIONS;
    try {
      await once(server.listen({ host: await addressTowards(speakerAddress), port: 0 }), "listening");
    } catch (error) {
      throw new JoyneryError("file-error", `Cannot serve files to ${speakerAddress}: ${messageOf(error)}.`);
    }
    return new FileServer(server, send);
  }

  private constructor(
    private readonly server: Server,
    private readonly send: typeof Send,
  ) {
    const { address, port } = server.address() as AddressInfo;
    this.#origin = `http://${isIPv6(address) ? `[${address.split("%")[0]}]` : address}:${port}`;
    server.on("request", (request, response) => this.#answer(request, response)).on("error", () => {});
  }

  get isEmpty(): boolean {
    return this.#shares.size === 0;
  }

  /** Returns the file's URL, which tells nothing of its name. Some players go by the extension. */
  share(file: MediaFile): string {
    const url = `${this.#origin}/${randomBytes(SECRET_BYTES).toString("hex")}.${file.extension}`;
    this.#shares.set(url, { file: { ...file, path: resolve(file.path) }, readers: new Set() });
    return url;
  }

  fileAt(url: string): MediaFile | undefined {
    return this.#shares.get(url)?.file;
  }

  /** Stops serving all other files, and cuts off those who are reading them. */
  keepOnly(urls: ReadonlySet<string>): void {
    for (const [url, { readers }] of this.#shares) {
      if (urls.has(url)) continue;
      this.#shares.delete(url);
      for (const reader of readers) reader.destroy();
    }
  }

  close(): void {
    this.#shares.clear();
    this.server.close();
    this.server.closeAllConnections();
  }

  #answer(request: IncomingMessage, response: ServerResponse): void {
    const share = this.#shares.get(this.#origin + request.url?.split("?")[0]);
    if (!share) {
      response.writeHead(404).end();
      return;
    }
    if (request.method !== "GET" && request.method !== "HEAD") {
      response.writeHead(405, { Allow: "GET, HEAD" }).end();
      return;
    }
    const { path, mimeType } = share.file;
    share.readers.add(response);
    response.on("close", () => share.readers.delete(response)).setHeader("Content-Type", mimeType);
    this.send(request, `/${encodeURIComponent(basename(path))}`, { root: dirname(path), dotfiles: "allow" })
      .on("directory", () => response.writeHead(404).end())
      .pipe(response);
  }
}
