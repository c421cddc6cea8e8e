import { Emitter, type Unsubscribe } from "../base/emitter.ts";
import { matchesWildcard } from "../base/wildcard.ts";
import type { Search } from "../discovery/protocol.ts";
import { AdvertiseReply, AllJoynBus } from "../rpc/standard-interfaces.ts";
import { parseRulePairs } from "../wire/match-rule.ts";
import { MAX_MDNS_NAME_BYTES } from "../wire/mdns-packet.ts";
import { isBusName } from "../wire/names.ts";
import { Transport } from "../wire/session-options.ts";
import type { Leaf } from "./endpoints.ts";
import type { RouterParts } from "./parts.ts";
import { PerLeaf } from "./per-leaf.ts";

const QUIET_PREFIX = "quiet@";
const MAX_REQUESTS_PER_LEAF = 256;
const MAX_INTERFACES_PER_SEARCH = 4;

type SightingSignal = "FoundAdvertisedName" | "LostAdvertisedName";

/** What leaves have asked to advertise and to find, both on the network and among themselves. */
export class Advertisements {
  /** For each leaf, how to undo each of its requests. */
  readonly #requests = new PerLeaf<string, Unsubscribe>((left) => left.forEach((undo) => undo()));
  readonly #local = new Set<{ name: string }>();
  readonly #sighted = new Emitter<{ signal: SightingSignal; name: string; transport: number }>();

  constructor(private readonly parts: RouterParts) {
    const { found, lost } = parts.discovery.directory;
    found.on(({ name }) =>
      this.#sighted.emit({ signal: "FoundAdvertisedName", name, transport: Transport.tcp }),
    );
    lost.on(({ name }) =>
      this.#sighted.emit({ signal: "LostAdvertisedName", name, transport: Transport.tcp }),
    );
  }

  advertise(leaf: Leaf, requested: string, transports: number): number {
    const name = withoutQuiet(requested);
    if (!isBusName(name) || name.length > MAX_MDNS_NAME_BYTES) return AdvertiseReply.failed;
    if (!(transports & (Transport.tcp | Transport.local))) return AdvertiseReply.noTransport;
    return this.#start(leaf, `advertise ${name}`, () => {
      const withdraw =
        transports & Transport.tcp ? this.parts.discovery.advertise(name, name !== requested) : undefined;
      const entry = { name };
      this.#local.add(entry);
      this.#sighted.emit({ signal: "FoundAdvertisedName", name, transport: Transport.local });
      return () => {
        withdraw?.();
        this.#local.delete(entry);
        this.#sighted.emit({ signal: "LostAdvertisedName", name, transport: Transport.local });
      };
    });
  }

  cancelAdvertise(leaf: Leaf, requested: string): boolean {
    return this.#cancel(leaf, `advertise ${withoutQuiet(requested)}`);
  }

  /** Takes a rule such as `name='a.b*'` or `implements='a.b'`. Known names are reported by `reportKnown`. */
  find(leaf: Leaf, rule: string, reportKnown: (report: () => void) => void): number {
    const search = parseSearch(rule);
    if (!search) return AdvertiseReply.failed;
    const pattern = "name" in search ? search.name : "org.alljoyn.About.sl.*";
    const prefix = pattern.replace(/\*$/, "");
    const report = (signal: SightingSignal, name: string, transport: number): void => {
      if (matchesWildcard(name, pattern)) {
        this.parts.voice.signal(leaf, AllJoynBus, signal, { name, transport, prefix });
      }
    };
    return this.#start(leaf, `find ${rule}`, () => {
      const undo = [
        this.parts.discovery.find(search),
        this.#sighted.on(({ signal, name, transport }) => report(signal, name, transport)),
      ];
      reportKnown(() => {
        for (const { name } of this.#local) report("FoundAdvertisedName", name, Transport.local);
        for (const { name } of this.parts.discovery.directory.sightings()) {
          report("FoundAdvertisedName", name, Transport.tcp);
        }
      });
      return () => undo.forEach((step) => step());
    });
  }

  cancelFind(leaf: Leaf, rule: string): boolean {
    return this.#cancel(leaf, `find ${rule}`);
  }

  #start(leaf: Leaf, key: string, start: () => Unsubscribe): number {
    const requests = this.#requests.of(leaf);
    if (requests.has(key)) return AdvertiseReply.already;
    if (requests.size >= MAX_REQUESTS_PER_LEAF) return AdvertiseReply.failed;
    requests.set(key, start());
    return AdvertiseReply.started;
  }

  #cancel(leaf: Leaf, key: string): boolean {
    const requests = this.#requests.of(leaf);
    requests.get(key)?.();
    return requests.delete(key);
  }
}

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
