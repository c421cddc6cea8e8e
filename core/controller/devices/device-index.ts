import { getOrCreate } from "../../base/collections.ts";
import type { Announcement } from "../../services/about/announcements.ts";
import type { Device } from "../device.ts";

/** Finds devices by something in their announcements. A device must be taken out before its announcement changes. */
export class DeviceIndex {
  readonly #devices = new Map<string, Set<Device>>();

  constructor(private readonly keyOf: (announcement: Announcement) => string) {}

  get(key: string): Device[] {
    return [...(this.#devices.get(key) ?? [])];
  }

  add(device: Device): void {
    getOrCreate(this.#devices, this.keyOf(device.announcement), () => new Set()).add(device);
  }

  delete(device: Device): void {
    const key = this.keyOf(device.announcement);
    const devices = this.#devices.get(key);
    if (devices?.delete(device) && devices.size === 0) this.#devices.delete(key);
  }

  clear(): void {
    this.#devices.clear();
  }
}
