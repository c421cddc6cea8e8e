import { getOrCreate } from "../../base/collections.ts";
import { hasCode, JoyneryError } from "../../base/errors.ts";
import type { Warn } from "../../base/log.ts";
import { HostShares } from "../../base/host-shares.ts";
import { Tally } from "../../base/tally.ts";
import type { TransportName } from "../../net/bus-address.ts";
import type { Connection } from "../../net/network.ts";
import type { Tap } from "../tap.ts";
import { MessageStream } from "./message-stream.ts";

/** A host keeps this many connections that it opened, however full the router is. */
const SAFE_CONNECTIONS_PER_HOST = 16;

const MAX_QUEUED_BYTES_IN_ALL = 64 << 20;
/** Adding the queues up is too slow to do for each message. */
const BYTES_BETWEEN_CHECKS = 4 << 20;

/** Every connection of a router, whichever side opened it. */
export class Streams {
  readonly #open = new Set<MessageStream>();
  readonly #counts = new Tally<TransportName>();
  readonly #accepted = new Map<TransportName, HostShares<MessageStream>>();
  #bytesSinceCheck = 0;
  #isClosed = false;

  constructor(
    private readonly warn: Warn,
    private readonly tap?: Tap,
  ) {}

  get all(): Iterable<MessageStream> {
    return this.#open;
  }

  count(transport: TransportName): number {
    return this.#counts.of(transport);
  }

  /**
   * Returns whether one more connection fits, after closing one of the busiest host if need be. An outgoing
   * connection has no host.
   */
  makeRoom(transport: TransportName, most: number, host = ""): boolean {
    if (this.count(transport) < most) return true;
    this.#accepted.get(transport)?.entryToEvictFor(host, SAFE_CONNECTIONS_PER_HOST)?.abort();
    return this.count(transport) < most;
  }

  /** Opens a stream on an incoming connection, which counts towards its host's share. */
  accept(connection: Connection): MessageStream {
    const stream = this.open(connection);
    const accepted = getOrCreate(this.#accepted, connection.transport, () => new HostShares());
    accepted.add(stream, connection.remote.address);
    stream.closed.on(() => accepted.delete(stream));
    return stream;
  }

  open(connection: Connection): MessageStream {
    const stream = new MessageStream(connection, this.tap?.connection(connection), (bytes) =>
      this.#sent(bytes),
    );
    this.#open.add(stream);
    this.#counts.add(connection.transport, 1);
    stream.closed.on((reason) => {
      this.#open.delete(stream);
      this.#counts.add(connection.transport, -1);
      if (hasCode(reason, "malformed", "too-large")) {
        const peer = connection.remote.address || "an application on this computer";
        this.warn(`Closed the connection with ${peer}. ${reason.message}.`);
      }
    });
    if (this.#isClosed) stream.abort();
    return stream;
  }

  close(): void {
    this.#isClosed = true;
    for (const stream of this.#open) stream.end();
  }

  #sent(bytes: number): void {
    this.#bytesSinceCheck += bytes;
    if (this.#bytesSinceCheck < BYTES_BETWEEN_CHECKS) return;
    this.#bytesSinceCheck = 0;
    for (let stream = this.#mostBacklogged(); stream; stream = this.#mostBacklogged()) {
      stream.abort(new JoyneryError("too-large", "It stopped reading"));
    }
  }

  /** If too much is queued in all, returns the longest queue of the host that has most. */
  #mostBacklogged(): MessageStream | undefined {
    const queued = new Tally<string>();
    for (const { connection } of this.#open) queued.add(connection.remote.address, connection.queuedBytes);
    if (queued.total <= MAX_QUEUED_BYTES_IN_ALL) return undefined;
    return [...this.#open].reduce((worst, each) => {
      const a = each.connection;
      const b = worst.connection;
      const byHost = queued.of(a.remote.address) - queued.of(b.remote.address);
      const excess = byHost || a.queuedBytes - b.queuedBytes;
      return excess > 0 ? each : worst;
    });
  }
}
