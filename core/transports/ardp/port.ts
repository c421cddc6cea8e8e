import { messageOf } from "../../base/errors.ts";
import { logger } from "../../base/log.ts";
import { HostShares } from "../../base/host-shares.ts";
import type { Clock } from "../../net/clock.ts";
import {
  isOnSubnet,
  type Adapter,
  type DatagramSocket,
  type Network,
  type SocketAddress,
} from "../../net/network.ts";
import { familyOf } from "../../wire/ip-address.ts";
import { ArdpConnection } from "./connection.ts";
import { decodeSegment, encodeSegment, type Segment, type Syn } from "./segment.ts";
import { canSendTo } from "./sender.ts";

const log = logger("net");

const MAX_HANDSHAKES = 256;
/** Listing adapters is too slow to do for every SYN. */
const ADAPTERS_HOLD_MS = 400;

/** Anyone can send anything to a UDP port, so what is not ARDP is not worth a warning. */
export function readSegment(bytes: Buffer): Segment | undefined {
  try {
    return decodeSegment(bytes);
  } catch (error) {
    log.debug("%s", messageOf(error));
    return undefined;
  }
}

/** A UDP port that takes connections. They all share its socket, which stays open until the last has ended. */
export class ArdpPort {
  readonly #connections = new Map<string, ArdpConnection>();
  readonly #handshakes = new HostShares<ArdpConnection>();
  #accept: ((connection: ArdpConnection) => void) | undefined;
  #socket: DatagramSocket | undefined;
  #released: Promise<void> = Promise.resolve();
  #adapters = { list: [] as Adapter[], at: -Infinity };

  constructor(
    private readonly network: Network,
    private readonly clock: Clock,
    public at: SocketAddress,
  ) {}

  get isListening(): boolean {
    return this.#accept !== undefined;
  }

  /** Settles when the socket that was last given up has closed. */
  get released(): Promise<void> {
    return this.#released;
  }

  /** Always with a fresh socket, as the old one may have died in a sleep. Connections carry on. */
  async listen(accept: (connection: ArdpConnection) => void): Promise<void> {
    this.#release();
    await this.#released;
    this.#socket = await this.network.bindSocket(this.at, {
      onDatagram: (bytes, from) => this.#receive(bytes, from),
      onError: () => log.debug("UDP port %d reported an error", this.at.port),
    });
    this.at = { ...this.at, port: this.#socket.port };
    this.#accept = accept;
  }

  stopListening(): void {
    this.#accept = undefined;
    this.#releaseIfUnused();
  }

  #receive(bytes: Buffer, from: SocketAddress): void {
    const segment = readSegment(bytes);
    if (!segment) return;
    const key = `${from.address} ${from.port} ${segment.source}`;
    const connection = this.#connections.get(key);
    if (connection) {
      connection.receive(segment);
      if (connection.isEstablished) this.#handshakes.delete(connection);
      return;
    }
    const address = segment.kind === "reset" ? undefined : this.#addressFacing(from);
    if (!address) return;
    if (this.#accept && segment.kind === "syn" && segment.ack === undefined && canSendTo(segment.terms)) {
      this.#accept(this.#open(key, segment, address, from));
    } else {
      const reset = encodeSegment({
        kind: "reset",
        source: segment.destination,
        destination: segment.source,
      });
      this.#socket?.send(reset, from);
    }
  }

  #open(key: string, syn: Syn, address: string, remote: SocketAddress): ArdpConnection {
    // Handshakes that are never completed must neither keep real devices out nor push theirs out.
    if (this.#handshakes.size >= MAX_HANDSHAKES) this.#handshakes.oldestOfLargest()?.destroy();
    const send = (datagram: Buffer): void => this.#socket?.send(datagram, remote);
    const local = { address, port: this.at.port };
    const connection = new ArdpConnection({ clock: this.clock, local, remote, send }, syn);
    this.#connections.set(key, connection);
    this.#handshakes.add(connection, remote.address);
    connection.closed.on(() => {
      this.#connections.delete(key);
      this.#handshakes.delete(connection);
      this.#releaseIfUnused();
    });
    return connection;
  }

  /** Node does not say where a datagram came in, so the sender's subnet decides. Others get no answer. */
  #addressFacing({ address }: SocketAddress): string | undefined {
    if (this.clock.now() - this.#adapters.at > ADAPTERS_HOLD_MS) {
      this.#adapters = { list: this.#listAdapters(), at: this.clock.now() };
    }
    const { list } = this.#adapters;
    return (list.find((each) => each.address === address) ?? list.find((each) => isOnSubnet(each, address)))
      ?.address;
  }

  #listAdapters(): Adapter[] {
    try {
      return this.network.adapters(familyOf(this.at.address));
    } catch (error) {
      log.debug("listing adapters failed: %s", messageOf(error));
      return [];
    }
  }

  #releaseIfUnused(): void {
    if (!this.#accept && this.#connections.size === 0) this.#release();
  }

  #release(): void {
    if (this.#socket) this.#released = this.#socket.close();
    this.#socket = undefined;
  }
}
