import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../../base/collections.ts";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import { JsonFile } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import { deviceName, storedIdOf, type Device } from "../device.ts";
import type { DeviceList } from "../devices/device-list.ts";
import * as edits from "./arrangement.ts";
import type { Before, StoredDevice, StoredHome } from "./arrangement.ts";

/** A room of the house. It has nothing to do with which speakers play together. */
export interface HomeRoom {
  /** It stays the same when the room is renamed. */
  readonly id: string;
  readonly name: string;
  /** The ids of its devices, in the person's order. */
  readonly devices: readonly string[];
}

/** It names only devices that are listed. One that is not keeps its place for when it is. */
export interface HomeLayout {
  readonly rooms: readonly HomeRoom[];
  /** The ids of devices, in the person's order. */
  readonly favourites: readonly string[];
}

const toStored = (device: Device): StoredDevice => ({
  id: device.id,
  device: storedIdOf(device),
  name: deviceName(device),
});

/** The rooms and favourites that the person has arranged. A room is given by its id or its name. */
export class Home {
  /** `layout` may now be another. */
  readonly changed = new Emitter();
  #stored = edits.EMPTY_HOME;
  #layout: HomeLayout | undefined;
  #file: JsonFile<StoredHome> | undefined;
  /** The devices that were listed when the layout was last worked out. */
  #considered = new Set<string>();

  constructor(private readonly devices: DeviceList) {
    devices.changed.on(({ id }) => this.#considered.has(id) || this.#noteChange());
    devices.forgotten.on(() => this.#noteChange());
  }

  /** Without this nothing is stored. */
  async keepIn(dataDir: string, warn: Warn): Promise<void> {
    this.#file = new JsonFile({ path: join(dataDir, "home.json"), schema: edits.homeFile, warn });
    await this.reload();
  }

  /** Takes up what another process has stored. */
  async reload(): Promise<void> {
    const stored = await this.#file?.read();
    if (!stored || isDeepStrictEqual(stored, this.#stored)) return;
    this.#stored = stored;
    this.#noteChange();
  }

  get layout(): HomeLayout {
    this.#layout ??= this.#describe();
    return this.#layout;
  }

  /** Resolves to the room's id. */
  async addRoom(name: string): Promise<string> {
    const id = edits.newRoomId();
    await this.#edit((home) => edits.addRoom(home, id, name));
    return id;
  }

  renameRoom(room: string, name: string): Promise<void> {
    return this.#edit((home) => edits.renameRoom(home, room, name));
  }

  deleteRoom(room: string): Promise<void> {
    return this.#edit((home) => edits.deleteRoom(home, room));
  }

  moveRoom(room: string, before: string | null): Promise<void> {
    return this.#edit((home) => edits.moveRoom(home, room, before));
  }

  place(id: string, room: string | null, before?: Before): Promise<void> {
    return this.#edit((home) => edits.place(home, this.#placeable(id), room, before));
  }

  addFavourite(id: string, before?: Before): Promise<void> {
    return this.#edit((home) => edits.addFavourite(home, this.#placeable(id), before));
  }

  removeFavourite(id: string): Promise<void> {
    return this.#edit((home) => edits.removeFavourite(home, this.#placeable(id)));
  }

  /** For a device that may have left the list already. Its twins stay. */
  async forget(device: Device): Promise<void> {
    const isIt = (each: StoredDevice): boolean =>
      each.id === device.id ||
      (!this.devices.has(each.id) && each.device === storedIdOf(device) && each.name === deviceName(device));
    await this.reload();
    if (!edits.devicesIn(this.#stored).some(isIt)) return;
    await this.#store((home) => edits.mapLists(home, (list) => list.filter((each) => !isIt(each))));
  }

  #placeable(id: string): StoredDevice {
    const device = this.devices.get(id);
    if (device.source.kind !== "bare") return toStored(device);
    const message = `${deviceName(device)} is only an advertised name, so it cannot be on the home screen.`;
    throw new JoyneryError("invalid-value", message);
  }

  #edit(edit: (home: StoredHome) => StoredHome): Promise<void> {
    return this.#store((home) => edit(this.#upToDate(home)));
  }

  async #store(change: (home: StoredHome) => StoredHome): Promise<void> {
    // If the file has been lost or set aside, what is on the screen is the best copy.
    const changeStored = (stored?: StoredHome): StoredHome => change(stored ?? this.#stored);
    this.#stored = this.#file ? await this.#file.update(changeStored) : changeStored();
    this.#noteChange();
  }

  /** Gives each device its present id and name. One whose id is not listed may be a twin that is in no list yet. */
  #upToDate(home: StoredHome): StoredHome {
    const all = edits.devicesIn(home);
    const taken = new Set(all.map(({ id }) => id));
    const free = this.devices.listed.filter(({ id, source }) => !taken.has(id) && source.kind !== "bare");
    const twins = groupBy(free, (device) => storedIdOf(device));
    const found = new Map<string, Device>();
    for (const { id, device: storedId, name } of all) {
      if (found.has(id)) continue;
      const isHeir = (each: Device): boolean => !taken.has(each.id) && deviceName(each) === name;
      const device = this.devices.has(id) ? this.devices.get(id) : twins.get(storedId)?.find(isHeir);
      if (!device) continue;
      found.set(id, device);
      taken.add(device.id);
    }
    const refresh = (stored: StoredDevice): StoredDevice => {
      const device = found.get(stored.id);
      return device ? toStored(device) : stored;
    };
    return edits.mapLists(home, (list) => list.map(refresh));
  }

  #describe(): HomeLayout {
    this.#considered = new Set(this.devices.listed.map(({ id }) => id));
    const { rooms, favourites } = this.#upToDate(this.#stored);
    const listedIn = (list: readonly StoredDevice[]): string[] =>
      list.map(({ id }) => id).filter((id) => this.devices.has(id));
    return {
      rooms: rooms.map(({ id, name, devices }) => ({ id, name, devices: listedIn(devices) })),
      favourites: listedIn(favourites),
    };
  }

  #noteChange(): void {
    this.#layout = undefined;
    this.changed.emit();
  }
}
