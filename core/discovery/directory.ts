import { getOrCreate } from "../base/collections.ts";
import { Emitter } from "../base/emitter.ts";
import { HostShares } from "../base/host-shares.ts";
import { Tally } from "../base/tally.ts";
import { every, type Clock, type Timer } from "../net/clock.ts";
import type { AdvertisedName, Ports } from "../wire/mdns-packet.ts";
import { isBusName, isUniqueName, shortGuid, shortGuidOf } from "../wire/names.ts";
import {
  ipTransportsIn,
  IP_TRANSPORTS,
  maskOf,
  Transport,
  type IpTransport,
} from "../wire/session-options.ts";

const MAX_ROUTERS = 4096;
/** A host keeps this many routers, however full the directory is. */
const SAFE_ROUTERS_PER_HOST = 256;
const MAX_NAMES = 65_536;
const MAX_NAMES_PER_HOST = 8_192;
const MAX_NAMES_PER_ROUTER = 512;
const MAX_ADDRESSES_PER_ROUTER = 8;
const SWEEP_MS = 5_000;

/** How long advertisements hold. */
export const NAME_TTL_SECONDS = 120;

export interface RouterAddress extends Readonly<Ports> {
  readonly address: string;
  /** Where it takes mDNS pings. Routers that know only the legacy name service have none. */
  readonly unicastPort?: number;
}

/** A mask of those that have a port. */
export const transportsWith = (ports: Ports): number => maskOf(IP_TRANSPORTS.filter((each) => ports[each]));

export interface RemoteRouter {
  readonly guid: string;
  /** Where its first packet came from. Limits go by this, as its addresses are only claims. */
  readonly host: string;
  /** The most recently heard first. */
  readonly addresses: readonly RouterAddress[];
  /** A mask of those on which it advertises the name. */
  transportsOf(name: string): number;
}

/** The transports on which the name is advertised. If it is not, as with a unique name, all that the router has. */
export const transportsTo = (router: RemoteRouter, name: string): number =>
  router.transportsOf(name) || router.addresses.reduce((mask, each) => mask | transportsWith(each), 0);

/** A name is found and lost once on each transport. */
export interface DiscoveredName {
  readonly name: string;
  readonly transport: IpTransport;
  readonly router: RemoteRouter;
}

interface Entry extends RemoteRouter {
  addresses: RouterAddress[];
  heardAt: number;
  /** Each name with the time at which it expires on each transport. */
  readonly names: Map<string, Map<IpTransport, number>>;
}

/** The routers that have been heard, and the names that they advertise. */
export class Directory {
  readonly found = new Emitter<DiscoveredName>();
  readonly lost = new Emitter<DiscoveredName>();
  readonly #routers = new Map<string, Entry>();
  readonly #shares = new HostShares<Entry>();
  readonly #namesByHost = new Tally<string>();
  readonly #sweeper: Timer;

  constructor(private readonly clock: Clock) {
    this.#sweeper = every(clock, SWEEP_MS, () => this.#sweep());
  }

  /** A lifetime of 0 withdraws the names. */
  record(
    guid: string,
    at: RouterAddress,
    names: readonly AdvertisedName[],
    ttlSeconds: number,
    host: string,
  ): void {
    const router = this.#entry(guid, host);
    if (!router) return;
    router.heardAt = this.clock.now();
    const previous = router.addresses.find(({ address }) => address === at.address);
    const others = router.addresses.filter((other) => other !== previous);
    // A spread could give each address its own V8 shape, which is slow, and this runs for every packet.
    router.addresses = [Object.assign({}, previous, at), ...others].slice(0, MAX_ADDRESSES_PER_ROUTER);

    const reachable = transportsWith(at);
    const discovered = names
      .filter(({ name }) => isBusName(name))
      .flatMap(({ name, transports }) =>
        ipTransportsIn(transports & reachable).map((transport) => ({ name, transport, router })),
      );
    if (ttlSeconds === 0) {
      this.#withdraw(router, discovered);
      return;
    }
    // All are noted first, so that whoever acts on one name can choose among the transports.
    const expiresAt = router.heardAt + ttlSeconds * 1000;
    const fresh = discovered.filter((found) => this.#note(router, found, expiresAt));
    for (const found of fresh) this.found.emit(found);
  }

  /** The router that advertises a name on one of these transports, or that gave out a unique name. */
  locate(name: string, transports: number = Transport.ip): RemoteRouter | undefined {
    if (isUniqueName(name)) return this.#routers.get(shortGuidOf(name));
    const advertisers = [...this.#routers.values()].filter(
      (router) => router.names.has(name) && router.transportsOf(name) & transports,
    );
    return advertisers.sort((a, b) => b.heardAt - a.heardAt)[0];
  }

  /** Returns an entry for each router that has been heard at this address. */
  at(address: string): RouterAddress[] {
    return [...this.#routers.values()].flatMap(({ addresses }) =>
      addresses.filter((each) => each.address === address),
    );
  }

  discoveredNames(): DiscoveredName[] {
    return [...this.#routers.values()].flatMap(discoveredNamesOf);
  }

  close(): void {
    this.#sweeper.cancel();
  }

  #entry(guid: string, host: string): Entry | undefined {
    const key = shortGuid(guid);
    if (!this.#routers.has(key) && this.#makeRoomFor(host)) {
      const names: Entry["names"] = new Map();
      const transportsOf = (name: string): number => maskOf([...(names.get(name)?.keys() ?? [])]);
      const router = { guid, host, addresses: [], heardAt: 0, names, transportsOf };
      this.#routers.set(key, router);
      this.#shares.add(router, host);
    }
    const entry = this.#routers.get(key);
    return entry?.guid === guid ? entry : undefined;
  }

  #makeRoomFor(host: string): boolean {
    if (this.#routers.size < MAX_ROUTERS) return true;
    const displaced = this.#shares.entryToEvictFor(host, SAFE_ROUTERS_PER_HOST);
    if (displaced) this.#remove(displaced);
    return displaced !== undefined;
  }

  #remove(router: Entry): void {
    this.#withdraw(router, discoveredNamesOf(router));
    this.#routers.delete(shortGuid(router.guid));
    this.#shares.delete(router);
  }

  /** Returns whether it is new. */
  #note({ names, host }: Entry, { name, transport }: DiscoveredName, expiresAt: number): boolean {
    if (!names.has(name)) {
      const isFull =
        names.size >= MAX_NAMES_PER_ROUTER ||
        this.#namesByHost.of(host) >= MAX_NAMES_PER_HOST ||
        this.#namesByHost.total >= MAX_NAMES;
      if (isFull) return false;
      this.#namesByHost.add(host, 1);
    }
    const expiries = getOrCreate(names, name, () => new Map<IpTransport, number>());
    const isNew = !expiries.has(transport);
    expiries.set(transport, expiresAt);
    return isNew;
  }

  #withdraw(router: Entry, discovered: readonly DiscoveredName[]): void {
    for (const found of discovered) {
      const expiries = router.names.get(found.name);
      if (!expiries?.delete(found.transport)) continue;
      if (expiries.size === 0) {
        router.names.delete(found.name);
        this.#namesByHost.add(router.host, -1);
      }
      this.lost.emit(found);
    }
  }

  #sweep(): void {
    const now = this.clock.now();
    for (const router of this.#routers.values()) {
      for (const [name, expiries] of router.names) {
        for (const [transport, expiresAt] of expiries) {
          if (expiresAt <= now) this.#withdraw(router, [{ name, transport, router }]);
        }
      }
      // It outlives its names: a router withdraws one name just before it advertises the next.
      if (router.names.size === 0 && now - router.heardAt > NAME_TTL_SECONDS * 1000) this.#remove(router);
    }
  }
}

function discoveredNamesOf(router: Entry): DiscoveredName[] {
  return [...router.names].flatMap(([name, expiries]) =>
    [...expiries.keys()].map((transport) => ({ name, transport, router })),
  );
}
