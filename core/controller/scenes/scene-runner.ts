import { JoyneryError, toFailure } from "../../base/errors.ts";
import { cancelled, type Clock } from "../../net/clock.ts";
import { deviceName, isSameName, type Device } from "../device.ts";
import type { DeviceList } from "../devices/device-list.ts";
import { waitForDevices } from "../devices/device-search.ts";
import type { EntityStore } from "../entities/entity-store.ts";
import { Restorer } from "./restorer.ts";
import { ALL_LIGHTS_OFF, type SceneStore, type StoredDevice, type StoredScene } from "./scene-store.ts";
import type { SceneDeviceOutcome, SceneOutcome, SceneSetting } from "./scene.ts";
import { isLight } from "./settings.ts";

const LIGHT_OFF: SceneSetting = { key: "power", kind: "light", label: "Power", value: false, text: "off" };

export interface RunOptions {
  /** Lights that nobody knows of are waited for until the controller has been looking for this long. */
  readonly searchMs: number;
  /** The same for devices of an earlier run that have not been heard in this one. */
  readonly returnMs: number;
  /** What has not been sent when it aborts never is. */
  readonly signal: AbortSignal;
}

const isUnheard = (device: Device | undefined): boolean => !device || device.source.kind === "remembered";

const outcomeOf = (name: string, devices: readonly SceneDeviceOutcome[]): SceneOutcome => ({
  name,
  ok: devices.every(({ problem }) => !problem),
  devices,
});

/** Runs a scene on all of its devices at once. Each gets one try, and none waits for another. */
export class SceneRunner {
  readonly #restorer: Restorer;
  readonly #startedAt: number;

  constructor(
    private readonly store: SceneStore,
    private readonly devices: DeviceList,
    entities: EntityStore,
    private readonly clock: Clock,
  ) {
    this.#restorer = new Restorer(entities, clock);
    this.#startedAt = clock.now();
  }

  get hasLights(): boolean {
    return this.devices.listed.some(isLight);
  }

  async run(name: string, options: RunOptions): Promise<SceneOutcome> {
    if (isSameName(name, ALL_LIGHTS_OFF)) return this.allLightsOff(options);
    await this.store.reload();
    const scene = this.store.get(name);
    const outcomes = await Promise.all(
      scene.devices.map((each) => this.#restoreWhenFound(each, scene, options)),
    );
    if (options.signal.aborted) throw cancelled();
    return outcomeOf(scene.name, outcomes);
  }

  /** While the search is on, each light goes off as it is found. */
  async allLightsOff({ searchMs, returnMs, signal }: RunOptions): Promise<SceneOutcome> {
    // A scene that was asked for earlier may be waiting for the file, and must not be overtaken.
    await this.store.reload();
    const started = new Map<Device, Promise<SceneDeviceOutcome>>();
    const switchOff = (device: Device): void => {
      if (isLight(device) && !started.has(device)) {
        started.set(device, this.#restore(device, [LIGHT_OFF], signal));
      }
    };
    const switchOffIfOnline = (device: Device): void => {
      if (device.online) switchOff(device);
    };
    this.devices.all.forEach(switchOffIfOnline);
    const stopListening = this.devices.changed.on(switchOffIfOnline);
    await this.#searchUntil(searchMs, () => false, signal);
    await this.#searchUntil(returnMs, () => !this.devices.listed.filter(isLight).some(isUnheard), signal);
    stopListening();
    this.devices.listed.forEach(switchOff);
    const outcomes = await Promise.all(started.values());
    if (signal.aborted) throw cancelled();
    if (outcomes.length === 0) throw new JoyneryError("unknown-device", "No light was found.");
    outcomes.sort((a, b) => a.name.localeCompare(b.name));
    return outcomeOf(ALL_LIGHTS_OFF, outcomes);
  }

  /** `ms` counts from the controller's start. */
  async #searchUntil(ms: number, isEnough: () => boolean, signal: AbortSignal): Promise<void> {
    const leftMs = this.#startedAt + ms - this.clock.now();
    if (leftMs > 0) await waitForDevices(this.devices, this.clock, leftMs, isEnough, signal);
  }

  async #restoreWhenFound(
    stored: StoredDevice,
    scene: StoredScene,
    { returnMs, signal }: RunOptions,
  ): Promise<SceneDeviceOutcome> {
    const look = () => this.store.deviceFor(stored, scene);
    const isHeard = (): boolean => !isUnheard(look());
    if (!isHeard()) await this.#searchUntil(returnMs, isHeard, signal);
    const device = look();
    if (device) return this.#restore(device, stored.settings, signal);
    const { id, name } = stored;
    const message = `${name} was not found. Check that it is on and in range.`;
    return { id, name, problem: { code: "unknown-device", message } };
  }

  async #restore(
    device: Device,
    settings: readonly SceneSetting[],
    signal: AbortSignal,
  ): Promise<SceneDeviceOutcome> {
    const { id } = device;
    const name = deviceName(device);
    try {
      await this.#restorer.restore(device, settings, signal);
      return { id, name };
    } catch (error) {
      const failure = toFailure(error);
      const message = failure.message.includes(name) ? failure.message : `${name}: ${failure.message}`;
      return { id, name, problem: { ...failure, message } };
    }
  }
}
