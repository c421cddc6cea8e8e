import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { getOrCreate } from "../../base/collections.ts";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import { JsonFile } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import type { DeviceList } from "../devices/device-list.ts";
import { deviceName, storedId, storedIdOf, isSameName, type Device } from "../device.ts";

const MAX_GROUPS = 100;
const MAX_NAME_LENGTH = 64;

/** `id` tells twins apart. The first release reads past it, and leaves it out when it writes. */
const storedSpeaker = z.object({ device: storedId, name: z.string(), id: z.string().optional() });
export const groupsFile = z.object({
  version: z.literal(1),
  groups: z.array(
    z.object({
      name: z.string().min(1),
      speakers: z.array(storedSpeaker),
    }),
  ),
});
type Stored = z.infer<typeof groupsFile>["groups"];

export interface SavedGroup {
  readonly name: string;
  /** `id` is given if the device has been heard since the start. */
  readonly speakers: readonly { readonly name: string; readonly id: string | undefined }[];
}

/** Sets of speakers that the person has named. A speaker stays in its groups when it is renamed. */
export class Groups {
  readonly changed = new Emitter();
  #groups: Stored = [];
  #file: JsonFile<z.infer<typeof groupsFile>> | undefined;

  constructor(private readonly devices: DeviceList) {}

  /** Without this they are not stored. */
  async keepIn(dataDir: string, warn: Warn): Promise<void> {
    this.#file = new JsonFile({ path: join(dataDir, "groups.json"), schema: groupsFile, warn });
    this.#groups = (await this.#file.read())?.groups ?? [];
  }

  /** A command that worked alone may have changed the file. If it cannot be read, the groups stay as they were. */
  async reload(): Promise<void> {
    const stored = await this.#file?.read().catch(() => undefined);
    if (!stored || isDeepStrictEqual(stored.groups, this.#groups)) return;
    this.#groups = stored.groups;
    this.changed.emit();
  }

  get all(): SavedGroup[] {
    if (this.#groups.length === 0) return [];
    const byStoredId = new Map<string, Device[]>();
    for (const device of this.devices.all) getOrCreate(byStoredId, storedIdOf(device), () => []).push(device);
    return this.#groups.map(({ name, speakers }) => {
      const taken = new Set(speakers.map(({ id }) => id));
      return {
        name,
        speakers: speakers.map((speaker) => {
          const twins = byStoredId.get(speaker.device) ?? [];
          const device = this.#deviceFor(
            speaker,
            twins.filter((each) => !taken.has(each.id)),
          );
          if (device) taken.add(device.id);
          return { name: device ? deviceName(device) : speaker.name, id: device?.id };
        }),
      };
    });
  }

  find(name: string): SavedGroup | undefined {
    return this.all.find((group) => isSameName(group.name, name));
  }

  require(name: string): void {
    if (!this.find(name)) throw new JoyneryError("invalid-value", `There is no group "${name}".`);
  }

  /** Replaces a group of that name. */
  async save(given: string, deviceIds: readonly string[]): Promise<void> {
    const name = given.trim();
    if (name === "" || name.length > MAX_NAME_LENGTH || deviceIds.length === 0) {
      throw new JoyneryError(
        "invalid-value",
        `A group needs a speaker, and a name of up to ${MAX_NAME_LENGTH} characters.`,
      );
    }
    if (this.#groups.length >= MAX_GROUPS && !this.find(name)) {
      throw new JoyneryError("too-large", `There can be ${MAX_GROUPS} groups. Delete one first.`);
    }
    const devices = [...new Set(deviceIds)].map((id) => this.devices.get(id));
    await this.#replace(name, [
      {
        name,
        speakers: devices.map((device) => ({
          device: storedIdOf(device),
          name: deviceName(device),
          id: device.id,
        })),
      },
    ]);
  }

  async delete(name: string): Promise<void> {
    await this.reload();
    this.require(name);
    await this.#replace(name, []);
  }

  /** Without a listed id to go by, it is one of those with the stored id, by preference the one with the name. */
  #deviceFor({ id, name }: z.infer<typeof storedSpeaker>, twins: readonly Device[]): Device | undefined {
    if (id === undefined || !this.devices.has(id)) {
      return twins.find((device) => deviceName(device) === name) ?? twins[0];
    }
    const device = this.devices.get(id);
    return this.devices.isHeard(device) ? device : undefined;
  }

  async #replace(name: string, replacement: Stored): Promise<void> {
    const change = (groups: Stored): Stored => [
      ...groups.filter((group) => !isSameName(group.name, name)),
      ...replacement,
    ];
    const written = await this.#file?.update((stored) => ({
      version: 1,
      groups: change(stored?.groups ?? []),
    }));
    this.#groups = written?.groups ?? change(this.#groups);
    this.changed.emit();
  }
}
