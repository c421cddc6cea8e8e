import { Emitter } from "../base/emitter.ts";
import { messageOf } from "../base/errors.ts";
import { logger } from "../base/log.ts";
import type { Clock } from "../net/clock.ts";
import {
  isOnSubnet,
  seenFrom,
  type Adapter,
  type DatagramSocket,
  type Network,
  type SocketAddress,
} from "../net/network.ts";
import { RateLimit } from "../net/rate-limit.ts";
import { isLocalFailure, isMulticastForbidden } from "../net/socket-errors.ts";
import { familyOf, type Family } from "../wire/ip-address.ts";

const log = logger("discovery");

/** Far above a host whose 200 routers all answer at once, or whose 2,000 devices are pinged. */
const PACKETS_PER_HOST = { burst: 10_000, gapMs: 0.5 };
/** An answer can be many times the size of its question, and a legacy one goes to everybody. */
const SEARCHES_PER_HOST = { burst: 1_000, gapMs: 10 };

/** A protocol's multicast group in each family. */
export type Groups = Readonly<Record<Family, SocketAddress>>;

/** Sends through one adapter, and hears the answers that come back by unicast. */
export interface AdapterSocket {
  readonly adapter: Adapter;
  readonly socket: DatagramSocket;
  readonly group: SocketAddress;
}

export interface Datagram {
  readonly bytes: Buffer;
  readonly from: SocketAddress;
  /** The socket on the sender's subnet. */
  readonly via: AdapterSocket;
  readonly multicast: boolean;
}

/** The sockets of one discovery protocol: its shared port, and a socket for each adapter. */
export class Channel {
  readonly received = new Emitter<Datagram>();
  readonly broken = new Emitter();
  /** The system has forbidden a packet. It is told once for each socket. */
  readonly sendRefused = new Emitter<{ adapter: Adapter; error: unknown }>();
  readonly #packets: RateLimit;
  readonly #searches: RateLimit;
  #adapterSockets: AdapterSocket[] = [];
  #shared: DatagramSocket[] = [];
  #hearsMulticast = false;
  #portError: unknown;

  constructor(
    private readonly network: Network,
    clock: Clock,
    readonly groups: Groups,
  ) {
    this.#packets = new RateLimit(clock, PACKETS_PER_HOST);
    this.#searches = new RateLimit(clock, SEARCHES_PER_HOST);
  }

  get adapterSockets(): readonly AdapterSocket[] {
    return this.#adapterSockets;
  }

  /** False when another program holds the port for itself. Searches are still answered by unicast. */
  get hearsMulticast(): boolean {
    return this.#hearsMulticast;
  }

  /** Why the shared port could not be opened, while `hearsMulticast` is false. */
  get portError(): unknown {
    return this.#portError;
  }

  /** Replaces all sockets. Resolves to false if one of the IPv4 adapters could not be used. */
  async open(adapters: readonly Adapter[]): Promise<boolean> {
    await this.close();
    const [ipv4 = [], ipv6 = []] = [4, 6].map((family) =>
      adapters.filter(({ address }) => familyOf(address) === family),
    );
    const heard = [
      await this.#openFamily(this.groups[4], ipv4),
      await this.#openFamily(this.groups[6], ipv6),
    ];
    // Trouble with IPv6 is no reason to disturb an IPv4 that works.
    this.#hearsMulticast = heard[ipv4.length > 0 ? 0 : 1] === true;
    return ipv4.every((wanted) => this.#adapterSockets.some(({ adapter }) => adapter === wanted));
  }

  /** Counts a search from this host. False if it has made too many. */
  mayAnswer(host: string): boolean {
    return this.#searches.take(host);
  }

  socketFor(address: string): AdapterSocket | undefined {
    return this.#adapterSockets.find(({ adapter }) => isOnSubnet(adapter, address));
  }

  /**
   * The socket that reaches an address that a packet names. The address is only a claim, so it must be on a subnet of
   * the interface that the packet came through, or the sender could aim us elsewhere.
   */
  routeTo(
    claimed: string,
    { adapter: { name } }: AdapterSocket,
  ): { via: AdapterSocket; address: string } | undefined {
    const via = this.#adapterSockets.find(
      ({ adapter }) => adapter.name === name && isOnSubnet(adapter, claimed),
    );
    return via && { via, address: seenFrom(via.adapter, claimed) };
  }

  async close(): Promise<void> {
    const sockets = [...this.#shared, ...this.#adapterSockets.map(({ socket }) => socket)];
    this.#shared = [];
    this.#adapterSockets = [];
    this.#hearsMulticast = false;
    this.#portError = undefined;
    await Promise.all(sockets.map((socket) => socket.close()));
  }

  /** Resolves to whether the group is heard. */
  async #openFamily(group: SocketAddress, adapters: readonly Adapter[]): Promise<boolean> {
    if (adapters.length === 0) return false;
    const handlers = (multicast: boolean) => ({
      onDatagram: (bytes: Buffer, from: SocketAddress) => this.#receive(bytes, from, multicast),
      onError: () => this.broken.emit(),
    });
    const report = (error: unknown): undefined => {
      log.debug("port %d: %s", group.port, messageOf(error));
      return undefined;
    };
    const shared = await this.network.joinGroup(group, adapters, handlers(true)).catch((error: unknown) => {
      this.#portError ??= error;
      report(error);
    });
    if (shared) this.#shared.push(shared);
    for (const adapter of adapters) {
      const onSendError = this.#refusalReporter(adapter, group);
      const socket = await this.network
        .openSocket(adapter, { ...handlers(false), onSendError })
        .catch(report);
      if (socket) this.#adapterSockets.push({ adapter, socket, group });
    }
    return shared !== undefined;
  }

  #refusalReporter(adapter: Adapter, group: SocketAddress): (error: unknown, to: SocketAddress) => void {
    let isTold = false;
    return (error, to) => {
      const isRefusal = to.address === group.address ? isMulticastForbidden : isLocalFailure;
      if (isTold || !isRefusal(error)) return;
      isTold = true;
      this.sendRefused.emit({ adapter, error });
    };
  }

  /** Node does not say which adapter a datagram came in on, so the sender's subnet decides. */
  #receive(bytes: Buffer, from: SocketAddress, multicast: boolean): void {
    const via = this.socketFor(from.address);
    if (via && this.#packets.take(from.address)) this.received.emit({ bytes, from, via, multicast });
  }
}
