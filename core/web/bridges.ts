import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import { WebSocketServer, type WebSocket } from "ws";
import { logger } from "../base/log.ts";
import { every, type Clock } from "../net/clock.ts";
import type { Access } from "./access.ts";
import type { Backend } from "./backend.ts";
import type { StoredBrowser } from "./paired-browsers.ts";
import type { LocalAddress } from "./visit.ts";

const log = logger("app");

const MAX_REQUEST_BYTES = 1 << 20;
/** The oldest makes way, as it is most likely one that the phone has lost. */
const MAX_TABS_PER_BROWSER = 16;
/** A phone that has left or fallen asleep sends no goodbye. One that misses a ping is dropped at the next. */
const PING_MS = 20_000;

/** What has let a page in. */
export type Pass =
  | { readonly kind: "owner"; readonly address: LocalAddress }
  | { readonly kind: "paired"; readonly browser: StoredBrowser; readonly isEncrypted: boolean };

interface Bridge {
  readonly pass: Pass;
  end(): void;
}

export interface BridgeOptions {
  readonly backend: Backend;
  readonly clock: Clock;
  log(message: string): void;
  /** A page has come or gone. */
  onChange(): void;
}

/** The pages' WebSockets, each with its session of the API. */
export class Bridges {
  readonly #open = new Set<Bridge>();
  readonly #sockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: MAX_REQUEST_BYTES,
    // Otherwise the answers to a burst of requests would all be made before the first is counted.
    allowSynchronousEvents: false,
  });

  constructor(private readonly options: BridgeOptions) {}

  isConnected(browserId: string): boolean {
    return this.#tabsOf(browserId).length > 0;
  }

  accept(request: IncomingMessage, socket: Duplex, head: Buffer, pass: Pass): void {
    const tabs = pass.kind === "paired" ? this.#tabsOf(pass.browser.id) : [];
    if (tabs.length >= MAX_TABS_PER_BROWSER) tabs[0]?.end();
    this.#sockets.handleUpgrade(request, socket, head, (opened) => this.#serve(opened, pass));
  }

  /** Their requests end at once, and nothing more that they have sent is read. */
  endUnless(isValid: (pass: Pass) => boolean): void {
    for (const bridge of this.#open) {
      if (!isValid(bridge.pass)) bridge.end();
    }
  }

  #tabsOf(browserId: string): Bridge[] {
    return [...this.#open].filter(({ pass }) => pass.kind === "paired" && pass.browser.id === browserId);
  }

  #serve(socket: WebSocket, pass: Pass): void {
    const { backend, clock, onChange } = this.options;
    const access: Access =
      pass.kind === "owner" ? { kind: "owner" } : { kind: "paired", isEncrypted: pass.isEncrypted };
    const session = backend.openSession((text) => this.#send(socket, text, bridge), access);
    let hasAnswered = true;
    const ping = (): void => {
      if (hasAnswered) socket.ping();
      else bridge.end();
      hasAnswered = false;
    };
    const pinging = pass.kind === "paired" ? every(clock, PING_MS, ping) : undefined;
    const bridge: Bridge = {
      pass,
      end: () => {
        if (!this.#open.delete(bridge)) return;
        pinging?.cancel();
        session.close();
        // A close frame would wait behind all that is unread.
        socket.terminate();
        onChange();
      },
    };

    socket.on("close", bridge.end);
    socket.on("error", (error) => log.debug("a page failed: %s", error.message));
    socket.on("pong", () => {
      hasAnswered = true;
    });
    socket.on("message", (data: Buffer) => {
      try {
        session.receive(data.toString());
      } catch {
        session.close();
        socket.close(1007, "That is not a request");
      }
    });
    this.#open.add(bridge);
    onChange();
  }

  #send(socket: WebSocket, text: string, { pass, end }: Bridge): void {
    const { maxUnreadBytes } = this.options.backend;
    if (socket.readyState !== socket.OPEN) return;
    if (socket.bufferedAmount <= maxUnreadBytes) {
      socket.send(text);
      return;
    }
    // Leaving events out would give the page a wrong picture.
    end();
    const who = pass.kind === "paired" ? pass.browser.name : "A tab";
    this.options.log(
      `${who} fell ${maxUnreadBytes / 2 ** 20} MB behind, and was disconnected. It catches up when it responds again.`,
    );
  }
}
