import { getOrCreate } from "../../base/collections.ts";
import { systemCode } from "../../base/errors.ts";
import { LEGACY_GROUP } from "../../discovery/legacy-discovery.ts";
import { MDNS_GROUP } from "../../discovery/mdns-discovery.ts";
import { sleep, type Clock } from "../../net/clock.ts";
import {
  allAdapters,
  broadcastAddress,
  isOnSubnet,
  type Adapter,
  type DatagramHandlers,
  type DatagramSocket,
  type Network,
  type SocketAddress,
} from "../../net/network.ts";
import { describeSocketError, isLocalFailure, isPortTaken } from "../../net/socket-errors.ts";
import { isTunnel, nearbyAddresses } from "../../net/subnet.ts";
import type { Approach, SocketFailure } from "./evidence.ts";
import { ANY_SERVICE_PROBE, LEGACY_PROBE, mdnsProbe, offerIn } from "./probes.ts";

const GROUPS = { mdns: MDNS_GROUP, legacy: LEGACY_GROUP };
/** A device that saves power hears multicast only a few times a second. */
const ROUND_MS = 500;
/** Advertisements that are broadcast unasked come a second apart, so they cannot pass for answers to all three. */
const MULTICAST_ROUNDS = 3;
/** Long enough for ARP to try twice. */
const DIRECT_MS = 1_500;
/** Packets that wait for ARP fill a socket's buffer, and would hold up those behind them. */
const ADDRESSES_PER_SOCKET = 64;
const MAX_HOSTS = 1024;

export interface HeardRouter {
  speaksMdns: boolean;
  tcpPort?: number;
  readonly answered: Set<Approach>;
}

/** Asks for routers in each way that a network or a firewall can block, on sockets of its own. */
export class Survey {
  readonly takenPorts: number[] = [];
  /** The addresses of other hosts. */
  readonly hosts = new Set<string>();
  readonly routers = new Map<string, HeardRouter>();
  readonly failures = new Map<Adapter, SocketFailure>();
  readonly #ownAddresses: Set<string>;
  /** Each is an address of ours, and a port at which a packet from it arrived. */
  readonly #echoes = new Set<string>();
  readonly #sockets: DatagramSocket[] = [];
  #legacyAnswers = new Set<string>();

  constructor(
    private readonly network: Network,
    private readonly clock: Clock,
    private readonly adapters: readonly Adapter[],
    private readonly signal: AbortSignal,
  ) {
    this.#ownAddresses = new Set(allAdapters(network).map(({ address }) => address));
  }

  deafPortsOf({ address }: Adapter): number[] {
    return Object.values(GROUPS)
      .map(({ port }) => port)
      .filter((port) => !this.takenPorts.includes(port) && !this.#echoes.has(`${address} ${port}`));
  }

  async run(): Promise<void> {
    if (this.adapters.length === 0) return;
    try {
      await Promise.all([this.#listen("mdns"), this.#listen("legacy")]);
      await this.#askEveryone();
      await Promise.all(this.adapters.map((adapter) => this.#askOneByOne(adapter)));
    } finally {
      await Promise.all(this.#sockets.map((socket) => socket.close()));
    }
  }

  async #askEveryone(): Promise<void> {
    const adapterSockets = await Promise.all(
      this.adapters.map(async (adapter) => ({ adapter, socket: await this.#open(adapter, "mdns") })),
    );
    const round = async (legacyTo: (adapter: Adapter) => SocketAddress): Promise<Set<string>> => {
      const answers = new Set<string>();
      this.#legacyAnswers = answers;
      for (const { adapter, socket } of adapterSockets) {
        socket?.send(mdnsProbe({ address: adapter.address, port: socket.port }), MDNS_GROUP);
        socket?.send(ANY_SERVICE_PROBE, MDNS_GROUP);
        socket?.send(LEGACY_PROBE, legacyTo(adapter));
      }
      await sleep(this.clock, ROUND_MS, this.signal);
      return answers;
    };
    const byMulticast: Set<string>[] = [];
    while (byMulticast.length < MULTICAST_ROUNDS) byMulticast.push(await round(() => LEGACY_GROUP));
    const byBroadcast = await round((adapter) => ({ ...LEGACY_GROUP, address: broadcastAddress(adapter) }));
    for (const [address, { answered }] of this.routers) {
      if (byMulticast.every((answers) => answers.has(address))) answered.add("legacy-multicast");
      if (byBroadcast.has(address)) answered.add("legacy-broadcast");
    }
  }

  /** Every nearby address, if no router there answered multicast. Otherwise those whose answer is missing. */
  async #askOneByOne(adapter: Adapter): Promise<void> {
    const heard = [...this.routers].filter(([address]) => isOnSubnet(adapter, address));
    const missing = heard.filter(([, { speaksMdns, answered }]) => speaksMdns && !answered.has("mdns"));
    const isMulticastProven = heard.some(([, { answered }]) => answered.has("mdns"));
    const nearby = isMulticastProven || isTunnel(adapter) ? [] : nearbyAddresses(adapter);
    const addresses = [...new Set([...missing.map(([address]) => address), ...nearby])];
    if (addresses.length === 0) return;
    while (addresses.length > 0 && !this.signal.aborted) {
      const socket = await this.#open(adapter, "direct");
      if (!socket) return;
      const probe = mdnsProbe({ address: adapter.address, port: socket.port });
      for (const address of addresses.splice(0, ADDRESSES_PER_SOCKET)) {
        socket.send(probe, { ...MDNS_GROUP, address });
      }
    }
    await sleep(this.clock, DIRECT_MS, this.signal);
  }

  async #listen(protocol: keyof typeof GROUPS): Promise<void> {
    const group = GROUPS[protocol];
    const handlers = handling((bytes, from) => {
      if (this.#ownAddresses.has(from)) this.#echoes.add(`${from} ${group.port}`);
      if (this.#hear(protocol, bytes, from) && protocol === "legacy") this.#legacyAnswers.add(from);
    });
    const onJoinError = (error: unknown, adapter: Adapter): void => this.#noteFailure(adapter, "join", error);
    try {
      this.#sockets.push(await this.network.joinGroup(group, this.adapters, { ...handlers, onJoinError }));
    } catch (error) {
      if (isPortTaken(error)) this.takenPorts.push(group.port);
      else for (const adapter of this.adapters) this.#noteFailure(adapter, "open", error);
    }
  }

  /** mDNS is answered at the port that asked, so the socket tells which question got through. */
  async #open(adapter: Adapter, approach: Approach): Promise<DatagramSocket | undefined> {
    const handlers = handling((bytes, from) => this.#hear("mdns", bytes, from)?.answered.add(approach));
    const onSendError = (error: unknown): void => {
      // Most addresses that are asked directly have no host, which some systems report as an error.
      if (approach !== "direct" || isLocalFailure(error)) this.#noteFailure(adapter, "send", error);
    };
    const socket = await this.network
      .openSocket(adapter, { ...handlers, onSendError })
      .catch((error: unknown) => {
        this.#noteFailure(adapter, "open", error);
        return undefined;
      });
    if (socket) this.#sockets.push(socket);
    return socket;
  }

  #noteFailure(adapter: Adapter, action: SocketFailure["action"], error: unknown): void {
    getOrCreate(this.failures, adapter, () => ({
      action,
      code: systemCode(error),
      error: describeSocketError(error),
    }));
  }

  #hear(protocol: keyof typeof GROUPS, bytes: Buffer, from: string): HeardRouter | undefined {
    if (this.#ownAddresses.has(from) || (this.hosts.size >= MAX_HOSTS && !this.hosts.has(from))) return;
    this.hosts.add(from);
    const offer = offerIn(protocol, bytes);
    if (!offer) return;
    const router = getOrCreate(this.routers, from, (): HeardRouter => ({
      speaksMdns: false,
      answered: new Set(),
    }));
    router.speaksMdns ||= offer.speaksMdns;
    router.tcpPort ??= offer.tcpPort;
    return router;
  }
}

function handling(hear: (bytes: Buffer, from: string) => unknown): DatagramHandlers {
  return { onDatagram: (bytes, from) => hear(bytes, from.address), onError() {} };
}
