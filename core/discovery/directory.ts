import { Emitter } from "../base/emitter.ts";
import { every, type Clock, type Timer } from "../net/clock.ts";
import type { SocketAddress } from "../net/network.ts";
import { isBusName, isUniqueName, shortGuid, shortGuidOf } from "../wire/names.ts";

const MAX_ROUTERS = 4096;
const MAX_NAMES_PER_ROUTER = 512;
const MAX_ADDRESSES_PER_ROUTER = 4;
const SWEEP_MS = 5_000;

/** How long advertisements hold. */
export const NAME_TTL_SECONDS = 120;

export interface RouterAddress extends SocketAddress {
  /** Where it takes mDNS pings. Routers that know only the legacy name service have none. */
  readonly unicastPort?: number;
}

export interface RemoteRouter {
  readonly guid: string;
  /** The most recently heard first. */
  readonly addresses: readonly RouterAddress[];
}

export interface Sighting {
  readonly name: string;
  readonly router: RemoteRouter;
}

interface Entry extends RemoteRouter {
  addresses: RouterAddress[];
  heardAt: number;
  /** Each name with the time at which it expires. */
  readonly names: Map<string, number>;
}

/** The routers that have been heard, and the names that they advertise. */
export class Directory {
  readonly found = new Emitter<Sighting>();
  readonly lost = new Emitter<Sighting>();
  readonly #routers = new Map<string, Entry>();
  readonly #sweeper: Timer;

  constructor(private readonly clock: Clock) {
    this.#sweeper = every(clock, SWEEP_MS, () => this.#sweep());
  }

  /** A lifetime of 0 withdraws the names. */
  record(guid: string, at: RouterAddress, names: readonly string[], ttlSeconds: number): void {
    const router = this.#entry(guid);
    if (!router) return;
    router.heardAt = this.clock.now();
    const previous = router.addresses.find(({ address }) => address === at.address);
    const others = router.addresses.filter((other) => other !== previous);
    router.addresses = [{ ...previous, ...at }, ...others].slice(0, MAX_ADDRESSES_PER_ROUTER);

    for (const name of names.filter(isBusName)) {
      const isNew = !router.names.has(name);
      if (ttlSeconds === 0) {
        this.#withdraw(router, name);
      } else if (!isNew || router.names.size < MAX_NAMES_PER_ROUTER) {
        router.names.set(name, router.heardAt + ttlSeconds * 1000);
        if (isNew) this.found.emit({ name, router });
      }
    }
  }

  /** The router that advertises a name, or that gave out a unique name. */
  locate(name: string): RemoteRouter | undefined {
    if (isUniqueName(name)) return this.#routers.get(shortGuidOf(name));
    const advertisers = [...this.#routers.values()].filter((router) => router.names.has(name));
    return advertisers.sort((a, b) => b.heardAt - a.heardAt)[0];
  }

  sightings(): Sighting[] {
    return [...this.#routers.values()].flatMap((router) =>
      [...router.names.keys()].map((name) => ({ name, router })),
    );
  }

  close(): void {
    this.#sweeper.cancel();
  }

  #entry(guid: string): Entry | undefined {
    const key = shortGuid(guid);
    if (!this.#routers.has(key) && this.#routers.size < MAX_ROUTERS) {
      this.#routers.set(key, { guid, addresses: [], heardAt: 0, names: new Map() });
    }
    const entry = this.#routers.get(key);
    return entry?.guid === guid ? entry : undefined;
  }

  #withdraw(router: Entry, name: string): void {
    if (router.names.delete(name)) this.lost.emit({ name, router });
  }

  #sweep(): void {
    const now = this.clock.now();
    for (const [key, router] of this.#routers) {
      for (const [name, expiresAt] of router.names) {
        if (expiresAt <= now) this.#withdraw(router, name);
      }
      // It outlives its names: a router withdraws one name just before it advertises the next.
      if (router.names.size === 0 && now - router.heardAt > NAME_TTL_SECONDS * 1000) {
        this.#routers.delete(key);
      }
    }
  }
}
