import { getOrCreate } from "../base/collections.ts";
import { Emitter, type Unsubscribe } from "../base/emitter.ts";
import { messageOf } from "../base/errors.ts";
import type { Warn } from "../base/log.ts";
import { matchesWildcard } from "../base/wildcard.ts";
import type { AdapterWatcher } from "../net/adapter-watcher.ts";
import { every, sleep, type Clock, type Timer } from "../net/clock.ts";
import { isOnSubnet, type Adapter, type Network } from "../net/network.ts";
import { RateLimit } from "../net/rate-limit.ts";
import { describeSocketError, isPortTaken } from "../net/socket-errors.ts";
import { isTunnel } from "../net/subnet.ts";
import { PingReply } from "../rpc/standard-interfaces.ts";
import { familyOf } from "../wire/ip-address.ts";
import type { AdvertisedName, Ports } from "../wire/mdns-packet.ts";
import { Transport, type IpTransport } from "../wire/session-options.ts";
import { Announcer } from "./announcer.ts";
import type { Channel } from "./channel.ts";
import { Directory, NAME_TTL_SECONDS, transportsWith } from "./directory.ts";
import { LegacyDiscovery } from "./legacy-discovery.ts";
import { MdnsDiscovery } from "./mdns-discovery.ts";
import type { Advertisement, LocalRouter, Search } from "./protocol.ts";
import { MULTICAST_ROUNDS, SearchRepeater } from "./search-repeater.ts";
import type { DiscoverySettings } from "./settings.ts";

const REOPEN_DELAY_MS = 2_000;
/** How far a router's mDNS packet may trail the legacy one by which it was first heard. */
const MDNS_LAG_MS = 300;
/** A host that is asked by address cannot tell us of its changes, so this is how late they may be. */
const POLL_MS = 3_000;
const PING_REPLIES = {
  SUCCESS: PingReply.alive,
  UNREACHABLE: PingReply.unreachable,
  UNKNOWN_NAME: PingReply.unknownName,
};

export interface DiscoveryOptions {
  guid: string;
  network: Network;
  clock: Clock;
  adapters: AdapterWatcher;
  warn: Warn;
  /** Read anew at each `open`. */
  settings(): DiscoverySettings;
  /** Undefined if the router takes no such connections there. */
  portAt(transport: IpTransport, adapter: Adapter): number | undefined;
  /** Thin clients choose the router with the lowest. */
  priority(): number;
  /** Whether an application with this name is attached. */
  hasName(name: string): boolean;
  /** The name under which an announcement with these interfaces can be fetched, if there is one. */
  nameImplementing(interfaces: readonly string[]): string | undefined;
}

/** Advertises this router's names and finds those of others, over both protocols. */
export class Discovery {
  readonly directory: Directory;
  /** Another host has searched for a name. */
  readonly asked = new Emitter<{ pattern: string; asker: string }>();
  readonly #mdns: MdnsDiscovery;
  readonly #protocols: (MdnsDiscovery | LegacyDiscovery)[];
  /** By name. Several applications may advertise one. */
  readonly #advertised = new Map<string, Set<Advertisement>>();
  readonly #withdrawn: AdvertisedName[] = [];
  readonly #searches = new Set<{ search: Search; transports: number }>();
  readonly #announcer: Announcer<Advertisement>;
  readonly #searcher: SearchRepeater;
  readonly #withdrawals: RateLimit;
  #opening: Promise<void> = Promise.resolve();
  #retry: Timer | undefined;
  #withdrawing: Timer | undefined;
  #polling: Timer | undefined;
  #closed = false;

  constructor(private readonly options: DiscoveryOptions) {
    const { guid, network, clock } = options;
    this.directory = new Directory(clock);
    this.#withdrawals = new RateLimit(clock, MULTICAST_ROUNDS);
    const local: LocalRouter = {
      guid,
      clock,
      ports: (adapter) => this.#portsAt(adapter),
      priority: () => options.priority(),
      directory: this.directory,
      answer: (search, asker) => this.#answer(search, asker),
      hasName: (name) => options.hasName(name) || this.#transportsOf(name) !== 0,
    };
    this.#mdns = new MdnsDiscovery(network, local);
    const legacy = new LegacyDiscovery(network, local, {
      mdnsWorks: () => this.#mdns.channel.hearsMulticast,
      broadcasts: () => options.settings().broadcast,
    });
    this.#protocols = [this.#mdns, legacy];
    this.#announcer = new Announcer(clock, (names) => this.#announce(names, NAME_TTL_SECONDS));
    this.#searcher = new SearchRepeater(clock, () => this.#search());

    for (const protocol of this.#protocols) {
      protocol.channel.broken.on(() => this.#reopenSoon());
      protocol.channel.sendRefused.on(({ adapter, error }) => this.#warnOfRefusal(adapter, error));
      protocol.channel.received.on((datagram) => {
        try {
          protocol.receive(datagram);
        } catch (error) {
          options.warn(`Ignored a packet from ${datagram.from.address}. ${messageOf(error)}.`);
        }
      });
    }
  }

  /** Opens fresh sockets on the current adapters, then searches and announces again. */
  open(): Promise<void> {
    this.#opening = this.#opening.then(async () => {
      for (const { channel } of this.#protocols) {
        if (this.#closed) return;
        const { mdns, legacy } = this.options.settings();
        const current = (channel === this.#mdns.channel ? mdns : legacy) ? this.#adapters() : [];
        if (!(await channel.open(current))) this.#reopenSoon();
        if (current.length > 0 && !channel.hearsMulticast) this.#warnOfPort(channel);
      }
      this.#announcer.restart();
      this.searchAgain();
    });
    return this.#opening;
  }

  /** A quiet name is given to those who ask, but never announced. */
  advertise(name: string, quiet = false, transports: number = Transport.ip): Unsubscribe {
    const entry = { name, quiet, transports };
    const entries = getOrCreate(this.#advertised, name, () => new Set()).add(entry);
    if (!quiet && !this.#closed) this.#announcer.add(entry);
    return () => {
      if (this.#closed || !entries.delete(entry)) return;
      if (entries.size === 0) this.#advertised.delete(name);
      if (quiet) return;
      this.#announcer.delete(entry);
      this.#withdrawn.push(entry);
      // The withdrawal waits a moment, so that names that go together share their packets.
      this.#withdrawing ??= this.options.clock.after(this.#withdrawals.waitMs(), () => this.#withdraw());
    };
  }

  /** What it finds appears in the directory. */
  find(search: Search, transports: number = Transport.ip): Unsubscribe {
    const entry = { search, transports };
    this.#searches.add(entry);
    this.searchAgain();
    return () => {
      this.#searches.delete(entry);
    };
  }

  searchAgain(): void {
    if (!this.#closed) this.#searcher.restart();
  }

  /** From now on these hosts are also asked one by one, which works where multicast does not. */
  pollHosts(addresses: readonly string[]): void {
    this.#polling?.cancel();
    if (addresses.length === 0 || this.#closed) return;
    const queryHost = (): void => {
      for (const protocol of this.#protocols) addresses.forEach((each) => protocol.queryHost(each));
    };
    this.#polling = every(this.options.clock, POLL_MS, queryHost);
    queryHost();
  }

  /** Pings a name without connecting to its router. Resolves to a `PingReply`. */
  async ping(name: string, timeoutMs: number): Promise<number> {
    const router = this.directory.locate(name);
    if (!router) return PingReply.unknownName;
    const takesPings = (): boolean => router.addresses.some(({ unicastPort }) => unicastPort);
    if (!takesPings()) await sleep(this.options.clock, MDNS_LAG_MS);
    if (!takesPings() || this.#closed) return PingReply.routerTooOld;
    const result = await this.#mdns.ping(router, name, timeoutMs);
    return result ? PING_REPLIES[result] : PingReply.timeout;
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#opening;
    this.#withdrawn.push(...this.#announcer.names);
    this.#advertised.clear();
    this.#withdraw();
    this.#announcer.clear();
    this.#searcher.stop();
    this.#retry?.cancel();
    this.#polling?.cancel();
    this.directory.close();
    await Promise.all(this.#protocols.map((protocol) => protocol.close()));
  }

  #warnOfPort({ groups, portError }: Channel): void {
    const problem = isPortTaken(portError)
      ? `Another program holds UDP port ${groups[4].port}`
      : `UDP port ${groups[4].port} cannot be opened (${describeSocketError(portError)})`;
    this.options.warn(`${problem}; devices may be found late.`);
  }

  /** Loopback, tunnels and IPv6 often refuse multicast on a computer that finds all its devices. */
  #warnOfRefusal(adapter: Adapter, error: unknown): void {
    if (familyOf(adapter.address) === 6 || adapter.loopback || isTunnel(adapter)) return;
    const problem = `This computer refused to send on ${adapter.name} (${describeSocketError(error)})`;
    this.options.warn(`${problem}, so devices may not be found.`);
  }

  #reopenSoon(): void {
    this.#retry?.cancel();
    if (!this.#closed) this.#retry = this.options.clock.after(REOPEN_DELAY_MS, () => void this.open());
  }

  /** No router of the reference takes TCP over IPv6, but each would try ours there, and fail. */
  #portsAt(adapter: Adapter): Ports {
    const tcp = familyOf(adapter.address) === 4 ? this.options.portAt("tcp", adapter) : undefined;
    return { tcp, udp: this.options.portAt("udp", adapter) };
  }

  #adapters(): Adapter[] {
    const { ipv4, ipv6 } = this.options.settings();
    const usable = this.options.adapters.all.filter((adapter) => transportsWith(this.#portsAt(adapter)));
    return usable.filter((adapter) => {
      if (familyOf(adapter.address) === 4) return ipv4;
      // Loopback has no IPv6 multicast on Linux, and one of a subnet's many temporary addresses is enough.
      const first = usable.find((each) => each.name === adapter.name && isOnSubnet(each, adapter.address));
      return ipv6 && !adapter.loopback && adapter === first;
    });
  }

  #answer(search: Search, asker: string): Advertisement[] {
    if ("name" in search) {
      this.asked.emit({ pattern: search.name, asker });
      return [...this.#advertised].flatMap(([name, entries]) =>
        matchesWildcard(name, search.name) ? [...entries] : [],
      );
    }
    const name = this.options.nameImplementing(search.implements);
    return name ? [{ name, quiet: false, transports: Transport.ip }] : [];
  }

  #transportsOf(name: string): number {
    return [...(this.#advertised.get(name) ?? [])].reduce((mask, each) => mask | each.transports, 0);
  }

  #search(): void {
    const entries = [...this.#searches];
    const searches = new Map(entries.map(({ search }) => [JSON.stringify(search), search]));
    const transports = entries.reduce((mask, each) => mask | each.transports, 0);
    for (const protocol of this.#protocols) protocol.search([...searches.values()], transports);
  }

  /** Withdraws the queued names, except on transports where another application still advertises them. */
  #withdraw(): void {
    this.#withdrawing?.cancel();
    this.#withdrawing = undefined;
    this.#withdrawals.charge();
    const gone = this.#withdrawn
      .splice(0)
      .map(({ name, transports }) => ({ name, transports: transports & ~this.#transportsOf(name) }));
    this.#announce(gone, 0);
  }

  #announce(names: readonly AdvertisedName[], ttlSeconds: number): void {
    for (const protocol of this.#protocols) protocol.announce(names, ttlSeconds);
  }
}
