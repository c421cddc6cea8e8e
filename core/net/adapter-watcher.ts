import { Emitter } from "../base/emitter.ts";
import { messageOf } from "../base/errors.ts";
import { logger } from "../base/log.ts";
import { familyOf } from "../wire/ip-address.ts";
import { every, type Clock, type Timer } from "./clock.ts";
import { allAdapters, type Adapter, type Network } from "./network.ts";

const log = logger("net");

const POLL_MS = 2_000;
/** A poll that comes this late by the wall clock means that the computer slept. */
const SLEEP_GAP_MS = 10_000;

/** Stands for the loopback interface, whatever the system calls it. */
export const LOOPBACK = "lo";

export const isNamed = (adapter: Adapter, name: string): boolean =>
  adapter.name === name || (name === LOOPBACK && adapter.loopback);

export const isLoopbackOnly = (names: readonly string[]): boolean =>
  names.length > 0 && names.every((name) => name === LOOPBACK);

/** Follows the chosen adapters. Node has no event for this, so it polls. */
export class AdapterWatcher {
  /** The adapters changed, or the computer woke up and any socket may be dead. */
  readonly changed = new Emitter();
  #all: readonly Adapter[];
  #isWanted: (adapter: Adapter) => boolean = () => true;
  readonly #timer: Timer;

  /** With no names, every adapter is chosen. */
  constructor(
    private readonly network: Network,
    clock: Clock,
    private readonly names: readonly string[],
  ) {
    this.#all = this.#list();
    let polledAt = clock.wallTime();
    this.#timer = every(clock, POLL_MS, () => {
      const slept = clock.wallTime() - polledAt > SLEEP_GAP_MS;
      polledAt = clock.wallTime();
      const adapters = this.#list();
      if (!slept && JSON.stringify(adapters) === JSON.stringify(this.#all)) return;
      this.#all = adapters;
      this.changed.emit();
    });
  }

  /** The chosen adapters that have an IPv4 address. */
  get current(): readonly Adapter[] {
    return this.#all.filter(({ address }) => familyOf(address) === 4);
  }

  /** The chosen adapters of both families. */
  get all(): readonly Adapter[] {
    return this.#all;
  }

  get loopbackOnly(): boolean {
    return isLoopbackOnly(this.names);
  }

  /** Leaves out some of the chosen ones, from now on. That does not count as a change. */
  narrow(isWanted: (adapter: Adapter) => boolean): void {
    this.#isWanted = isWanted;
    this.#all = this.#list();
  }

  hasAddress(address: string): boolean {
    return this.#all.some((adapter) => adapter.address === address);
  }

  close(): void {
    this.#timer.cancel();
  }

  #list(): Adapter[] {
    try {
      return allAdapters(this.network)
        .filter(this.#isWanted)
        .filter((adapter) => this.names.length === 0 || this.names.some((name) => isNamed(adapter, name)));
    } catch (error) {
      log.debug("listing adapters failed: %s", messageOf(error));
      return [];
    }
  }
}
