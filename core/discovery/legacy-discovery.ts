import { broadcastAddress, type Network } from "../net/network.ts";
import { familyOf } from "../wire/ip-address.ts";
import {
  decodeLegacyPacket,
  encodeLegacyPacket,
  type IsAt,
  type LegacyPacket,
} from "../wire/legacy-packet.ts";
import type { AdvertisedName } from "../wire/mdns-packet.ts";
import { isGuid } from "../wire/names.ts";
import { IP_TRANSPORTS, Transport } from "../wire/session-options.ts";
import { Channel, type Datagram, type AdapterSocket } from "./channel.ts";
import { NAME_TTL_SECONDS } from "./directory.ts";
import {
  ANY_NAME,
  namesOf,
  narrowed,
  patternsPerPacket,
  perPacket,
  type DiscoveryProtocol,
  type LocalRouter,
  type Search,
} from "./protocol.ts";

export const LEGACY_GROUP = { address: "224.0.0.113", port: 9956 };
const GROUPS = { 4: LEGACY_GROUP, 6: { ...LEGACY_GROUP, address: "ff02::13a" } };
type Version = LegacyPacket["version"];

export interface LegacyOptions {
  /** While it does, routers that speak both protocols leave each other's legacy packets alone. */
  mdnsWorks(): boolean;
  broadcasts(): boolean;
}

/** The name service of releases before 14.06. */
export class LegacyDiscovery implements DiscoveryProtocol {
  readonly channel: Channel;

  constructor(
    network: Network,
    private readonly local: LocalRouter,
    private readonly options: LegacyOptions,
  ) {
    this.channel = new Channel(network, local.clock, GROUPS);
  }

  /** A question cannot name a transport. */
  search(searches: readonly Search[]): void {
    this.#sendEverywhere((_, version) => this.#whoHas(version, searches));
  }

  announce(names: readonly AdvertisedName[], ttlSeconds: number): void {
    this.#sendEverywhere((via, version) => this.#isAt(via, version, names, ttlSeconds));
  }

  queryHost(address: string): void {
    const via = this.channel.socketFor(address);
    for (const bytes of this.#whoHas(1, [{ name: ANY_NAME }])) {
      via?.socket.send(bytes, { address, port: via.group.port });
    }
  }

  receive({ bytes, from, via }: Datagram): void {
    if (from.address === via.adapter.address && from.port === via.socket.port) return;
    const { version, ttl, questions, answers } = decodeLegacyPacket(bytes);
    for (const answer of answers) this.#learn(answer, ttl, via, from.address);

    const open = questions.filter(({ superseded }) => !(superseded && this.#isSuperseded(version)));
    if (open.length === 0 || !this.channel.mayAnswer(from.address)) return;
    const matches = open.flatMap(({ names }) =>
      names.flatMap((name) => this.local.answer({ name }, from.address)),
    );
    const answersTo = (quiet: boolean): Buffer[] =>
      this.#isAt(
        via,
        version,
        matches.filter((match) => match.quiet === quiet),
        NAME_TTL_SECONDS,
      );
    for (const answer of answersTo(false)) this.#send(via, answer);
    if (version === 1) for (const answer of answersTo(true)) via.socket.send(answer, from);
  }

  close(): Promise<void> {
    return this.channel.close();
  }

  #learn({ guid, endpoints, names }: IsAt, ttl: number, cameBy: AdapterSocket, host: string): void {
    if (!guid || !isGuid(guid) || guid === this.local.guid) return;
    for (const { transport, address, port } of endpoints) {
      const route = this.channel.routeTo(address, cameBy);
      if (!route || !this.local.ports(route.via.adapter)[transport]) continue;
      const advertised = names.map((name) => ({ name, transports: Transport[transport] }));
      this.local.directory.record(
        guid.toLowerCase(),
        { address: route.address, [transport]: port },
        advertised,
        ttl,
        host,
      );
    }
  }

  #isSuperseded(version: Version): boolean {
    return version === 0 || this.options.mdnsWorks();
  }

  #whoHas(version: Version, searches: readonly Search[]): Buffer[] {
    return patternsPerPacket(searches).map((names) => {
      const questions = [{ names, superseded: this.#isSuperseded(version) }];
      return encodeLegacyPacket({ version, ttl: NAME_TTL_SECONDS, questions, answers: [] });
    });
  }

  /** An answer has one transport, and in version 0 that is TCP. */
  #isAt(
    { adapter }: AdapterSocket,
    version: Version,
    names: readonly AdvertisedName[],
    ttl: number,
  ): Buffer[] {
    const ports = this.local.ports(adapter);
    const superseded = this.#isSuperseded(version);
    return IP_TRANSPORTS.flatMap((transport) => {
      const port = ports[transport];
      if (!port || (version === 0 && transport !== "tcp")) return [];
      const endpoints = [{ transport, address: adapter.address, port }];
      return perPacket(narrowed(names, Transport[transport])).map((group) => {
        const answers = [{ names: namesOf(group), guid: this.local.guid, endpoints, superseded }];
        return encodeLegacyPacket({ version, ttl, questions: [], answers });
      });
    });
  }

  #sendEverywhere(packetsFor: (via: AdapterSocket, version: Version) => Buffer[]): void {
    for (const via of this.channel.adapterSockets) {
      const versions: Version[] = hasIpv4(via) ? [0, 1] : [1];
      for (const bytes of versions.flatMap((version) => packetsFor(via, version))) {
        this.#send(via, bytes);
      }
    }
  }

  /** Sends by multicast, and also by broadcast, which passes access points that drop multicast. */
  #send(via: AdapterSocket, bytes: Buffer): void {
    const { adapter, socket, group } = via;
    socket.send(bytes, group);
    if (hasIpv4(via) && !adapter.loopback && this.options.broadcasts()) {
      socket.send(bytes, { address: broadcastAddress(adapter), port: group.port });
    }
  }
}

const hasIpv4 = ({ adapter }: AdapterSocket): boolean => familyOf(adapter.address) === 4;
