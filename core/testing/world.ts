import { expect, onTestFinished } from "vitest";
import { createClient } from "../api/client.ts";
import { Connection } from "../api/connection.ts";
import { inProcess } from "../api/in-process.ts";
import { AppHost, type HostOptions } from "../app/app-host.ts";
import type { Launcher } from "../app/launcher.ts";
import { Bus } from "../bus/bus.ts";
import type { BusOptions } from "../bus/messenger.ts";
import { Controller, type ControllerOptions } from "../controller/controller.ts";
import { Router, type RouterOptions } from "../router/router.ts";
import { HostedDevice, type DeviceSpec } from "../device/hosted-device.ts";
import { FakeClock } from "./fake-clock.ts";
import { MemoryNetwork, type MemoryHost } from "./memory-network.ts";

/** One test's network and clock. When the test ends it closes all, and checks that nothing is left behind. */
export class World {
  readonly clock = new FakeClock();
  readonly network = new MemoryNetwork(this.clock);
  readonly warnings: string[] = [];
  readonly #started: { close(): Promise<void> }[] = [];

  constructor() {
    onTestFinished(async () => {
      await this.run(Promise.all(this.#started.map((each) => each.close())));
      await this.clock.advance(1_000);
      expect(this.network.hosts.map((host) => host.openSockets).filter(Boolean), "sockets left open").toEqual(
        [],
      );
      expect(this.clock.pendingTimers, "timers left running").toBe(0);
    });
  }

  run<T>(promise: Promise<T>): Promise<T> {
    return this.clock.runUntil(promise);
  }

  async router(options: RouterOptions = {}, host = this.network.addHost()): Promise<Router> {
    return this.#keep(await Router.start({ ...this.#on(host), ...options }));
  }

  /** An application with a router and a host of its own. */
  async app(
    options: BusOptions & RouterOptions = {},
  ): Promise<{ bus: Bus; router: Router; host: MemoryHost }> {
    const host = this.network.addHost();
    const router = await this.router(options, host);
    return { bus: new Bus(router, options), router, host };
  }

  async device(
    spec: DeviceSpec,
    host = this.network.addHost(),
    options: RouterOptions = {},
  ): Promise<HostedDevice> {
    return this.#keep(await HostedDevice.start(spec, { ...this.#on(host), ...options }));
  }

  async controller(options: ControllerOptions = {}, host = this.network.addHost()): Promise<Controller> {
    return this.#keep(await Controller.start({ ...this.#on(host), ...options }));
  }

  /** A controller as the app runs it, for clients of the API. */
  async appHost(options: HostOptions = {}, host = this.network.addHost()): Promise<AppHost> {
    const { warn, ...placement } = this.#on(host);
    return this.#keep(await AppHost.start({ ...placement, wifi: undefined, onWarning: warn, ...options }));
  }

  /** One more client of the API. Its `close` is what happens when a window or a command goes. */
  client(target: AppHost | Launcher) {
    const connection = new Connection(inProcess(target), { clock: this.clock });
    return this.#keep(createClient(connection, { close: () => connection.close() }));
  }

  /** A device, and a controller that has found it. */
  async pair(spec: DeviceSpec, options: RouterOptions = {}) {
    const deviceHost = this.network.addHost();
    const controllerHost = this.network.addHost();
    const device = await this.device(spec, deviceHost, options);
    const controller = await this.controller({}, controllerHost);
    const found = await this.run(controller.find(device.bus.uniqueName, 5_000));
    return { device, deviceHost, controller, controllerHost, found, id: found.id };
  }

  #on(network: MemoryHost): RouterOptions {
    return { network, clock: this.clock, warn: (message) => this.warnings.push(message) };
  }

  #keep<T extends { close(): Promise<void> }>(started: T): T {
    this.#started.push(started);
    return started;
  }
}
