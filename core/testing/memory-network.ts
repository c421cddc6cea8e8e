import { sleep, type Clock } from "../net/clock.ts";
import type {
  Adapter,
  ConnectedSocket,
  Connection,
  DatagramHandlers,
  DatagramSocket,
  Listener,
  Network,
  SocketAddress,
} from "../net/network.ts";
import { familyOf, type Family } from "../wire/ip-address.ts";

const LATENCY_MS = 1;

const subnetOf = (address: string): string => address.split(".", 2).join(".");

const systemError = (code: string): Error => Object.assign(new Error(code), { code });

interface MemorySocket {
  readonly family: Family;
  readonly port: number;
  readonly handlers: DatagramHandlers;
}

/** Hosts that exist only in memory. Those on one subnet hear each other, and all start on the same. */
export class MemoryNetwork {
  readonly hosts: MemoryHost[] = [];
  /** When each copy of a datagram arrives, in milliseconds. With none it is lost. */
  delaysOf: (bytes: Buffer, from: SocketAddress, to: SocketAddress) => number[] = () => [LATENCY_MS];
  /** How much later than usual the next piece of a TCP stream arrives. The pieces keep their order. */
  streamLagMs = (): number => 0;
  #lastAddress = 0;
  #apart = new Set<MemoryHost>();
  readonly #stalled: (() => void)[] = [];

  constructor(readonly clock: Clock) {}

  addHost(): MemoryHost {
    const host = new MemoryHost(this, this.nextAddress());
    this.hosts.push(host);
    return host;
  }

  nextAddress(): string {
    const number = ++this.#lastAddress;
    return `10.0.${number >> 7}.${number & 0x7f}`;
  }

  /** Runs the arrival a moment later, unless either end is unplugged. */
  carry(from: MemoryHost, to: MemoryHost, arrive: () => void): void {
    if (from.isPlugged) {
      this.clock.after(LATENCY_MS, () => {
        if (to.hears(from.address)) arrive();
      });
    }
  }

  /** Cuts these hosts off from the rest, and ends any earlier partition. TCP waits for the way to clear. */
  partition(hosts: readonly MemoryHost[]): void {
    this.#apart = new Set(hosts);
    for (const retransmit of this.#stalled.splice(0)) this.clock.after(this.streamLagMs(), retransmit);
  }

  separates(a: MemoryHost, b: MemoryHost): boolean {
    return this.#apart.has(a) !== this.#apart.has(b);
  }

  /** One direction of a TCP connection. It carries nothing once either end has another address. */
  stream(from: MemoryHost, to: MemoryHost): (arrive: () => void) => void {
    const source = from.address;
    const target = to.address;
    const underWay: (() => void)[] = [];
    const deliverOldest = (): void => {
      if (this.separates(from, to)) {
        this.#stalled.push(deliverOldest);
        return;
      }
      const arrive = underWay.shift();
      if (from.address === source && to.address === target) arrive?.();
    };
    return (arrive) =>
      this.carry(from, to, () => {
        underWay.push(arrive);
        const lagMs = this.streamLagMs();
        if (lagMs > 0) this.clock.after(lagMs, deliverOldest);
        else deliverOldest();
      });
  }
}

export class MemoryHost implements Network {
  /** While false, all its traffic is lost without a trace. */
  isPlugged = true;
  /** While false, it has no adapter. */
  hasAdapter = true;
  /** Its adapter's addresses. The one of IPv6 is link-local. */
  families: Family[] = [4];
  /** Ports that some other program holds for itself. */
  readonly takenPorts = new Set<number>();
  /** The code of the error, if any, with which the system refuses a datagram or a connection. */
  refusalOf: (to: SocketAddress) => string | undefined = () => undefined;
  /** As Windows does. */
  hidesClosedPorts = false;
  readonly #listeners = new Map<number, (connection: Connection) => void>();
  readonly #datagramSockets = new Set<MemorySocket>();
  readonly #connections = new Set<MemoryConnection>();
  #lastPort = 40_000;

  constructor(
    private readonly network: MemoryNetwork,
    public address: string,
  ) {}

  get openSockets(): number {
    return this.#listeners.size + this.#datagramSockets.size + this.openConnections;
  }

  get openConnections(): number {
    return this.#connections.size;
  }

  hears(address: string): boolean {
    return this.isPlugged && subnetOf(address) === subnetOf(this.address);
  }

  /** Every socket stops working, and nobody is told. */
  loseSockets(): void {
    this.#listeners.clear();
    this.#datagramSockets.clear();
    for (const connection of this.#connections) connection.sever();
  }

  /** As the system does for a process that was killed: the other ends of its connections are told. */
  closeSockets(): void {
    for (const connection of this.#connections) connection.destroy();
    this.loseSockets();
  }

  addressIn(family: Family): string {
    return family === 4 ? this.address : `fe80::${this.network.hosts.indexOf(this) + 1}%eth0`;
  }

  adapters(family: Family = 4): Adapter[] {
    if (!this.hasAdapter || !this.families.includes(family)) return [];
    const subnet =
      family === 4 ? { netmask: "255.255.0.0" } : { netmask: "ffff:ffff:ffff:ffff::", zone: "eth0" };
    return [{ name: "eth0", address: this.addressIn(family), ...subnet, loopback: false }];
  }

  async listen(at: SocketAddress, onConnection: (connection: Connection) => void): Promise<Listener> {
    if (familyOf(at.address) === 6) throw systemError("EAFNOSUPPORT");
    const port = at.port || this.#nextPort();
    if (this.#listeners.has(port) || this.takenPorts.has(port)) throw systemError("EADDRINUSE");
    this.#listeners.set(port, onConnection);
    return {
      port,
      close: () => {
        this.#listeners.delete(port);
      },
    };
  }

  async connect(to: SocketAddress, signal: AbortSignal): Promise<Connection> {
    const refusal = this.refusalOf(to);
    if (refusal) throw systemError(refusal);
    const peer = this.network.hosts.findLast(({ address }) => address === to.address);
    const isReachable = this.isPlugged && peer?.hears(this.address) && !this.network.separates(this, peer);
    await sleep(this.network.clock, isReachable ? 2 * LATENCY_MS : Infinity, signal);
    const accept = peer && peer.#listeners.get(to.port);
    if (signal.aborted || !accept) throw systemError(signal.aborted ? "ABORT_ERR" : "ECONNREFUSED");

    const from = { address: this.address, port: ++this.#lastPort };
    const out = this.network.stream(this, peer);
    const back = this.network.stream(peer, this);
    const near = new MemoryConnection(from, to, this.#connections, (deliver) => out(() => deliver(far)));
    const far: MemoryConnection = new MemoryConnection(to, from, peer.#connections, (deliver) =>
      back(() => deliver(near)),
    );
    accept(far);
    return near;
  }

  async joinGroup(
    { address, port }: SocketAddress,
    _: readonly Adapter[],
    handlers: DatagramHandlers,
  ): Promise<DatagramSocket> {
    return this.#bind({ family: familyOf(address), port, handlers });
  }

  async openSocket(adapter: Adapter | undefined, handlers: DatagramHandlers): Promise<DatagramSocket> {
    return this.#bind({ family: familyOf(adapter?.address ?? ""), port: ++this.#lastPort, handlers });
  }

  async bindSocket({ address, port }: SocketAddress, handlers: DatagramHandlers): Promise<DatagramSocket> {
    const family = familyOf(address);
    if (!this.families.includes(family) && family === 6) throw systemError("EAFNOSUPPORT");
    if (this.#socketsAt(family, port).length > 0) throw systemError("EADDRINUSE");
    return this.#bind({ family, port: port || this.#nextPort(), handlers });
  }

  async connectSocket(to: SocketAddress, handlers: DatagramHandlers): Promise<ConnectedSocket> {
    const socket = { family: familyOf(to.address), port: ++this.#lastPort, handlers };
    return this.#bind(socket, () => {
      if (this.#datagramSockets.has(socket) && !this.hidesClosedPorts) handlers.onError();
    });
  }

  #nextPort(): number {
    this.#lastPort++;
    return this.#lastPort;
  }

  #bind(socket: MemorySocket, onRefused?: () => void): ConnectedSocket {
    const { family, port } = socket;
    if (this.takenPorts.has(port)) throw systemError("EADDRINUSE");
    const local = { address: this.addressIn(family), port };
    this.#datagramSockets.add(socket);
    return {
      local,
      port,
      close: async () => {
        this.#datagramSockets.delete(socket);
      },
      send: (bytes, to) => {
        if (!this.#datagramSockets.has(socket) || !this.isPlugged) return;
        const refusal = this.refusalOf(to);
        if (refusal) {
          queueMicrotask(() => socket.handlers.onSendError?.(systemError(refusal), to));
          return;
        }
        const isForAll = /^(224\.|239\.|ff02:)|\.255$/.test(to.address);
        const sender = this.address;
        const receivers = this.network.hosts.filter(
          (host) => isForAll || host.addressIn(family) === to.address,
        );
        const arrive = (host: MemoryHost): void => {
          if (!host.hears(sender) || !host.families.includes(family)) return;
          if (this.network.separates(this, host)) return;
          const sockets = host.#socketsAt(family, to.port);
          if (sockets.length === 0) onRefused?.();
          for (const { handlers } of sockets) handlers.onDatagram(bytes, local);
        };
        for (const delay of this.network.delaysOf(bytes, local, to)) {
          this.network.clock.after(delay, () => receivers.forEach(arrive));
        }
      },
    };
  }

  #socketsAt(family: Family, port: number): MemorySocket[] {
    return [...this.#datagramSockets].filter((socket) => socket.family === family && socket.port === port);
  }
}

class MemoryConnection implements Connection {
  readonly transport = "tcp";
  readonly queuedBytes = 0;
  #onData: (bytes: Buffer) => void = () => {};
  #onClose = (): void => {};
  #isSevered = false;

  constructor(
    readonly local: SocketAddress,
    readonly remote: SocketAddress,
    private readonly open: Set<MemoryConnection>,
    private readonly toPeer: (deliver: (peer: MemoryConnection) => void) => void,
  ) {
    open.add(this);
  }

  start(onData: (bytes: Buffer) => void, onClose: () => void): void {
    this.#onData = onData;
    this.#onClose = onClose;
  }

  write(bytes: Buffer): void {
    this.#send((peer) => peer.#onData(bytes));
  }

  end(): void {
    this.#send((peer) => peer.#close());
    this.#close();
  }

  destroy(): void {
    this.end();
  }

  sever(): void {
    this.#isSevered = true;
  }

  #send(deliver: (peer: MemoryConnection) => void): void {
    if (this.#isSevered || !this.open.has(this)) return;
    this.toPeer((peer) => {
      if (!peer.#isSevered && peer.open.has(peer)) deliver(peer);
    });
  }

  #close(): void {
    if (this.open.delete(this)) queueMicrotask(this.#onClose);
  }
}
