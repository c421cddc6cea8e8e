import { isDeepStrictEqual } from "node:util";
import { Emitter } from "../base/emitter.ts";
import { Controller, type ControllerOptions } from "../controller/controller.ts";
import type { Device } from "../controller/device.ts";
import { LOOPBACK } from "../net/adapter-watcher.ts";
import type { Timer } from "../net/clock.ts";
import { SILENT } from "../router/settings.ts";
import { simulateHouse } from "../simulator/house.ts";
import { SimulatedWifi } from "../simulator/simulated-wifi.ts";
import { PeerNames } from "../traffic/peer-names.ts";
import { Recorder } from "../traffic/recorder.ts";
import type { AppEvent } from "./contract.ts";
import { wifiFor } from "./environment.ts";
import { NetworkChoice } from "./network-choice.ts";
import { OwnSpeaker } from "./own-speaker.ts";
import { Previews } from "./previews.ts";

/** Devices answer a search in a rush, and the list is drawn once for all of them. */
const BATCH_MS = 30;
const MAX_WAITING_NOTICES = 8;

export interface AppOptions extends Omit<ControllerOptions, "warn" | "settings" | "tap"> {
  /** Adds the simulated house, keeps all traffic on this computer, and stores nothing. */
  demo?: boolean;
}

/** What all pages share: the controller, its events, and the simulated devices. */
export class AppHost {
  readonly previews: Previews;
  readonly peerNames: PeerNames;
  readonly #changedDevices = new Set<Device>();
  #batch: Timer | undefined;
  #sentGroups: AppEvent | undefined;

  static async start({ demo, ...given }: AppOptions): Promise<AppHost> {
    const options = demo ? { ...given, interfaces: [LOOPBACK], dataDir: undefined } : given;
    const events = new PageEvents();
    // From the start, so that a bug report has the history.
    const recorder = new Recorder(options.clock);
    const warn = recorder.noting((message) => events.emit({ type: "notice", tone: "warning", message }));
    const demoWifi = demo ? new SimulatedWifi({ interfaces: [LOOPBACK] }) : undefined;
    const wifi = demoWifi ? async () => demoWifi : wifiFor(options.interfaces);
    const controller = await Controller.start({
      wifi,
      ...options,
      warn,
      tap: recorder,
      // Nothing is sent before the stored choice is known.
      settings: SILENT,
      remembersDevices: true,
    });
    const network = new NetworkChoice(controller.router, { ...options, demo, warn });
    try {
      await network.start();
    } catch (error) {
      await controller.close();
      throw error;
    }
    await controller.notifications.start();
    const house = demoWifi ? [demoWifi, ...(await simulateHouse({ interfaces: [LOOPBACK] }))] : [];
    const ownSpeaker = new OwnSpeaker(network.interfaces, warn);
    return new AppHost(controller, events, network, ownSpeaker, recorder, house);
  }

  private constructor(
    readonly controller: Controller,
    readonly events: PageEvents,
    readonly network: NetworkChoice,
    readonly ownSpeaker: OwnSpeaker,
    readonly recorder: Recorder,
    private readonly house: readonly { close(): Promise<void> }[],
  ) {
    this.previews = new Previews(controller);
    this.peerNames = new PeerNames(controller);
    controller.devices.changed.on((device) => this.#deviceChanged(device));
    controller.devices.forgotten.on((device) => this.#deviceChanged(device));
    controller.stateChanged.on((device) => this.#deviceChanged(device));
    controller.adaptersChanged.on(() => events.emit(this.#network()));
    network.changed.on(() => {
      events.emit(this.#network());
      ownSpeaker.useInterfaces(network.interfaces);
    });
    controller.player.changed.on((player) => events.emit({ type: "player", player }));
    controller.player.queueChanged.on((queue) => events.emit({ type: "queue", queue }));
    controller.player.problemEnded.on((message) => events.emit({ type: "notice-gone", message }));
    controller.volume.group.levelsChanged.on(() => events.emit(this.#volumeLevels()));
    controller.groups.changed.on(() => this.#sendGroups());
    ownSpeaker.changed.on(() => events.emit({ type: "own-speaker", state: ownSpeaker.state }));
    controller.volume.changed.on((change) => events.emit({ type: "volume", ...change }));
    controller.onboarding.statusChanged.on((change) => events.emit({ type: "wifi", ...change }));
  }

  async close(): Promise<void> {
    await this.controller.close();
    this.#batch?.cancel();
    await Promise.all([this.previews, this.ownSpeaker, ...this.house].map((each) => each.close()));
  }

  /** The events that bring a page that has just loaded up to date. */
  presentState(): AppEvent[] {
    const { devices, player } = this.controller;
    return [
      this.#network(),
      { type: "devices", devices: devices.listed.map((device) => this.controller.describe(device)) },
      { type: "player", player: player.state },
      { type: "queue", queue: player.queue },
      { type: "own-speaker", state: this.ownSpeaker.state },
      this.#groups(),
      this.#volumeLevels(),
      ...this.events.takeWaiting(),
    ];
  }

  #groups(): AppEvent {
    return { type: "groups", groups: this.controller.groups.all };
  }

  #volumeLevels(): AppEvent {
    return { type: "volume-levels", levels: this.controller.volume.group.levels };
  }

  #sendGroups(): void {
    const groups = this.#groups();
    if (!isDeepStrictEqual(groups, this.#sentGroups)) this.events.emit((this.#sentGroups = groups));
  }

  #network(): AppEvent {
    const adapters = this.controller.adapters.filter(({ loopback }) => !loopback).map(({ name }) => name);
    return { type: "network", network: { adapters: [...new Set(adapters)], scope: this.network.scope } };
  }

  #deviceChanged(device: Device): void {
    this.#changedDevices.add(device);
    this.#batch ??= this.controller.clock.after(BATCH_MS, () => {
      const listed = new Set(this.controller.devices.listed);
      const devices = [...this.#changedDevices].map((each) =>
        listed.has(each) ? this.controller.describe(each) : { id: each.id, isForgotten: true as const },
      );
      this.events.emit({ type: "devices", devices });
      // A group names the rows of its speakers.
      this.#sendGroups();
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
