import { sleep, type Clock, type Timer } from "../../net/clock.ts";
import type { Connection } from "../../net/network.ts";
import type { RouterOptions } from "../../router/router.ts";
import type { Tap } from "../../router/tap.ts";
import { describeMessage } from "../../wire/message.ts";
import type { MemoryHost } from "../memory-network.ts";
import type { Simulation } from "./simulation.ts";

/** How long after closing a program may still have a timer or a socket. */
const WIND_DOWN_MS = 1_000;

export const ENDINGS = ["quits", "is killed", "loses power"] as const;

export interface Program {
  close(): Promise<void>;
}

export type Placement = RouterOptions & { network: MemoryHost; clock: Clock };

/** One run's own view of time, so that its wall clock can jump and its timers can be counted. */
class OwnClock implements Clock {
  offsetMs = 0;
  readonly timers = new Map<Timer, () => void>();

  constructor(private readonly shared: Clock) {}

  now(): number {
    return this.shared.now();
  }

  wallTime(): number {
    return this.shared.wallTime() + this.offsetMs;
  }

  after(ms: number, action: () => void): Timer {
    const timer = this.shared.after(ms, () => {
      this.timers.delete(timer);
      action();
    });
    this.timers.set(timer, action);
    const cancel = (): void => {
      this.timers.delete(timer);
      timer.cancel();
    };
    return { cancel };
  }
}

/** A computer or an appliance, with one program. It keeps its address from one start to the next. */
export class Machine<P extends Program = Program> {
  /** Undefined while it is off, starting or stopping. */
  program: P | undefined;
  /** The connections of its router, on every transport. */
  readonly connections = new Set<Connection>();
  #run: { host: MemoryHost; clock: OwnClock } | undefined;
  #address: string;

  constructor(
    private readonly simulation: Simulation,
    readonly name: string,
    private readonly launch: (placement: Placement) => Promise<P>,
    readonly options: RouterOptions & { hasIpv6?: boolean } = {},
  ) {
    this.#address = simulation.network.nextAddress();
  }

  get address(): string {
    return this.#address;
  }

  get host(): MemoryHost | undefined {
    return this.#run?.host;
  }

  async start(): Promise<void> {
    if (this.#run) return;
    const { simulation, options } = this;
    const host = simulation.network.addHost();
    const clock = new OwnClock(simulation.clock);
    host.address = this.#address;
    host.families = options.hasIpv6 ? [4, 6] : [4];
    this.#run = { host, clock };
    const warn = (message: string): void => simulation.note(`${this.name} warns: ${message}`);
    await simulation.mustSucceed(`${this.name} starts at ${host.address}`, async () => {
      this.program = await this.launch({ ...options, network: host, clock, warn, tap: this.#tap() });
    });
  }

  /** A program that dies is closed all the same, out of everyone's hearing, so each ending tests `close`. */
  async stop(ending: (typeof ENDINGS)[number]): Promise<void> {
    const { simulation, program } = this;
    if (!program || !this.#run) return;
    const { host, clock } = this.#run;
    this.program = undefined;
    if (ending === "is killed") host.closeSockets();
    host.isPlugged = ending === "quits";
    await simulation.mustSucceed(`${this.name} ${ending}`, () => program.close());
    host.isPlugged = false;
    this.#run = undefined;
    await sleep(simulation.clock, WIND_DOWN_MS);
    simulation.require(host.openSockets === 0, `${this.name} left ${host.openSockets} sockets open`);
    simulation.require(
      clock.timers.size === 0,
      `${this.name} left timers: ${[...clock.timers.values()].join("; ")}`,
    );
  }

  changeAddress(): void {
    this.#address = this.simulation.network.nextAddress();
    if (this.#run) this.#run.host.address = this.#address;
    this.simulation.note(`${this.name} moves to ${this.#address}`);
  }

  shiftWallClock(ms: number): void {
    if (this.#run) this.#run.clock.offsetMs += ms;
    this.simulation.note(`${this.name}'s wall clock jumps by ${ms / 1000} s`);
  }

  #tap(): Tap {
    const { simulation, name, connections } = this;
    return {
      datagram(direction, { remote }, { length }) {
        if (direction === "sent") simulation.addToDigest(`${name} ${remote.address} ${length}`);
      },
      connection(connection) {
        const { transport, local, remote } = connection;
        const label = `  ${name} ${transport} ${local.port} to ${remote.address}:${remote.port}`;
        connections.add(connection);
        return {
          lines() {},
          message: (direction, message) =>
            simulation.note(`${label} ${direction} ${describeMessage(message)}`),
          closed(reason) {
            connections.delete(connection);
            simulation.note(`${label} closed: ${String(reason)}`);
          },
        };
      },
    };
  }
}
