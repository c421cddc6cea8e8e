// A phone's browser without the browser: it keeps a cookie, and speaks the API over a WebSocket.
import { once } from "node:events";
import { request as httpRequest } from "node:http";
import { request as httpsRequest } from "node:https";
import { text } from "node:stream/consumers";
import { WebSocket } from "ws";
import { createClient } from "../../core/api/client.ts";
import { Connection } from "../../core/api/connection.ts";

const IPHONE =
  "Mozilla/5.0 (iPhone; CPU iPhone OS 17_5 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/17.5 Mobile/15E148 Safari/604.1";

export class Browser {
  cookie = "";

  /** `link` is what `joynery pair` prints. */
  static async pair(link: string, options = {}) {
    const browser = new Browser(link, options);
    const { status, body } = await browser.sendCode(new URL(link).hash.slice(1));
    if (status !== 200) throw new Error(`Pairing failed with ${status}: ${body}`);
    return browser;
  }

  /** `options` go to each request, as `ca`, `localAddress` and `headers` do. */
  constructor(
    readonly url: string,
    private readonly options = {},
  ) {}

  async request(path: string, { method = "GET", body = undefined, headers = {} } = {}) {
    const url = new URL(path, this.url);
    const send = url.protocol === "https:" ? httpsRequest : httpRequest;
    const request = send(url, { method, agent: false, ...this.#options(headers) }).end(body);
    const [response] = await once(request, "response");
    this.cookie = response.headers["set-cookie"]?.[0].split(";")[0] ?? this.cookie;
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }

  sendCode(code: string, headers = {}) {
    return this.request("pair", { method: "POST", body: JSON.stringify({ code }), headers });
  }

  async session() {
    return JSON.parse((await this.request("session")).body);
  }

  /** Rejects with the status if it is refused. */
  async openSocket(headers = {}, path = "bridge") {
    const url = new URL(path, this.url).href.replace(/^http/, "ws");
    const socket = new WebSocket(url, this.#options(headers));
    await once(socket, "open");
    return socket.on("error", () => {});
  }

  /** The API, with its `socket` and `close()`. It does not reconnect, and checks no rule before it sends. */
  async connect(path = "bridge") {
    const socket = await this.openSocket({}, path);
    const connect = async ({ received, lost }) => {
      socket.on("message", (data) => received(data.toString())).on("close", lost);
      return { send: (message) => socket.send(message), close: () => socket.terminate() };
    };
    const connection = new Connection(connect, { reconnects: false });
    return createClient(connection, { socket, close: () => connection.close() });
  }

  #options(headers) {
    const own = { "User-Agent": IPHONE, Origin: new URL(this.url).origin, Cookie: this.cookie };
    return { ...this.options, headers: { ...own, ...this.options.headers, ...headers } };
  }
}
