import { Emitter } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import { HostShares } from "../../base/host-shares.ts";
import type { Clock, Timer } from "../../net/clock.ts";
import { RateLimit } from "../../net/rate-limit.ts";
import { fieldText, type Announcement } from "../../services/about/announcements.ts";
import {
  announcementOf,
  deviceName,
  identityOf,
  type Device,
  type DeviceSource,
  type HeardSource,
  type RememberedSource,
} from "../device.ts";
import { chooseId } from "./device-ids.ts";
import { DeviceIndex } from "./device-index.ts";

export const MAX_DEVICES = 4096;
/** A host keeps this many devices, however full the list is. */
const SAFE_DEVICES_PER_HOST = 256;
/** Of announcements that come faster, the newest is shown. */
const CHANGES_PER_DEVICE = { burst: 20, gapMs: 100 };

/** Only the list changes a device. */
type Changeable = { -readonly [K in keyof Device]: Device[K] };

/** Every device that is known, once each. `DeviceMatcher` fills it, and `Presence` says who is online. */
export class DeviceList {
  readonly changed = new Emitter<Device>();
  readonly forgotten = new Emitter<Device>();
  /** The announced and the advertised devices. These three are by id. */
  readonly #heard = new Map<string, Device>();
  readonly #remembered = new Map<string, Device>();
  readonly #bare = new Map<string, Device>();
  /** The indexes leave out bare names. */
  readonly #byBusName = new DeviceIndex(({ busName }) => busName);
  readonly #byIdentity = new DeviceIndex(identityOf);
  readonly #byDeviceId = new DeviceIndex(({ fields }) => fieldText(fields, "DeviceId"));
  readonly #indexes = [this.#byBusName, this.#byIdentity, this.#byDeviceId];
  readonly #lastHeard = new WeakMap<Device, HeardSource>();
  readonly #onlineSince = new WeakMap<Device, number>();
  /** Each timer shows the newest announcement of a device that changes too often. */
  readonly #delayed = new Map<Device, Timer>();
  readonly #changeRate: RateLimit;
  readonly #shares = new HostShares<Device>();

  constructor(private readonly clock: Clock) {
    this.#changeRate = new RateLimit(clock, CHANGES_PER_DEVICE);
  }

  /** Those that have been heard since the start. */
  get all(): Device[] {
    return [...this.#heard.values()];
  }

  get bare(): Device[] {
    return [...this.#bare.values()];
  }

  /** With those that are only remembered, and the bare names. */
  get listed(): Device[] {
    return [...this.#heard.values(), ...this.#remembered.values(), ...this.#bare.values()];
  }

  has(id: string): boolean {
    return this.#heard.has(id) || this.#remembered.has(id) || this.#bare.has(id);
  }

  get(id: string): Device {
    const device = this.#heard.get(id) ?? this.#remembered.get(id) ?? this.#bare.get(id);
    if (!device) throw new JoyneryError("unknown-device", "That device is not in the list. Choose another.");
    return device;
  }

  /** Whether it is among `all`. */
  isHeard(device: Device): boolean {
    return this.#heard.get(device.id) === device;
  }

  withBusName(busName: string): Device | undefined {
    return this.#byBusName.get(busName)[0];
  }

  /** Those with its app id and device id. Remembered ones too. */
  withIdsOf(announcement: Announcement): Device[] {
    return this.#byIdentity.get(identityOf(announcement));
  }

  /** Remembered ones too. */
  withDeviceId(deviceId: string): Device[] {
    return this.#byDeviceId.get(deviceId);
  }

  /** What the device said last, before any amendment. */
  lastHeardOf(device: Device): HeardSource | undefined {
    return this.#lastHeard.get(device);
  }

  /** How long ago it last came online. */
  onlineForMs(device: Device): number {
    const now = this.clock.now();
    return now - (this.#onlineSince.get(device) ?? now);
  }

  /** Undefined if the list is full. */
  add(source: HeardSource): Device | undefined {
    if (this.#heard.size >= MAX_DEVICES && !this.#makeRoomFor(source.host)) return undefined;
    const id = chooseId(source.announcement, source.addresses[0], (each) => this.has(each));
    const device = { id, source, announcement: source.announcement, online: false, lastSeen: 0 };
    this.#show(device, source);
    return device;
  }

  /** The device has been heard again. */
  update(device: Device, source: HeardSource): void {
    // One that comes back must not look free to its twins for a moment longer.
    const waitMs = device.online ? this.#changeRate.waitMs(device.id) : 0;
    if (waitMs === 0) {
      this.#show(device, source);
      return;
    }
    this.#cancelDelayed(device);
    const timer = this.clock.after(waitMs, () => this.#show(device, source));
    this.#delayed.set(device, timer);
  }

  /** Changes what a device is taken to have announced, which says nothing of whether it is there. */
  amend(device: Device, announcement: Announcement): void {
    const { source } = device;
    if (source.kind === "announced" || source.kind === "advertised") {
      this.#setSource(device, { ...source, announcement });
    }
  }

  setOnline(device: Changeable, online: boolean): void {
    if (online) device.lastSeen = this.clock.wallTime();
    if (online === device.online) return;
    if (online) this.#onlineSince.set(device, this.clock.now());
    device.online = online;
    this.changed.emit(device);
  }

  remember(id: string, source: RememberedSource, lastSeen: number): Device {
    const device = { id, source, announcement: announcementOf(source), online: false, lastSeen };
    this.#remembered.set(id, device);
    for (const index of this.#indexes) index.add(device);
    return device;
  }

  forget(device: Device): void {
    if (device.online) {
      const message = `${deviceName(device)} is online, so it would be listed again. Switch it off first.`;
      throw new JoyneryError("invalid-value", message);
    }
    this.#remembered.delete(device.id);
    this.#heard.delete(device.id);
    this.#shares.delete(device);
    this.#cancelDelayed(device);
    for (const index of this.#indexes) index.delete(device);
    this.forgotten.emit(device);
  }

  addBare(name: string): Device {
    const source = { kind: "bare", name } as const;
    const announcement = announcementOf(source);
    const id = chooseId(announcement, undefined, (each) => this.has(each));
    const device = { id, source, announcement, online: true, lastSeen: this.clock.wallTime() };
    this.#bare.set(id, device);
    this.changed.emit(device);
    return device;
  }

  /** Only for a bare name. Any other device tells its own. */
  setPort(device: Device, port: number): void {
    const { source } = device;
    if (source.kind !== "bare") {
      const message = `${deviceName(device)} tells its own session port. Only an advertised name takes one.`;
      throw new JoyneryError("invalid-value", message);
    }
    this.#setSource(device, { ...source, port });
  }

  removeBare(device: Device): void {
    this.#bare.delete(device.id);
    this.setOnline(device, false);
    this.forgotten.emit(device);
  }

  close(): void {
    for (const timer of this.#delayed.values()) timer.cancel();
    this.#heard.clear();
    this.#remembered.clear();
    this.#bare.clear();
    for (const index of this.#indexes) index.clear();
  }

  /** Takes a device from the host that has most, unless that is within its rights. */
  #makeRoomFor(host: string): boolean {
    const surplus = this.#shares.entryToEvictFor(host, SAFE_DEVICES_PER_HOST);
    if (!surplus) return false;
    this.setOnline(surplus, false);
    this.forget(surplus);
    return true;
  }

  #cancelDelayed(device: Device): void {
    this.#delayed.get(device)?.cancel();
    this.#delayed.delete(device);
  }

  #show(device: Changeable, source: HeardSource): void {
    this.#cancelDelayed(device);
    this.#changeRate.charge(device.id);
    if (!this.#heard.has(device.id)) this.#shares.add(device, source.host);
    if (!device.online) this.#onlineSince.set(device, this.clock.now());
    this.#remembered.delete(device.id);
    this.#heard.set(device.id, device);
    this.#lastHeard.set(device, source);
    device.online = true;
    device.lastSeen = this.clock.wallTime();
    this.#setSource(device, source);
  }

  #setSource(device: Changeable, source: DeviceSource): void {
    const indexes = source.kind === "bare" ? [] : this.#indexes;
    for (const index of indexes) index.delete(device);
    device.source = source;
    device.announcement = announcementOf(source);
    for (const index of indexes) index.add(device);
    this.changed.emit(device);
  }
}
