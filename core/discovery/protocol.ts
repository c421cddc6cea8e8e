import type { Clock } from "../net/clock.ts";
import type { Adapter } from "../net/network.ts";
import type { AdvertisedName, Ports } from "../wire/mdns-packet.ts";
import type { Channel } from "./channel.ts";
import type { Directory } from "./directory.ts";

/** What a finder wants: names that match a pattern, or announcements that have all these interfaces. */
export type Search = { readonly name: string } | { readonly implements: readonly string[] };

/** What a discovery protocol needs to know about the router that it speaks for. */
export interface LocalRouter {
  readonly guid: string;
  readonly clock: Clock;
  readonly directory: Directory;
  /** Names are offered and sought only on the transports that have a port there. */
  ports(adapter: Adapter): Ports;
  priority(): number;
  /** The advertised names that answer a search from this address. */
  answer(search: Search, asker: string): Advertisement[];
  hasName(name: string): boolean;
}

export interface Advertisement extends AdvertisedName {
  /** It may only be sent by unicast. */
  readonly quiet: boolean;
}

/** mDNS and the legacy name service do the same jobs in different packets. */
export interface DiscoveryProtocol {
  readonly channel: Channel;
  search(searches: readonly Search[], transports: number): void;
  /** A lifetime of 0 withdraws the names. */
  announce(names: readonly AdvertisedName[], ttlSeconds: number): void;
  /** Asks for all the names of a host that multicast may not reach. */
  queryHost(address: string): void;
  close(): Promise<void>;
}

/** A C++ router of 14.12 answers by multicast, unless a quiet name matches too. This matches one. */
export const ANY_NAME = "*";

/** Each name once, with those of its transports that are in the mask. */
export function narrowed(names: readonly AdvertisedName[], mask: number): AdvertisedName[] {
  const merged = new Map<string, number>();
  for (const { name, transports } of names) {
    if (transports & mask) merged.set(name, (merged.get(name) ?? 0) | (transports & mask));
  }
  return [...merged].map(([name, transports]) => ({ name, transports }));
}

/** Leaves room for the fixed records within a datagram of 1452 bytes, which is what fits a frame with IPv6. */
const MAX_NAME_BYTES_PER_PACKET = 600;
const OVERHEAD_PER_NAME = 12;

/** Splits names into groups that each fit one packet. */
export function perPacket<T extends { readonly name: string }>(names: readonly T[]): T[][] {
  const groups: T[][] = [];
  let room = 0;
  for (const each of names) {
    const size = Buffer.byteLength(each.name) + OVERHEAD_PER_NAME;
    if (size > room) {
      groups.push([]);
      room = MAX_NAME_BYTES_PER_PACKET;
    }
    groups.at(-1)?.push(each);
    room -= size;
  }
  return groups;
}

/** The patterns that are searched for, in groups that each fit one packet. */
export function patternsPerPacket(searches: readonly Search[]): string[][] {
  return perPacket(searches.filter((search) => "name" in search)).map(namesOf);
}

export const namesOf = (group: readonly { readonly name: string }[]): string[] =>
  group.map(({ name }) => name);
