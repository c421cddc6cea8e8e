import { dropOldestWhile, getOrCreate, setBounded } from "../base/collections.ts";
import { every, type Timer } from "../net/clock.ts";
import type { Network, SocketAddress } from "../net/network.ts";
import { PROTOCOL_VERSION } from "../rpc/standard-interfaces.ts";
import { familyOf } from "../wire/ip-address.ts";
import {
  decodeMdnsPacket,
  encodeMdnsPacket,
  type AdvertisedName,
  type MdnsQuery,
  type MdnsResponse,
  type MdnsSender,
  type PingResult,
  type Ports,
} from "../wire/mdns-packet.ts";
import { ipTransportsIn, Transport } from "../wire/session-options.ts";
import { Channel, type Datagram, type AdapterSocket } from "./channel.ts";
import { NAME_TTL_SECONDS, transportsWith, type RemoteRouter } from "./directory.ts";
import {
  ANY_NAME,
  narrowed,
  patternsPerPacket,
  perPacket,
  type DiscoveryProtocol,
  type LocalRouter,
  type Search,
} from "./protocol.ts";

export const MDNS_GROUP = { address: "224.0.0.251", port: 5353 };
const GROUPS = { 4: MDNS_GROUP, 6: { ...MDNS_GROUP, address: "ff02::fb" } };
/** Wi-Fi does not retry multicast, so each packet is sent again after these delays. */
const COPY_DELAYS_MS = [100, 200];
const BURST_MEMORY_MS = 5_000;
const MAX_TRACKED_SENDERS = 4096;
const PING_RETRY_MS = 500;

type Query = Omit<MdnsQuery, "sender">;
type Response = Omit<MdnsResponse, "sender" | "ports" | "priority">;

const EMPTY_QUERY: Query = { kind: "query", transports: Transport.ip, names: [], implements: [] };

/** AllJoyn's dialect of mDNS, spoken from release 14.06 on. */
export class MdnsDiscovery implements DiscoveryProtocol {
  readonly channel: Channel;
  /** What ends each ping that is under way, by the name that it is for. */
  readonly #pings = new Map<string, Set<(result?: PingResult) => void>>();
  readonly #lastBursts = new Map<string, { id: number; at: number }>();
  readonly #copies = new Set<Timer>();
  #burstId = 0;

  constructor(
    network: Network,
    private readonly local: LocalRouter,
  ) {
    this.channel = new Channel(network, local.clock, GROUPS);
  }

  search(searches: readonly Search[], transports: number): void {
    for (const names of patternsPerPacket(searches)) this.#burst({ ...EMPTY_QUERY, transports, names });
    // In packets of their own: a C++ router that answers one ignores the names beside it.
    for (const search of searches) {
      if ("implements" in search) {
        this.#burst({ ...EMPTY_QUERY, transports, implements: [[...search.implements]] });
      }
    }
  }

  announce(all: readonly AdvertisedName[], ttl: number): void {
    for (const names of perPacket(narrowed(all, Transport.ip))) this.#burst({ kind: "response", names, ttl });
  }

  /** Only one of a host's programs gets what is sent to the shared port, so known routers are asked too. */
  queryHost(address: string): void {
    const via = this.channel.socketFor(address);
    if (!via) return;
    const known = this.local.directory.at(address).flatMap(({ unicastPort }) => unicastPort ?? []);
    this.#nextBurst();
    for (const port of [via.group.port, ...known]) {
      this.#send(via, { ...EMPTY_QUERY, names: [ANY_NAME] }, { address, port });
    }
  }

  /** Asks a router whether a name is still attached to it. Undefined if it does not answer. */
  ping(router: RemoteRouter, name: string, timeoutMs: number): Promise<PingResult | undefined> {
    const send = (): void => {
      for (const { address, unicastPort } of router.addresses) {
        const via = this.channel.socketFor(address);
        if (!via || !unicastPort) continue;
        this.#send(via, { ...EMPTY_QUERY, ping: name }, { address, port: unicastPort });
      }
    };
    return new Promise((resolve) => {
      const finish = (result?: PingResult): void => {
        timers.forEach((timer) => timer.cancel());
        waiting.delete(finish);
        if (waiting.size === 0) this.#pings.delete(name);
        resolve(result);
      };
      const timers = [
        every(this.local.clock, PING_RETRY_MS, send),
        this.local.clock.after(timeoutMs, finish),
      ];
      const waiting = getOrCreate(this.#pings, name, () => new Set()).add(finish);
      send();
    });
  }

  receive({ bytes, from, via, multicast }: Datagram): void {
    const packet = decodeMdnsPacket(bytes, familyOf(via.adapter.address));
    if (!packet || packet.sender.guid === this.local.guid) return;
    const route = this.channel.routeTo(packet.sender.address ?? "", via);
    if (!route || (multicast && this.#isRepeat(packet.sender))) return;
    if (packet.kind !== "query") {
      this.#learn(packet, route.address, route.via, from.address);
      return;
    }
    if (packet.ping !== undefined || this.channel.mayAnswer(from.address)) {
      this.#answer(packet, route.address, route.via);
    }
  }

  close(): Promise<void> {
    this.#copies.forEach((timer) => timer.cancel());
    for (const waiting of this.#pings.values()) waiting.forEach((finish) => finish());
    return this.channel.close();
  }

  #answer(query: MdnsQuery, address: string, via: AdapterSocket): void {
    const reply = (content: Pick<Response, "names" | "pingReply">): void => {
      const to = { address, port: query.sender.unicastPort };
      this.#send(via, { kind: "response", ttl: NAME_TTL_SECONDS, ...content }, to);
    };
    if (query.ping !== undefined) {
      const result = this.local.hasName(query.ping) ? "SUCCESS" : "UNKNOWN_NAME";
      reply({ names: [], pingReply: { name: query.ping, result } });
      return;
    }
    const searches: Search[] = [
      ...query.names.map((name) => ({ name })),
      ...query.implements.map((interfaces) => ({ implements: interfaces })),
    ];
    const matches = searches.flatMap((search) => this.local.answer(search, address));
    for (const names of perPacket(narrowed(matches, query.transports))) reply({ names });
  }

  #learn(
    { sender, ports, names, ttl, pingReply }: MdnsResponse,
    address: string,
    { adapter }: AdapterSocket,
    host: string,
  ): void {
    const shared = transportsWith(ports) & transportsWith(this.local.ports(adapter));
    if (shared) {
      const at = { address, ...only(ports, shared), unicastPort: sender.unicastPort };
      this.local.directory.record(sender.guid, at, names, ttl, host);
    }
    if (pingReply) this.#pings.get(pingReply.name)?.forEach((finish) => finish(pingReply.result));
  }

  #isRepeat({ guid, address, burstId }: MdnsSender): boolean {
    const key = `${guid} ${address}`;
    const now = this.local.clock.now();
    dropOldestWhile(this.#lastBursts, ({ at }) => now - at >= BURST_MEMORY_MS);
    const last = this.#lastBursts.get(key);
    if (last && burstId <= last.id) return true;
    setBounded(this.#lastBursts, key, { id: burstId, at: now }, MAX_TRACKED_SENDERS);
    return false;
  }

  /** Undefined if it concerns no transport that this adapter has. */
  #encode({ adapter, socket }: AdapterSocket, content: Query | Response): Buffer | undefined {
    const sender = {
      guid: this.local.guid,
      protocolVersion: PROTOCOL_VERSION,
      burstId: this.#burstId,
      address: adapter.address,
      unicastPort: socket.port,
    };
    const ports = this.local.ports(adapter);
    if (content.kind === "query") {
      const transports = content.transports & transportsWith(ports);
      return transports ? encodeMdnsPacket({ ...content, sender, transports }) : undefined;
    }
    const names = narrowed(content.names, transportsWith(ports));
    // A thin client takes every port that is listed for an invitation.
    const used = content.pingReply ? Transport.ip : names.reduce((mask, each) => mask | each.transports, 0);
    if (!used) return undefined;
    // It takes each address for another router, too. This makes it choose IPv4 where it has both.
    const priority = Math.min(this.local.priority() + Number(familyOf(adapter.address) === 6), 0xffff);
    return encodeMdnsPacket({
      ...content,
      sender,
      names,
      ports: only(ports, used),
      priority,
    });
  }

  #send(via: AdapterSocket, content: Query | Response, to: SocketAddress): void {
    const bytes = this.#encode(via, content);
    if (bytes) via.socket.send(bytes, to);
  }

  #nextBurst(): void {
    this.#burstId = (this.#burstId + 1) & 0xffff;
  }

  #burst(content: Query | Response): void {
    this.#nextBurst();
    const packets = this.channel.adapterSockets.map((via) => ({
      ...via,
      bytes: this.#encode(via, content),
    }));
    const send = (): void =>
      packets.forEach(({ socket, group, bytes }) => {
        if (bytes) socket.send(bytes, group);
      });
    send();
    for (const delay of COPY_DELAYS_MS) {
      const timer = this.local.clock.after(delay, () => {
        this.#copies.delete(timer);
        send();
      });
      this.#copies.add(timer);
    }
  }
}

const only = (ports: Ports, mask: number): Ports =>
  Object.fromEntries(ipTransportsIn(mask).map((transport) => [transport, ports[transport]]));
