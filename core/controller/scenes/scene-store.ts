import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import { JsonFile } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import { deviceName, isSameName, storedId, storedIdOf, type Device } from "../device.ts";
import type { DeviceList } from "../devices/device-list.ts";
import type { Scene, SceneSetting } from "./scene.ts";

export const ALL_LIGHTS_OFF = "All lights off";
const MAX_SCENES = 100;
const MAX_NAME_LENGTH = 64;

const storedSetting = z.object({
  key: z.string(),
  kind: z.enum(["light", "speaker", "appliance"]),
  label: z.string(),
  value: z.union([z.boolean(), z.number(), z.string()]),
  text: z.string(),
  scale: z.number().optional(),
  offset: z.number().optional(),
});
/** `id` tells twins apart. */
const storedDevice = z.object({
  device: storedId,
  id: z.string(),
  name: z.string(),
  settings: z.array(storedSetting),
});
const storedScene = z.object({ name: z.string().min(1), devices: z.array(storedDevice) });
export const scenesFile = z.object({ version: z.literal(1), scenes: z.array(storedScene) });
export type StoredDevice = z.infer<typeof storedDevice>;
export type StoredScene = z.infer<typeof storedScene>;

export interface PutOptions {
  /** The scene whose place it takes. */
  readonly edits?: string;
  /** Whether it may replace another scene of its name. True unless given. */
  readonly overwrites?: boolean;
}

export function storedDeviceOf(device: Device, settings: readonly SceneSetting[]): StoredDevice {
  return { device: storedIdOf(device), id: device.id, name: deviceName(device), settings: [...settings] };
}

export function checkedSceneName(given: string): string {
  const name = given.trim();
  if (name === "" || name.length > MAX_NAME_LENGTH) {
    throw new JoyneryError("invalid-value", `A scene needs a name of up to ${MAX_NAME_LENGTH} characters.`);
  }
  if (isSameName(name, ALL_LIGHTS_OFF)) {
    throw new JoyneryError("invalid-value", `"${ALL_LIGHTS_OFF}" is built in. Choose another name.`);
  }
  return name;
}

function sceneNamed(scenes: readonly StoredScene[], name: string): StoredScene {
  const scene = scenes.find((each) => isSameName(each.name, name));
  if (scene) return scene;
  const message = isSameName(name, ALL_LIGHTS_OFF)
    ? `"${ALL_LIGHTS_OFF}" is built in, and cannot be changed.`
    : `There is no scene "${name}".`;
  throw new JoyneryError("invalid-value", message);
}

/** A scene keeps its place in the list when it is replaced. */
function withScene(scenes: StoredScene[], scene: StoredScene, options: PutOptions): StoredScene[] {
  const { edits, overwrites = true } = options;
  const edited = edits === undefined ? undefined : sceneNamed(scenes, edits);
  const namesake = scenes.find((each) => each !== edited && isSameName(each.name, scene.name));
  if (namesake && (edited || !overwrites)) {
    throw new JoyneryError(
      "invalid-value",
      `There is already a scene "${namesake.name}". Choose another name.`,
    );
  }
  const replaced = edited ?? namesake;
  if (replaced) return scenes.map((each) => (each === replaced ? scene : each));
  if (scenes.length >= MAX_SCENES) {
    throw new JoyneryError("too-large", `There can be ${MAX_SCENES} scenes. Delete one first.`);
  }
  return [...scenes, scene];
}

/** The saved scenes. A device stays in them when it restarts or is renamed. */
export class SceneStore {
  readonly changed = new Emitter();
  #scenes: StoredScene[] = [];
  #file: JsonFile<z.infer<typeof scenesFile>> | undefined;

  constructor(private readonly devices: DeviceList) {}

  /** Without this they are not stored. */
  async keepIn(dataDir: string, warn: Warn): Promise<void> {
    this.#file = new JsonFile({ path: join(dataDir, "scenes.json"), schema: scenesFile, warn });
    this.#scenes = (await this.#file.read())?.scenes ?? [];
  }

  /** A command that worked alone may have changed the file. If it cannot be read, the scenes stay as they were. */
  async reload(): Promise<void> {
    const stored = await this.#file?.read().catch(() => undefined);
    if (!stored || isDeepStrictEqual(stored.scenes, this.#scenes)) return;
    this.#scenes = stored.scenes;
    this.changed.emit();
  }

  get all(): Scene[] {
    return this.#scenes.map((scene) => this.describe(scene));
  }

  get(name: string): StoredScene {
    return sceneNamed(this.#scenes, name);
  }

  describe(scene: StoredScene): Scene {
    const devices = scene.devices.map((stored) => {
      const device = this.deviceFor(stored, scene);
      const { settings } = stored;
      return { id: device?.id ?? stored.id, name: device ? deviceName(device) : stored.name, settings };
    });
    return { name: scene.name, devices };
  }

  /**
   * A twin's id may differ once the device list has been lost. It is then known only by its name, as a scene must
   * not set the wrong twin.
   */
  deviceFor(stored: StoredDevice, scene: StoredScene): Device | undefined {
    if (this.devices.has(stored.id)) return this.devices.get(stored.id);
    const [match, ...others] = this.devices.all.filter(
      (device) =>
        storedIdOf(device) === stored.device &&
        deviceName(device) === stored.name &&
        !scene.devices.some(({ id }) => id === device.id),
    );
    return others.length === 0 ? match : undefined;
  }

  put(scene: StoredScene, options: PutOptions = {}): Promise<void> {
    return this.#update((scenes) => withScene(scenes, scene, options));
  }

  async rename(name: string, to: string): Promise<void> {
    const newName = checkedSceneName(to);
    await this.#update((scenes) =>
      withScene(scenes, { ...sceneNamed(scenes, name), name: newName }, { edits: name }),
    );
  }

  delete(name: string): Promise<void> {
    return this.#update((scenes) => {
      const doomed = sceneNamed(scenes, name);
      return scenes.filter((scene) => scene !== doomed);
    });
  }

  /** A scene that has no other device goes too. */
  async forget(device: Device): Promise<void> {
    await this.reload();
    const isOther = ({ id }: StoredDevice): boolean => id !== device.id;
    if (this.#scenes.every(({ devices }) => devices.every(isOther))) return;
    await this.#update((scenes) =>
      scenes
        .map((scene) => ({ ...scene, devices: scene.devices.filter(isOther) }))
        .filter(({ devices }) => devices.length > 0),
    );
  }

  async #update(change: (scenes: StoredScene[]) => StoredScene[]): Promise<void> {
    if (this.#file) {
      const written = await this.#file.update((stored) => ({
        version: 1,
        scenes: change(stored?.scenes ?? []),
      }));
      this.#scenes = written.scenes;
    } else {
      this.#scenes = change(this.#scenes);
    }
    this.changed.emit();
  }
}
