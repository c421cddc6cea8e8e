import type { z } from "zod";
import { own } from "../base/collections.ts";
import { Emitter } from "../base/emitter.ts";
import { JoyneryError, messageOf } from "../base/errors.ts";
import { Controller, type ControllerOptions } from "../controller/controller.ts";
import { summarize, type Device } from "../controller/device.ts";
import { isLoopbackOnly, LOOPBACK } from "../net/adapter-watcher.ts";
import type { Timer } from "../net/clock.ts";
import { simulateHouse } from "../simulator/house.ts";
import type { VirtualDevice } from "../simulator/virtual-device.ts";
import type { AppEvent, Failure, NetworkState, Outcome } from "./contract.ts";
import { createOperations } from "./operations.ts";

/** Devices answer a search in a rush, and the list is drawn once for all of them. */
const BATCH_MS = 30;
const MAX_WAITING_NOTICES = 8;

export interface AppOptions extends Omit<ControllerOptions, "warn"> {
  /** Adds the simulated house, keeps all traffic on this computer, and stores nothing. */
  demo?: boolean;
}

type AnyOperation = { schema: z.ZodType; run(args: never): unknown };

/** The controller as a page sees it. Electron and the browser mode only carry its requests and events. */
export class AppHost {
  readonly #operations: Readonly<Record<string, AnyOperation>>;
  readonly #changedDevices = new Set<Device>();
  #batch: Timer | undefined;

  static async start({ demo, ...given }: AppOptions): Promise<AppHost> {
    const options = demo ? { ...given, interfaces: [LOOPBACK], dataDir: undefined } : given;
    const events = new PageEvents();
    const warn = (message: string): void => events.emit({ type: "notice", tone: "warning", message });
    const controller = await Controller.start({ ...options, warn });
    const house = demo ? await simulateHouse({ interfaces: [LOOPBACK] }) : [];
    const scope = isLoopbackOnly(options.interfaces ?? []) ? "computer" : "network";
    return new AppHost(controller, events, house, demo ? "demo" : scope);
  }

  private constructor(
    private readonly controller: Controller,
    readonly events: PageEvents,
    private readonly house: readonly VirtualDevice[],
    private readonly scope: NetworkState["scope"],
  ) {
    this.#operations = createOperations(controller, {
      catchUp: () => this.#catchUp(),
      reportError: (error) => events.emit({ type: "notice", tone: "error", message: messageOf(error) }),
    });
    controller.devices.changed.on((device) => this.#deviceChanged(device));
    controller.adaptersChanged.on(() => events.emit(this.#network()));
    controller.player.changed.on((player) => events.emit({ type: "player", player }));
    controller.volume.changed.on((change) => events.emit({ type: "volume", ...change }));
    controller.onboarding.statusChanged.on((change) => events.emit({ type: "wifi", ...change }));
  }

  /** Both arguments come from the page, and are not trusted. */
  async handle(name: unknown, args: unknown): Promise<Outcome<unknown>> {
    try {
      const operation = own(this.#operations, String(name));
      const parsed = operation?.schema.safeParse(args);
      if (!operation || !parsed?.success) {
        throw new JoyneryError(
          "bad-request",
          `The request "${String(name)}" is unknown, or its arguments are invalid.`,
        );
      }
      return { ok: true, value: await operation.run(parsed.data as never) };
    } catch (error) {
      return { ok: false, error: toFailure(error) };
    }
  }

  async close(): Promise<void> {
    await this.controller.close();
    this.#batch?.cancel();
    await Promise.all(this.house.map((device) => device.close()));
  }

  #catchUp(): AppEvent[] {
    const { devices, player } = this.controller;
    return [
      this.#network(),
      { type: "devices", devices: devices.all.map(summarize) },
      ...(player.state ? [{ type: "player", player: player.state } as const] : []),
      ...this.events.takeWaiting(),
    ];
  }

  #network(): AppEvent {
    const adapters = this.controller.adapters.filter(({ loopback }) => !loopback).map(({ name }) => name);
    return {
      type: "network",
      network: { adapters: [...new Set(adapters)], scope: this.scope },
    };
  }

  #deviceChanged(device: Device): void {
    this.#changedDevices.add(device);
    this.#batch ??= this.controller.clock.after(BATCH_MS, () => {
      this.events.emit({ type: "devices", devices: [...this.#changedDevices].map(summarize) });
      this.#changedDevices.clear();
      this.#batch = undefined;
    });
  }
}

/** Holds notices back until the first page has loaded, as some arise while starting. */
class PageEvents extends Emitter<AppEvent> {
  #waiting: AppEvent[] | undefined = [];

  override emit(event: AppEvent): void {
    if (event.type !== "notice" || !this.#waiting) super.emit(event);
    else if (this.#waiting.length < MAX_WAITING_NOTICES) this.#waiting.push(event);
  }

  takeWaiting(): AppEvent[] {
    const waiting = this.#waiting ?? [];
    this.#waiting = undefined;
    return waiting;
  }
}

export function toFailure(error: unknown): Failure {
  if (!(error instanceof JoyneryError)) {
    return { code: "internal", message: "Something went wrong inside Joynery.", detail: messageOf(error) };
  }
  return {
    code: error.code,
    message: error.message,
    detail: error.cause ? messageOf(error.cause) : undefined,
  };
}
