import { isIP } from "node:net";
import { allAdapters, ANY_ADDRESS, type Adapter, type SocketAddress } from "../net/network.ts";
import { isNamed } from "../net/adapter-watcher.ts";
import { systemNetwork } from "../net/system-network.ts";
import { LOCALHOST } from "./addresses.ts";
import { urlsOf } from "./links.ts";
import { Listeners } from "./listeners.ts";
import type { Site, SiteOptions } from "./site.ts";
import type { LocalAddress, RemoteAddress } from "./visit.ts";

/** The addresses at which the site is offered, and the sockets that they need. Changes must come one at a time. */
export class Endpoints {
  locals: readonly LocalAddress[] = [];
  remote: RemoteAddress | undefined;
  /** The remote address is not one that this computer has at present. */
  missingAddress: string | undefined;
  site: Site | undefined;
  readonly #listeners = new Listeners((socket) => (this.site ? this.site.accept(socket) : socket.destroy()));

  /** With no `interfaces`, every one is used. */
  constructor(
    private readonly interfaces: readonly string[],
    private readonly siteOptions: Omit<SiteOptions, "locals" | "remote">,
  ) {}

  get remoteUrls(): string[] {
    const { remote } = this;
    if (!remote || this.missingAddress) return [];
    return urlsOf(remote, remote.settings.host ? allAdapters(systemNetwork) : this.#chosenAdapters());
  }

  takeFreePort(): Promise<number> {
    return this.#listeners.takeFreePort();
  }

  /** If it fails, all stays as it was. */
  async change(next: Partial<Pick<Endpoints, "locals" | "remote">>): Promise<void> {
    const { locals, remote } = this;
    Object.assign(this, next);
    try {
      await this.listen();
    } catch (error) {
      Object.assign(this, { locals, remote });
      await this.listen();
      throw error;
    }
    const hasMoved = this.remote?.settings !== remote?.settings;
    this.site?.bridges.endUnless((pass) =>
      pass.kind === "owner" ? this.locals.includes(pass.address) : !hasMoved,
    );
  }

  /** Also catches up with the adapters. */
  async listen(): Promise<void> {
    const local = this.locals.map(({ port }) => ({ address: LOCALHOST, port }));
    if (!this.site && (local.length > 0 || this.remote)) {
      const { Site } = await import("./site.ts");
      this.site = new Site({ ...this.siteOptions, locals: () => this.locals, remote: () => this.remote });
    }
    const [missing] = await this.#listeners.keepTo([...local, ...this.#remoteSockets()]);
    this.missingAddress = missing;
  }

  async close(): Promise<void> {
    await this.change({ locals: [], remote: undefined });
    this.site?.close();
  }

  #remoteSockets(): SocketAddress[] {
    if (!this.remote) return [];
    const { port, settings } = this.remote;
    if (settings.host) return [{ address: settings.host, port }];
    if (this.interfaces.length === 0) return [{ address: ANY_ADDRESS[4], port }];
    // Loopback is for a reverse proxy on this computer.
    const addresses = [LOCALHOST, ...this.#chosenAdapters().map(({ address }) => address)];
    return addresses.filter((address) => isIP(address) === 4).map((address) => ({ address, port }));
  }

  #chosenAdapters(): Adapter[] {
    const { interfaces } = this;
    const isChosen = (adapter: Adapter): boolean => interfaces.some((name) => isNamed(adapter, name));
    return allAdapters(systemNetwork).filter((adapter) => interfaces.length === 0 || isChosen(adapter));
  }
}
