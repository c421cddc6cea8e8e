import { getOrCreate, setBounded } from "../../base/collections.ts";
import { Emitter } from "../../base/emitter.ts";
import type { Bus } from "../../bus/bus.ts";
import { JoinError } from "../../bus/sessions.ts";
import { withinTime, type Timer } from "../../net/clock.ts";
import type { Connections } from "../connections.ts";
import type { Device } from "../device.ts";
import { MAX_DEVICES, type DeviceList } from "./device-list.ts";

const CHECK_INTERVAL_MS = 5_000;
/** A long list is checked less often, as pings are all that an idle controller does. With the timeout, under 15 s. */
const LONG_LIST = { devices: 100, checkIntervalMs: 8_000 };
/** It is also checked in parts, as 200 pings at once hold up every client for a tenth of a second. */
const PARTS = { count: 8, gapMs: 50 };
/** Generous, because a small device answers nothing while it computes a key. */
const CHECK_TIMEOUT_MS = 6_000;
/** After this long out of reach, a device's announcement is fetched anew when it returns. */
export const RETURN_WATCH_MS = 180_000;

/** Pings devices, to keep their `online` true to the facts. */
export class Presence {
  /** A device that was online has not answered. */
  readonly lost = new Emitter<Device>();
  /** A device that was given to `watchForReturn` has answered. */
  readonly returned = new Emitter<Device>();
  /** Devices that are no longer listed under their bus names, with the time until which they are pinged. */
  readonly #watched = new Map<Device, number>();
  /** The pings that are under way, by bus name and timeout. */
  readonly #pings = new Map<string, Promise<boolean>>();
  #timer: Timer;
  #nextPart: Timer | undefined;

  constructor(
    private readonly bus: Bus,
    private readonly devices: DeviceList,
    private readonly connections: Connections,
  ) {
    connections.unanswered.on((device) => this.check(device));
    this.#timer = this.#scheduleCheck();
  }

  /** Offline devices too: one that was only out of reach comes back without announcing. */
  checkAll(): void {
    for (const device of this.devices.all) this.check(device);
    this.#checkWatched();
  }

  check(device: Device): void {
    void this.checkNow(device);
  }

  /** Resolves when its `online` is up to date. */
  checkNow(device: Device, timeoutMs = CHECK_TIMEOUT_MS): Promise<void> {
    return this.#update(device, () => this.#ping(device, timeoutMs));
  }

  /**
   * Asks the application itself, through a session. The router of a thin device goes on answering pings for it
   * for up to a minute after it has lost power. Only silence counts against it.
   */
  checkThroughSession(device: Device): Promise<void> {
    return this.#update(device, async () => {
      const asking = this.#pingThroughSession(device, CHECK_TIMEOUT_MS).catch(() => "refused");
      const result = await withinTime(this.bus.clock, CHECK_TIMEOUT_MS, asking);
      return result !== undefined && result !== "timeout";
    });
  }

  /** Keeps pinging the device's present bus name for a while, even if the list forgets that name. */
  watchForReturn(device: Device): void {
    if (!this.devices.isHeard(device)) return;
    setBounded(this.#watched, { ...device }, this.bus.clock.now() + RETURN_WATCH_MS, MAX_DEVICES);
  }

  close(): void {
    this.#timer.cancel();
    this.#nextPart?.cancel();
    this.#watched.clear();
  }

  #scheduleCheck(): Timer {
    const isLong = this.devices.all.length > LONG_LIST.devices;
    return this.bus.clock.after(isLong ? LONG_LIST.checkIntervalMs : CHECK_INTERVAL_MS, () => {
      this.#timer = this.#scheduleCheck();
      const { all } = this.devices;
      this.#checkInParts(all, isLong ? Math.ceil(all.length / PARTS.count) : all.length);
      this.#checkWatched();
    });
  }

  #checkInParts(devices: readonly Device[], size: number): void {
    for (const device of devices.slice(0, size)) this.check(device);
    if (devices.length <= size) return;
    this.#nextPart = this.bus.clock.after(PARTS.gapMs, () => this.#checkInParts(devices.slice(size), size));
  }

  #checkWatched(): void {
    for (const [device, until] of this.#watched) {
      if (this.bus.clock.now() > until) this.#watched.delete(device);
      else void this.#checkForReturn(device);
    }
  }

  async #checkForReturn(device: Device): Promise<void> {
    const isAlive = await this.#ping(device, CHECK_TIMEOUT_MS);
    if (isAlive && this.#watched.delete(device)) this.returned.emit(device);
  }

  async #update(device: Device, isAlive: () => Promise<boolean>): Promise<void> {
    if (!this.devices.isHeard(device)) return;
    const heard = this.devices.lastHeardOf(device);
    const online = await isAlive();
    // An announcement that came meanwhile is the newer truth.
    if (!this.devices.isHeard(device) || this.devices.lastHeardOf(device) !== heard) return;
    const isLost = device.online && !online;
    this.devices.setOnline(device, online);
    if (isLost) this.lost.emit(device);
  }

  #ping(device: Device, timeoutMs: number): Promise<boolean> {
    const key = `${device.announcement.busName} ${timeoutMs}`;
    return getOrCreate(this.#pings, key, () =>
      this.#sendPing(device, timeoutMs)
        .catch(() => false)
        .finally(() => this.#pings.delete(key)),
    );
  }

  async #sendPing(device: Device, timeoutMs: number): Promise<boolean> {
    const result = await this.bus.ping(device.announcement.busName, timeoutMs);
    if (result !== "routerTooOld") return result === "alive";
    // Routers without mDNS can be pinged only through a session.
    const asking = this.#pingThroughSession(device, timeoutMs);
    const answered = asking.then((each) => each === "alive", isRefusalByApplication);
    return (await withinTime(this.bus.clock, timeoutMs, answered)) ?? false;
  }

  #pingThroughSession(device: Device, timeoutMs: number): ReturnType<Bus["ping"]> {
    const { busName } = device.announcement;
    return this.connections.share(device, ({ bus }) => bus.ping(busName, timeoutMs));
  }
}

/** A refusal is a sign of life, but "no such session" comes from a router, also after its application has gone. */
const isRefusalByApplication = (error: unknown): boolean =>
  error instanceof JoinError && error.code === "refused" && error.reply !== "noSession";
