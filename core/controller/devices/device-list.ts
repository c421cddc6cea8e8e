import { getOrCreate, setBounded } from "../../base/collections.ts";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import { HostShares } from "../../base/host-shares.ts";
import type { RemoteRouter } from "../../discovery/directory.ts";
import type { Clock, Timer } from "../../net/clock.ts";
import { RateLimit } from "../../net/rate-limit.ts";
import { fieldText, type Announcement } from "../../services/about/announcements.ts";
import { deviceName, identityOf, type Device } from "../device.ts";
import { DeviceIndex } from "./device-index.ts";

const CHECK_INTERVAL_MS = 5_000;
/** A long list is checked less often, as pings are all that an idle controller does. With the timeout, under 15 s. */
const LONG_LIST = { devices: 100, checkIntervalMs: 8_000 };
/** Generous, because a small device answers nothing while it computes a key. */
const CHECK_TIMEOUT_MS = 6_000;
/** Short, because an announcement waits for it. */
const PREDECESSOR_TIMEOUT_MS = 1_500;
/** After this long out of reach, a device's announcement is fetched anew when it returns. */
const DISPLACED_WATCH_MS = 180_000;
/** How long a device that has restarted may seem to be its own twin, as its old router has yet to miss it. */
const TWIN_DOUBT_MS = 60_000;
/** More rows than this with the same ids are surely twins. */
const MAX_DOUBTED_ROWS = 3;
const MAX_DEVICES = 4096;
/** A host keeps this many rows, however full the list is. */
const SAFE_DEVICES_PER_HOST = 256;
/** Of announcements that come faster, the newest is shown. */
const CHANGES_PER_DEVICE = { burst: 20, gapMs: 100 };

/** Resolves to whether the device answered in time. */
export type Probe = (device: Device, timeoutMs: number) => Promise<boolean>;

/** Every device that has been found, once each, and whether it is still there. */
export class DeviceList {
  readonly changed = new Emitter<Device>();
  readonly forgotten = new Emitter<Device>();
  readonly #devices = new Map<string, Device>();
  /** Known from an earlier run, and not heard since. They have no bus name, so nothing probes or finds them. */
  readonly #remembered = new Map<string, Device>();
  /** Names that are only advertised. Nothing probes them: they go when their advertisements do. */
  readonly #bare = new Map<string, Device>();
  /** These hold the devices and the remembered ones. */
  readonly #byBusName = new DeviceIndex(({ busName }) => busName);
  readonly #byIdentity = new DeviceIndex(identityOf);
  readonly #byDeviceId = new DeviceIndex(({ fields }) => fieldText(fields, "DeviceId"));
  readonly #indexes = [this.#byBusName, this.#byIdentity, this.#byDeviceId];
  /** What each device said last, before any amendment. */
  readonly #lastHeard = new WeakMap<Device, Announcement>();
  /** When each row was made, unless it is from an earlier run. */
  readonly #madeAt = new WeakMap<Device, number>();
  readonly #addresses = new WeakMap<Device, string | undefined>();
  /** The newest announcement of each bus name that is waiting for its row. */
  readonly #waiting = new Map<string, Announcement>();
  /** Devices whose row went to a successor, until when to look for them: each may be a slow twin. */
  readonly #displaced = new Map<Device, number>();
  readonly #probes = new Map<string, Promise<boolean>>();
  /** Each shows the newest announcement of a row that changes too often. */
  readonly #heldBack = new Map<Device, Timer>();
  readonly #pace: RateLimit;
  readonly #shares = new HostShares<Device>();
  #timer: Timer;
  #lastId = 0;

  constructor(
    private readonly clock: Clock,
    private readonly probe: Probe,
    /** Undefined if it is our own, or has not been heard. */
    private readonly routerOf: (busName: string) => RemoteRouter | undefined,
  ) {
    this.#pace = new RateLimit(clock, CHANGES_PER_DEVICE);
    this.#timer = this.#scheduleCheck();
  }

  /** Those that have been found since the start. */
  get all(): Device[] {
    return [...this.#devices.values()];
  }

  get bare(): Device[] {
    return [...this.#bare.values()];
  }

  /** With those that are only remembered, and the bare names. */
  get listed(): Device[] {
    return [...this.#devices.values(), ...this.#remembered.values(), ...this.#bare.values()];
  }

  get(id: string): Device {
    const device = this.#devices.get(id) ?? this.#remembered.get(id) ?? this.#bare.get(id);
    if (!device) throw new JoyneryError("unknown-device", "That device is not in the list. Choose another.");
    return device;
  }

  /** Remembered ones too. */
  withDeviceId(deviceId: string): Device[] {
    return this.#byDeviceId.get(deviceId);
  }

  remember(announcement: Announcement, lastSeen: number): Device {
    const device = { id: this.#nextId(), announcement, online: false, lastSeen };
    this.#remembered.set(device.id, device);
    for (const index of this.#indexes) index.add(device);
    return device;
  }

  forget(device: Device): void {
    if (device.online) {
      const message = `${deviceName(device)} is online, so it would be listed again. Switch it off first.`;
      throw new JoyneryError("invalid-value", message);
    }
    // One that was only out of reach may come back without announcing.
    if (this.#devices.has(device.id)) this.#watchFor(device);
    this.#remove(device);
  }

  /** `row` is for a caller who knows whose announcement it is. */
  async hear(announcement: Announcement, row?: Device): Promise<void> {
    const { busName } = announcement;
    const known = this.#byBusName.get(busName)[0] ?? row;
    if (known) return this.#showInTurn(known, announcement);
    const isWaiting = this.#waiting.has(busName);
    this.#waiting.set(busName, announcement);
    if (isWaiting) return;

    // Equal ids mean a device that has restarted, unless the earlier one still answers: some makers ship twins.
    const earlier = this.#namesakes(announcement);
    if (earlier.every(({ online }) => online)) {
      // Asking each of many twins about every newcomer would flood the network.
      const address = this.#addressOf(busName);
      const suspects =
        earlier.length > 1 ? earlier.filter((each) => this.#addresses.get(each) === address) : earlier;
      await Promise.all(suspects.map((device) => this.#check(device, PREDECESSOR_TIMEOUT_MS)));
    }
    const newest = this.#waiting.get(busName) ?? announcement;
    this.#waiting.delete(busName);
    const predecessor = this.#namesakes(announcement).find(({ online }) => !online);
    if (predecessor) this.#watchFor({ ...predecessor });
    const device = predecessor ?? this.#rowFor(newest);
    if (device) this.#show(device, newest);
  }

  /** Changes what is known of a row, which says nothing of whether it is there. */
  amend(device: Device, announcement: Announcement): void {
    const indexes = device.isBare ? [] : this.#indexes;
    for (const index of indexes) index.delete(device);
    device.announcement = announcement;
    for (const index of indexes) index.add(device);
    this.changed.emit(device);
  }

  addBare(busName: string): Device {
    const announcement = { busName, port: 0, objects: new Map(), fields: new Map() };
    const lastSeen = this.clock.wallTime();
    const device: Device = { id: this.#nextId(), announcement, online: true, lastSeen, isBare: true };
    this.#bare.set(device.id, device);
    this.changed.emit(device);
    return device;
  }

  removeBare(device: Device): void {
    this.#bare.delete(device.id);
    device.online = false;
    this.changed.emit(device);
    this.forgotten.emit(device);
  }

  /** Offline devices too: one that was only out of reach comes back without announcing. */
  checkAll(): void {
    for (const device of this.#devices.values()) this.check(device);
    for (const [device, until] of this.#displaced) {
      if (this.clock.now() > until) this.#displaced.delete(device);
      else void this.#restoreIfAlive(device);
    }
  }

  check(device: Device): void {
    void this.checkNow(device);
  }

  /** Resolves when its `online` is up to date. */
  async checkNow(device: Device): Promise<void> {
    if (this.#devices.has(device.id)) await this.#check(device, CHECK_TIMEOUT_MS);
  }

  close(): void {
    this.#timer.cancel();
    for (const timer of this.#heldBack.values()) timer.cancel();
    this.#devices.clear();
    this.#remembered.clear();
    this.#bare.clear();
    this.#displaced.clear();
    for (const index of this.#indexes) index.clear();
  }

  #scheduleCheck(): Timer {
    const isLong = this.#devices.size > LONG_LIST.devices;
    return this.clock.after(isLong ? LONG_LIST.checkIntervalMs : CHECK_INTERVAL_MS, () => {
      this.#timer = this.#scheduleCheck();
      this.checkAll();
    });
  }

  async #restoreIfAlive(device: Device): Promise<void> {
    const isAlive = await this.probe(device, CHECK_TIMEOUT_MS);
    if (isAlive && this.#displaced.delete(device)) await this.hear(device.announcement);
  }

  #rowFor(announcement: Announcement): Device | undefined {
    if (this.#devices.size >= MAX_DEVICES) {
      const surplus = this.#shares.entryToEvictFor(this.#hostOf(announcement.busName), SAFE_DEVICES_PER_HOST);
      if (!surplus) return undefined;
      surplus.online = false;
      this.changed.emit(surplus);
      this.#remove(surplus);
    }
    const recalled = this.#recall(announcement);
    if (recalled) return recalled;
    const device = { id: this.#nextId(), announcement, online: true, lastSeen: 0 };
    this.#madeAt.set(device, this.clock.now());
    return device;
  }

  #namesakes(announcement: Announcement): Device[] {
    return this.#byIdentity.get(identityOf(announcement)).filter(({ id }) => this.#devices.has(id));
  }

  /** Whether a row that has just gone offline is more likely another's earlier life than its twin. */
  #isEcho({ announcement }: Device): boolean {
    const rows = this.#namesakes(announcement);
    const isNew = (row: Device): boolean =>
      this.clock.now() - (this.#madeAt.get(row) ?? -Infinity) < TWIN_DOUBT_MS;
    return rows.length > 1 && rows.length <= MAX_DOUBTED_ROWS && rows.some(isNew);
  }

  /** Of twins, by preference the one with its name. */
  #recall(announcement: Announcement): Device | undefined {
    const rows = this.#byIdentity.get(identityOf(announcement)).filter(({ id }) => this.#remembered.has(id));
    return rows.find((row) => deviceName(row) === fieldText(announcement.fields, "DeviceName")) ?? rows[0];
  }

  #nextId(): string {
    return `device-${++this.#lastId}`;
  }

  #addressOf(busName: string): string | undefined {
    return this.routerOf(busName)?.addresses[0]?.address;
  }

  #hostOf(busName: string): string {
    return this.routerOf(busName)?.host ?? "";
  }

  #watchFor(device: Device): void {
    setBounded(this.#displaced, device, this.clock.now() + DISPLACED_WATCH_MS, MAX_DEVICES);
  }

  #remove(device: Device): void {
    this.#remembered.delete(device.id);
    this.#devices.delete(device.id);
    this.#shares.delete(device);
    this.#dropHeldBack(device);
    for (const index of this.#indexes) index.delete(device);
    this.forgotten.emit(device);
  }

  #dropHeldBack(device: Device): void {
    this.#heldBack.get(device)?.cancel();
    this.#heldBack.delete(device);
  }

  #showInTurn(device: Device, announcement: Announcement): void {
    const waitMs = this.#pace.waitMs(device.id);
    if (waitMs === 0) return this.#show(device, announcement);
    this.#dropHeldBack(device);
    this.#heldBack.set(
      device,
      this.clock.after(waitMs, () => this.#show(device, announcement)),
    );
  }

  #show(device: Device, announcement: Announcement): void {
    this.#dropHeldBack(device);
    this.#pace.charge(device.id);
    if (!this.#devices.has(device.id)) this.#shares.add(device, this.#hostOf(announcement.busName));
    this.#remembered.delete(device.id);
    this.#devices.set(device.id, device);
    this.#lastHeard.set(device, announcement);
    this.#addresses.set(device, this.#addressOf(announcement.busName));
    Object.assign(device, { online: true, lastSeen: this.clock.wallTime() });
    this.amend(device, announcement);
  }

  async #check(device: Device, timeoutMs: number): Promise<void> {
    const heard = this.#lastHeard.get(device);
    const key = `${device.announcement.busName} ${timeoutMs}`;
    const online = await getOrCreate(this.#probes, key, () =>
      this.probe(device, timeoutMs).finally(() => this.#probes.delete(key)),
    );
    // An announcement that came meanwhile is the newer truth.
    if (this.#lastHeard.get(device) !== heard || !this.#devices.has(device.id)) return;
    if (online) device.lastSeen = this.clock.wallTime();
    if (online === device.online) return;
    device.online = online;
    this.changed.emit(device);
    if (!online && this.#isEcho(device)) this.forget(device);
  }
}
