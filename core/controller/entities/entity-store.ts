import { untilAborted } from "../../base/abort.ts";
import { getOrCreate } from "../../base/collections.ts";
import { Emitter, type Unsubscribe } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import type { Driver } from "../../drivers/driver.ts";
import { DRIVERS } from "../../drivers/drivers.ts";
import type { DeviceState, EntityValues, StateChange } from "../../drivers/entity.ts";
import { withinTime } from "../../net/clock.ts";
import type { Capability, Device } from "../device.ts";
import { DeviceEntities, type WriteGuard } from "./device-entities.ts";
import { descriptionOf, type EntitySources } from "./driver-context.ts";
import { StateObserver, type StateObservation } from "./state-observer.ts";
import { StateWatch } from "./state-watch.ts";

/** A list waits this long for a slow or dead device, and then gives it as loading. */
const LIST_WAIT_MS = 3_000;

export interface ListOptions {
  /** First waits until the controller has been looking for devices for this long. */
  readonly searchMs?: number;
  /** How long a device has to be read. */
  readonly timeoutMs?: number;
}

export interface WatchOptions {
  /** Starts no handshake that needs the person. */
  readonly isPassive?: boolean;
  /** How long the first report waits for devices to be read. */
  readonly waitMs?: number;
  /** Without an id: the devices that it turns down are neither read nor reported. */
  readonly includes?: (id: string) => boolean;
}

export interface SetOptions {
  readonly guard?: WriteGuard;
  /** Starts no handshake that needs the person. */
  readonly isPassive?: boolean;
  /** Values that have waited longer for the device are not sent. */
  readonly withinMs?: number;
}

/** A device that turns out to have no entities should not lose one of its few sessions for them. */
function holdUnlessBlank(held: DeviceEntities, onBlank: () => void): Unsubscribe {
  const release = held.hold({ isPassive: true });
  let isHeld = true;
  void held.loaded().then(() => {
    const { entities, problem } = held.state;
    if (isHeld && entities.length === 0 && !problem) onBlank();
  });
  return () => {
    isHeld = false;
    release();
  };
}

/** Every device's entities, held once for all clients. */
export class EntityStore {
  /** A device that someone holds may have changed. Listening causes no reading. */
  readonly observed = new Emitter<StateObservation>();
  /** The device with this id is no longer being read. */
  readonly released = new Emitter<string>();
  readonly #held = new Map<string, DeviceEntities>();
  readonly #observers = new Map<string, StateObserver>();
  /** A device has been listed or changed, or its pins have. */
  readonly #deviceChanged = new Emitter<Device>();
  readonly #closed = new Emitter();
  readonly #startedAt: number;
  #isClosed = false;

  constructor(private readonly sources: EntitySources) {
    this.#startedAt = sources.clock.now();
    const follow = (device: Device): void => {
      this.#held.get(device.id)?.update(device);
      this.#deviceChanged.emit(device);
    };
    sources.devices.changed.on(follow);
    sources.pins.changed.on(follow);
    sources.profiles.changed.on(() => sources.devices.all.forEach(follow));
    sources.devices.forgotten.on((device) => this.#drop(device.id));
  }

  /** Whether any driver applies. It asks the device nothing. */
  hasEntities(device: Device): boolean {
    return this.driversOf(device).length > 0;
  }

  /** Those of a device's capabilities that depend on its drivers. */
  capabilitiesOf(device: Device): Capability[] {
    const drivers = this.driversOf(device);
    if (drivers.length === 0) return [];
    return drivers.some(({ isDerived }) => isDerived) ? ["custom", "entities"] : ["entities"];
  }

  driversOf(device: Device): Driver[] {
    const description = descriptionOf(this.sources, device);
    return DRIVERS.filter((driver) => driver.targets(description).length > 0);
  }

  /** A device that is offline, locked or failing is no error here: its state has a `problem`. */
  read(id: string): Promise<DeviceState> {
    return this.use(id, (device) => device.read());
  }

  /** Every device that has entities. */
  async list({ searchMs = 0, timeoutMs = LIST_WAIT_MS }: ListOptions = {}): Promise<DeviceState[]> {
    const searchLeftMs = this.#startedAt + searchMs - this.sources.clock.now();
    if (searchLeftMs > 0) await this.#readArrivalsFor(searchLeftMs);
    const readWithinTime = async (device: DeviceEntities): Promise<DeviceState> => {
      await withinTime(this.sources.clock, timeoutMs, device.refreshed());
      return device.state;
    };
    return Promise.all(this.#withEntities().map(({ id }) => this.use(id, readWithinTime)));
  }

  /** Resolves to the state afterwards. Nothing is sent unless every value is good, and nothing is sent twice. */
  async set(
    id: string,
    values: EntityValues,
    { guard, isPassive, withinMs = Infinity }: SetOptions = {},
  ): Promise<DeviceState> {
    if (Object.keys(values).length === 0) throw new JoyneryError("invalid-value", "Give an entity to set.");
    const deadline = this.sources.clock.now() + withinMs;
    return this.use(id, (device) => device.set(values, guard, deadline), { isPassive });
  }

  /** The state as the device itself tells it after a write, which it may have accepted and then ignored. */
  readBack(id: string): Promise<DeviceState> {
    return this.use(id, (device) => device.readBack());
  }

  /** Tells the present state and then each change, until the signal aborts. Without an id, of every device. */
  async watch(
    id: string | undefined,
    listener: (change: StateChange) => void,
    signal: AbortSignal,
    { isPassive, waitMs = LIST_WAIT_MS, includes = () => true }: WatchOptions = {},
  ): Promise<void> {
    const { clock, devices } = this.sources;
    const first = id === undefined ? this.#withEntities() : [devices.get(id)];
    const watch = new StateWatch(clock, listener, isPassive);
    const follow = (device: Device): void => {
      const isWanted = id === undefined ? includes(device.id) && this.hasEntities(device) : device.id === id;
      if (isWanted) watch.add(device.id, this.#entitiesOf(device));
      else watch.remove(device.id);
    };
    first.forEach(follow);
    const subscriptions = [
      this.#deviceChanged.on(follow),
      devices.forgotten.on((device) => watch.remove(device.id)),
    ];
    watch.start(waitMs);
    await this.#keepUntil(signal, () => [...subscriptions, () => watch.close()]);
  }

  /** Keeps the wanted devices read, now and as they come, until the signal aborts. It is passive. */
  async hold(isWanted: (device: Device) => boolean, signal?: AbortSignal): Promise<void> {
    const { devices } = this.sources;
    const releases = new Map<string, Unsubscribe>();
    const release = ({ id }: Device): void => {
      releases.get(id)?.();
      releases.delete(id);
    };
    const hold = (device: Device) => holdUnlessBlank(this.#entitiesOf(device), () => release(device));
    const follow = (device: Device): void => {
      if (!device.online || !isWanted(device)) release(device);
      else getOrCreate(releases, device.id, () => hold(device));
    };
    devices.listed.forEach(follow);
    const subscriptions = [this.#deviceChanged.on(follow), devices.forgotten.on(release)];
    await this.#keepUntil(signal, () => [...subscriptions, ...releases.values()]);
  }

  /** For when a passcode has been given. What works already is left alone. */
  retryLocked(id: string): void {
    this.#held.get(id)?.retryLocked();
  }

  /** For when a way into the device may have been learned. */
  retryHeldBack(id: string): void {
    this.#held.get(id)?.retryHeldBack();
  }

  /** For when a passcode has been forgotten. */
  reconnect(id: string): void {
    this.#held.get(id)?.reconnect();
  }

  close(): void {
    this.#isClosed = true;
    this.#closed.emit();
    for (const id of [...this.#held.keys()]) this.#drop(id);
  }

  /** Devices are read as they are found, so that the time is not spent twice. */
  async #readArrivalsFor(ms: number): Promise<void> {
    const searching = new AbortController();
    const timer = this.sources.clock.after(ms, () => searching.abort());
    await this.watch(undefined, () => {}, searching.signal);
    timer.cancel();
  }

  /** Cleans up as soon as the store closes, or else when the signal aborts. */
  #keepUntil(signal: AbortSignal | undefined, cleanUps: () => Unsubscribe[]): Promise<void> {
    return new Promise((resolve) => {
      let hasEnded = false;
      const end = (): void => {
        if (hasEnded) return;
        hasEnded = true;
        for (const cleanUp of [stopListening, ...cleanUps()]) cleanUp();
        resolve();
      };
      const stopListening = this.#closed.on(end);
      if (signal) void untilAborted(signal).then(end);
    });
  }

  #withEntities(): Device[] {
    return this.sources.devices.listed.filter((device) => this.hasEntities(device));
  }

  /** Holds the device for as long as the work lasts. */
  async use<T>(
    id: string,
    work: (device: DeviceEntities) => Promise<T>,
    { isPassive = false } = {},
  ): Promise<T> {
    const device = this.#entitiesOf(this.sources.devices.get(id));
    const release = device.hold({ isPassive });
    try {
      return await work(device);
    } finally {
      release();
    }
  }

  #entitiesOf(device: Device): DeviceEntities {
    if (this.#isClosed) throw new JoyneryError("cancelled", "The controller has been closed.");
    return getOrCreate(this.#held, device.id, () => {
      const entities = new DeviceEntities(device, this.sources);
      entities.expired.on(() => this.#drop(device.id));
      const observer = new StateObserver(this.sources.clock, device, entities, (seen) =>
        this.observed.emit(seen),
      );
      this.#observers.set(device.id, observer);
      return entities;
    });
  }

  #drop(id: string): void {
    this.#observers.get(id)?.close();
    this.#observers.delete(id);
    this.#held.get(id)?.close();
    if (this.#held.delete(id)) this.released.emit(id);
  }
}
