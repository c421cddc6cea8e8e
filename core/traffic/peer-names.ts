import { setBounded } from "../base/collections.ts";
import type { Controller } from "../controller/controller.ts";
import { deviceName, type Device } from "../controller/device.ts";
import { isUniqueName, shortGuid, shortGuidOf } from "../wire/names.ts";

const MAX_NAMES = 2_048;

/** Device names by bus name, and by the short GUID of their router. They outlast a device's restart. */
export class PeerNames {
  readonly #names = new Map<string, string>();
  /** The one device behind each router. Undefined where there are several. */
  readonly #owners = new Map<string, string | undefined>();
  #all: Record<string, string> | undefined;

  constructor({ devices, router }: Pick<Controller, "devices" | "router">) {
    // Thin devices that attach to our own router bear its GUID.
    const ownRouter = shortGuid(router.guid);
    const learn = (device: Device): void => {
      const { busName } = device.announcement;
      const name = deviceName(device);
      if (!busName || this.#names.get(busName) === name) return;
      this.#all = undefined;
      setBounded(this.#names, busName, name, MAX_NAMES);
      if (!isUniqueName(busName)) return;

      const guid = shortGuidOf(busName);
      const isAlone = guid !== ownRouter && (!this.#owners.has(guid) || this.#owners.get(guid) === device.id);
      setBounded(this.#owners, guid, isAlone ? device.id : undefined, MAX_NAMES);
      if (isAlone) setBounded(this.#names, guid, name, MAX_NAMES);
      else this.#names.delete(guid);
    };
    devices.listed.forEach(learn);
    devices.changed.on(learn);
  }

  /** The same object until a name changes. */
  get all(): Readonly<Record<string, string>> {
    this.#all ??= Object.fromEntries(this.#names);
    return this.#all;
  }

  /** The name behind the first of them that has one. */
  of(aliases: readonly string[]): string | undefined {
    return aliases.map((alias) => this.#names.get(alias)).find(Boolean);
  }
}
