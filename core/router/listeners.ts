import { getOrCreate } from "../base/collections.ts";
import { JoyneryError, messageOf, systemCode } from "../base/errors.ts";
import { logger } from "../base/log.ts";
import { isNamed, type AdapterWatcher } from "../net/adapter-watcher.ts";
import { formatBusAddress, isIpAddress, type BusAddress, type IpAddress } from "../net/bus-address.ts";
import { ANY_ADDRESS, type Adapter, type Connection, type Listener } from "../net/network.ts";
import type { Transport } from "../transports/transport.ts";
import { familyOf, withoutZone, type Family } from "../wire/ip-address.ts";
import type { RouterSettings } from "./settings.ts";

const log = logger("router");

const PROBLEMS: Record<string, string> = {
  EADDRINUSE: "another program has it",
  EACCES: "permission was denied",
  ENOENT: "there is no such file or folder",
};

const LOOPBACK_ADDRESS = { 4: "127.0.0.1", 6: "::1" };

/** One socket to listen on. */
interface BindTarget {
  readonly key: string;
  readonly address: BusAddress;
  readonly family?: Family;
  /** IPv6 may be turned off, which matters only to an address that asks for it. */
  readonly isOptional?: boolean;
}

export const covers = ({ iface, addr }: IpAddress, adapter: Adapter): boolean =>
  iface
    ? isNamed(adapter, iface)
    : !addr || addr === adapter.address || addr === withoutZone(adapter.address);

/** Where a router takes connections. Addresses that differ only in their adapter share a socket. */
export class Listeners {
  readonly #open = new Map<string, Listener>();
  #wanted: readonly BusAddress[] = [];
  /** A cache, as every discovery packet needs the ports of its adapter. */
  #targets = new WeakMap<Adapter, BindTarget[]>();

  constructor(
    private readonly transport: Transport<BusAddress>,
    private readonly adapters: AdapterWatcher,
    private readonly accept: (connection: Connection) => void,
  ) {}

  /** The addresses that are listened on, with the ports that they got. */
  get addresses(): BusAddress[] {
    return this.#wanted.map((each) =>
      isIpAddress(each) ? { ...each, port: this.#portOf(bindTargetsOf(each)[0]) ?? 0 } : each,
    );
  }

  portAt(transport: IpAddress["transport"], adapter: Adapter): number | undefined {
    return this.#portOf(this.#targetsAt(adapter).find(({ address }) => address.transport === transport));
  }

  /** Changes the addresses, and keeps the sockets that stay. If one cannot be opened, nothing changes. */
  async listenAt({ listen, takesAnyPort }: Pick<RouterSettings, "listen" | "takesAnyPort">): Promise<void> {
    const opened = new Map<string, Listener>();
    try {
      for (const target of listen.flatMap(bindTargetsOf)) {
        if (this.#open.has(target.key) || opened.has(target.key)) continue;
        const listener = await this.#bind(target, takesAnyPort);
        if (listener) opened.set(target.key, listener);
      }
    } catch (error) {
      for (const listener of opened.values()) listener.close();
      throw error;
    }
    this.#want(listen);
    for (const [key, listener] of opened) this.#open.set(key, listener);
    this.#closeUnwanted();
  }

  /** After a change of network or a sleep, a socket may be dead without knowing it. */
  async reopen(): Promise<void> {
    for (const [key, target] of new Map(
      this.#ipAddresses.flatMap(bindTargetsOf).map((each) => [each.key, each]),
    )) {
      const port = this.#portOf(target);
      this.#open.get(key)?.close();
      this.#open.delete(key);
      const listener = await this.#bind(target, true, port);
      if (listener) this.#open.set(key, listener);
    }
  }

  close(): void {
    this.#want([]);
    this.#closeUnwanted();
  }

  get #ipAddresses(): IpAddress[] {
    return this.#wanted.filter(isIpAddress);
  }

  #want(addresses: readonly BusAddress[]): void {
    this.#wanted = addresses;
    this.#targets = new WeakMap();
  }

  #targetsAt(adapter: Adapter): BindTarget[] {
    return getOrCreate(this.#targets, adapter, () =>
      this.#ipAddresses
        .filter((each) => covers(each, adapter))
        .flatMap(bindTargetsOf)
        .filter(({ family }) => family === familyOf(adapter.address)),
    );
  }

  #portOf(target: BindTarget | undefined): number | undefined {
    return target && this.#open.get(target.key)?.port;
  }

  #closeUnwanted(): void {
    const keys = this.#wanted.flatMap(bindTargetsOf).map(({ key }) => key);
    for (const [key, listener] of this.#open) {
      if (!keys.includes(key) && this.#open.delete(key)) listener.close();
    }
  }

  async #bind(
    { key, address, family = 4, isOptional }: BindTarget,
    takesAnyPort: boolean,
    formerPort?: number,
  ): Promise<Listener | undefined> {
    try {
      if (!isIpAddress(address)) return await this.transport.listen(address, this.accept);
      const addr = (this.adapters.loopbackOnly ? LOOPBACK_ADDRESS : ANY_ADDRESS)[family];
      const at = (port: number): Promise<Listener> =>
        this.transport.listen({ transport: address.transport, addr, port }, (connection) => {
          if (this.#takes(key, connection)) this.accept(connection);
          else connection.destroy();
        });
      const binding = at(formerPort ?? address.port);
      return await (takesAnyPort ? binding.catch(() => at(0)) : binding);
    } catch (cause) {
      if (isOptional) {
        log.debug("not listening on IPv6: %s", messageOf(cause));
        return undefined;
      }
      const problem = PROBLEMS[systemCode(cause) ?? ""] ?? messageOf(cause).replace(/\.$/, "");
      throw new JoyneryError("refused", `Cannot listen on ${formatBusAddress(address)}: ${problem}.`, {
        cause,
      });
    }
  }

  #takes(key: string, { local }: Connection): boolean {
    return this.adapters.all
      .filter(({ address }) => address === local.address)
      .some((adapter) => this.#targetsAt(adapter).some((target) => target.key === key));
  }
}

/** As in the reference, only UDP is on IPv6 without being asked. */
function bindTargetsOf(address: BusAddress): BindTarget[] {
  if (!isIpAddress(address)) return [{ key: formatBusAddress(address), address }];
  const { transport, addr, port } = address;
  const target = (family: Family): BindTarget => ({ key: `${transport}${family} ${port}`, address, family });
  if (addr) return [target(familyOf(addr))];
  return transport === "udp" ? [target(4), { ...target(6), isOptional: true }] : [target(4)];
}
