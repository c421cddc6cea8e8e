import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import type { ProbedUrl } from "../audio/radio/probe.ts";
import type { Web } from "../services/allplay/web.ts";
import type { MemoryHost } from "./memory-network.ts";

/** HTTP for an in-memory network. It tells what is served, but carries no bodies. */
export class MemoryWeb {
  /** By `address:port`. */
  readonly servers = new Map<string, RequestListener>();
  /** What probing finds, by address. Any other fails. */
  readonly destinations = new Map<string, ProbedUrl | Promise<ProbedUrl>>();
  #nextPort = 40_000;

  /** As one host has it. */
  on(host: MemoryHost): Web {
    return {
      addressTowards: async () => host.address,
      listen: async ({ address, port }, answer) => {
        const local = { address, port: port || this.#nextPort++ };
        const key = `${address}:${local.port}`;
        if (address !== host.address || !host.hasAdapter) throw new Error("EADDRNOTAVAIL");
        if (this.servers.has(key)) throw new Error("EADDRINUSE");
        this.servers.set(key, answer);
        return { local, close: () => this.servers.delete(key) };
      },
      probe: async ({ href }) => this.destinations.get(href) ?? Promise.reject(new Error("ENOTFOUND")),
      learnLength: async () => {},
    };
  }

  /** Only a path that exists refuses a method. */
  serves(url: string): boolean {
    const { host, pathname } = new URL(url);
    let status: number | undefined;
    const response = {
      writeHead(code: number) {
        status = code;
        return { end() {} };
      },
    };
    const request = { method: "OPTIONS", url: pathname };
    this.servers.get(host)?.(request as IncomingMessage, response as unknown as ServerResponse);
    return status === 405;
  }
}
