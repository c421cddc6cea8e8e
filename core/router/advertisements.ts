import { getOrCreate } from "../base/collections.ts";
import { Emitter, type Unsubscribe } from "../base/emitter.ts";
import { matchesWildcard } from "../base/wildcard.ts";
import type { DiscoveredName } from "../discovery/directory.ts";
import type { Search } from "../discovery/protocol.ts";
import { isIpAddress } from "../net/bus-address.ts";
import { AdvertiseReply, AllJoynBus } from "../rpc/standard-interfaces.ts";
import { parseRulePairs } from "../wire/match-rule.ts";
import { MAX_MDNS_NAME_BYTES } from "../wire/mdns-packet.ts";
import { isBusName } from "../wire/names.ts";
import { maskOf, Transport } from "../wire/session-options.ts";
import type { Leaf } from "./endpoints.ts";
import type { RouterParts } from "./parts.ts";
import { PerLeaf } from "./per-leaf.ts";
import type { AfterReply } from "./sessions/session-host.ts";

const QUIET_PREFIX = "quiet@";
const MAX_REQUESTS_PER_LEAF = 256;
const MAX_INTERFACES_PER_SEARCH = 4;

type NameSignal = "FoundAdvertisedName" | "LostAdvertisedName";

/** For each transport's bit, how to undo a request on it. */
type Undos = Map<number, Unsubscribe>;

/** What leaves have asked to advertise and to find, both on the network and among themselves. */
export class Advertisements {
  readonly #requests = new PerLeaf<string, Undos>((left) =>
    left.forEach((undos) => undos.forEach((undo) => undo())),
  );
  /** How many requests each name has. */
  readonly #local = new Map<string, number>();
  /** How many other routers advertise each name on each transport. */
  readonly #advertisers = new Map<string, number>();
  readonly #nameEvents = new Emitter<{ signal: NameSignal; name: string; transport: number }>();

  constructor(private readonly parts: RouterParts) {
    const { found, lost } = parts.discovery.directory;
    const pass = (signal: NameSignal, change: 1 | -1) => (discovered: DiscoveredName) => {
      const key = `${discovered.transport} ${discovered.name}`;
      const routers = (this.#advertisers.get(key) ?? 0) + change;
      if (routers > 0) this.#advertisers.set(key, routers);
      else this.#advertisers.delete(key);
      // A device that has restarted has its name on a new router, long before it expires on the old one.
      if (change < 0 && routers > 0) return;
      this.#nameEvents.emit({ signal, name: discovered.name, transport: Transport[discovered.transport] });
    };
    found.on(pass("FoundAdvertisedName", 1));
    lost.on(pass("LostAdvertisedName", -1));
  }

  advertise(leaf: Leaf, requested: string, transports: number, afterReply: AfterReply): number {
    const name = withoutQuiet(requested);
    if (!isBusName(name) || name.length > MAX_MDNS_NAME_BYTES) return AdvertiseReply.failed;
    return this.#start(leaf, `advertise ${name}`, transports, (transport) => {
      const undo: Unsubscribe[] = [];
      let isOn = true;
      // The applications on this router see a name on any transport. A thin one refuses joiners until its reply.
      afterReply(() => {
        if (isOn) undo.push(this.#advertiseLocally(name));
      });
      if (transport !== Transport.local) {
        undo.push(this.parts.discovery.advertise(name, name !== requested, transport));
      }
      return () => {
        isOn = false;
        undo.forEach((step) => step());
      };
    });
  }

  /** Whether an application of this router advertises the name. */
  has(name: string): boolean {
    return this.#local.has(name);
  }

  cancelAdvertise(leaf: Leaf, requested: string, transports: number = Transport.any): boolean {
    return this.#cancel(leaf, `advertise ${withoutQuiet(requested)}`, transports);
  }

  /** Takes a rule such as `name='a.b*'` or `implements='a.b'`. Known names are reported by `reportKnown`. */
  find(leaf: Leaf, rule: string, reportKnown: AfterReply, transports: number = Transport.any): number {
    const search = parseSearch(rule);
    if (!search) return AdvertiseReply.failed;
    const pattern = "name" in search ? search.name : "org.alljoyn.About.sl.*";
    const prefix = pattern.replace(/\*$/, "");
    return this.#start(leaf, `find ${rule}`, transports, (transport) => {
      const report = (signal: NameSignal, name: string): void => {
        if (matchesWildcard(name, pattern)) {
          this.parts.routerSender.signal(leaf, AllJoynBus, signal, { name, transport, prefix });
        }
      };
      const undo = [
        this.#nameEvents.on((each) => {
          if (each.transport === transport) report(each.signal, each.name);
        }),
      ];
      if (transport !== Transport.local) undo.push(this.parts.discovery.find(search, transport));
      reportKnown(() => this.#knownOn(transport).forEach((name) => report("FoundAdvertisedName", name)));
      return () => undo.forEach((step) => step());
    });
  }

  cancelFind(leaf: Leaf, rule: string, transports: number = Transport.any): boolean {
    return this.#cancel(leaf, `find ${rule}`, transports);
  }

  #advertiseLocally(name: string): Unsubscribe {
    const count = this.#local.get(name) ?? 0;
    this.#local.set(name, count + 1);
    if (count === 0) {
      this.#nameEvents.emit({ signal: "FoundAdvertisedName", name, transport: Transport.local });
    }
    return () => {
      const left = (this.#local.get(name) ?? 1) - 1;
      if (left > 0) {
        this.#local.set(name, left);
        return;
      }
      this.#local.delete(name);
      this.#nameEvents.emit({ signal: "LostAdvertisedName", name, transport: Transport.local });
    };
  }

  #knownOn(transport: number): string[] {
    if (transport === Transport.local) return [...this.#local.keys()];
    return this.parts.discovery.directory
      .discoveredNames()
      .filter((each) => Transport[each.transport] === transport)
      .map(({ name }) => name);
  }

  /** Also on a transport that the router does not have now, as new settings may bring it. */
  #start(leaf: Leaf, key: string, transports: number, start: (transport: number) => Unsubscribe): number {
    const listening = this.parts
      .settings()
      .listen.filter(isIpAddress)
      .map(({ transport }) => transport);
    if (!(transports & maskOf(["local", ...listening]))) return AdvertiseReply.noTransport;
    const requests = this.#requests.of(leaf);
    if (!requests.has(key) && requests.size >= MAX_REQUESTS_PER_LEAF) return AdvertiseReply.failed;
    const undos = getOrCreate(requests, key, (): Undos => new Map());
    if (bitsOf(transports).some((transport) => undos.has(transport))) return AdvertiseReply.already;
    for (const transport of bitsOf(transports)) undos.set(transport, start(transport));
    return AdvertiseReply.started;
  }

  #cancel(leaf: Leaf, key: string, transports: number): boolean {
    const requests = this.#requests.of(leaf);
    const undos = requests.get(key);
    const cancelled = [...(undos ?? [])].filter(([transport]) => transport & transports);
    for (const [transport, undo] of cancelled) {
      undos?.delete(transport);
      undo();
    }
    if (undos?.size === 0) requests.delete(key);
    return cancelled.length > 0;
  }
}

const bitsOf = (mask: number): number[] =>
  [Transport.local, Transport.tcp, Transport.udp].filter((bit) => bit & mask);

const withoutQuiet = (name: string): string =>
  name.startsWith(QUIET_PREFIX) ? name.slice(QUIET_PREFIX.length) : name;

function parseSearch(rule: string): Search | undefined {
  const pairs = parseRulePairs(rule);
  if (pairs.some(([, value]) => Buffer.byteLength(value) > MAX_MDNS_NAME_BYTES)) return undefined;
  const interfaces = pairs.filter(([key]) => key === "implements").map(([, value]) => value);
  if (interfaces.length > 0) return { implements: interfaces.slice(0, MAX_INTERFACES_PER_SEARCH) };
  const name = new Map(pairs).get("name");
  return name ? { name } : undefined;
}
