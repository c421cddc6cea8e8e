import { JoyneryError } from "../../base/errors.ts";
import type { DeviceState, StateChange } from "../../drivers/entity.ts";
import { shortList } from "../../drivers/values.ts";
import { cancelled } from "../../net/clock.ts";
import type { DeviceList } from "../devices/device-list.ts";
import type { EntityStore } from "../entities/entity-store.ts";
import {
  checkedSceneName,
  storedDeviceOf,
  type PutOptions,
  type SceneStore,
  type StoredDevice,
  type StoredScene,
} from "./scene-store.ts";
import type { SavedScene, SceneOffer, SceneOfferChange, ScenePick } from "./scene.ts";
import { hasDefaults, offerOf, takeSettings } from "./settings.ts";

/** A device that takes longer is first given as loading. */
const FIRST_OFFERS_MS = 500;

export interface SaveRequest extends PutOptions {
  readonly name: string;
  readonly devices: readonly ScenePick[];
}

/** Makes scenes from what devices show now. It sends them nothing but reads. */
export class SceneSaver {
  constructor(
    private readonly store: SceneStore,
    private readonly devices: DeviceList,
    private readonly entities: EntityStore,
  ) {}

  async offer(id: string): Promise<SceneOffer> {
    return this.#offerIn(await this.entities.read(id));
  }

  /** Of every device that has entities. It starts no handshake that needs the person. */
  watchOffers(listener: (change: SceneOfferChange) => void, signal: AbortSignal): Promise<void> {
    const tell = (change: StateChange): void =>
      listener({ ...change, devices: change.devices.map((state) => this.#offerIn(state)) });
    return this.entities.watch(undefined, tell, signal, { isPassive: true, waitMs: FIRST_OFFERS_MS });
  }

  /** Nothing is saved unless all that was picked could be read. */
  async save(request: SaveRequest, signal: AbortSignal): Promise<SavedScene> {
    const name = checkedSceneName(request.name);
    if (new Set(request.devices.map(({ id }) => id)).size < request.devices.length) {
      throw new JoyneryError("invalid-value", "A device can be in a scene only once.");
    }
    await this.store.reload();
    const edited = request.edits === undefined ? undefined : this.store.get(request.edits);
    const taken = await Promise.all(
      request.devices.map(async (pick) => (pick.keepsValues ? this.#kept(pick, edited) : this.#read(pick))),
    );
    if (signal.aborted) throw cancelled();

    const devices = taken.filter(({ settings }) => settings.length > 0);
    const leftOut = taken.filter(({ settings }) => settings.length === 0).map((each) => each.name);
    if (devices.length === 0) throw nothingToSave(leftOut);
    await this.store.put({ name, devices }, request);
    return { ...this.store.describe({ name, devices }), leftOut };
  }

  #offerIn(state: DeviceState): SceneOffer {
    return offerOf(this.devices.get(state.id), state);
  }

  async #read({ id, keys }: ScenePick): Promise<StoredDevice> {
    const device = this.devices.get(id);
    if (!keys && !hasDefaults(device)) return storedDeviceOf(device, []);
    return storedDeviceOf(device, takeSettings(device, await this.entities.read(id), keys));
  }

  #kept({ id, keys }: ScenePick, edited: StoredScene | undefined): StoredDevice {
    const stored = edited?.devices.find((each) => (this.store.deviceFor(each, edited) ?? each).id === id);
    if (!stored || keys?.some((key) => !stored.settings.some((setting) => setting.key === key))) {
      throw new JoyneryError("invalid-value", "The scene no longer has those values. Open it again.");
    }
    return { ...stored, settings: stored.settings.filter(({ key }) => keys?.includes(key) ?? true) };
  }
}

function nothingToSave(names: readonly string[]): JoyneryError {
  if (names.length === 0) return new JoyneryError("invalid-value", "A scene needs a device.");
  const rule = "A scene takes lights and speakers, and other settings only if they are picked.";
  return new JoyneryError("invalid-value", `There is nothing to save of ${shortList(names)}. ${rule}`);
}
