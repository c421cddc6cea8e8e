import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { coalesce } from "../../base/coalesce.ts";
import { setBounded } from "../../base/collections.ts";
import { Emitter, type Unsubscribe } from "../../base/emitter.ts";
import { JsonFile } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import type { Clock } from "../../net/clock.ts";
import { fieldText } from "../../services/about/announcements.ts";
import type { Connections, DeviceConnection } from "../connections.ts";
import { deviceName, type Device } from "../device.ts";
import type { DeviceList } from "../devices/device-list.ts";
import { chooseLanguage, readAboutData } from "../fields.ts";

/** Each takes a session with its device. */
const MAX_READING = 3;
const MAX_LANGUAGES = 32;
const MAX_NAME_LENGTH = 256;
const MAX_DEVICES = 1024;
/** Another controller may have renamed it in a language that it does not announce. */
const FRESH_MS = 3_600_000;
const RETRY_MS = 60_000;

const otherName = z.object({ name: z.string(), language: z.string() });
const namesFile = z.object({
  version: z.literal(1),
  devices: z.array(z.object({ id: z.string(), names: z.array(otherName) })),
});
type NamesFile = z.infer<typeof namesFile>;

/** What a device, or its app, is called in a language other than its default one. */
export type OtherName = Readonly<z.infer<typeof otherName>>;

interface Attempt {
  /** A restart or a new name makes it due again. */
  readonly busName: string;
  readonly name: string;
  dueAt: number;
}

/** Devices' names in the languages that they do not announce. Devices are asked only while someone searches. */
export class OtherNames {
  /** `of` or `isReading` may now give something else. */
  readonly changed = new Emitter();
  readonly #names = new Map<string, readonly OtherName[]>();
  readonly #attempts = new WeakMap<Device, Attempt>();
  readonly #reading = new Set<Device>();
  /** The ids whose names are not yet stored as they are now. */
  readonly #unsaved = new Set<string>();
  readonly #save = coalesce(() => this.#write());
  #saving: Promise<void> | undefined;
  #file: JsonFile<NamesFile> | undefined;
  #searchers = 0;
  #isClosed = false;

  constructor(
    private readonly devices: DeviceList,
    private readonly connections: Connections,
    private readonly clock: Clock,
  ) {
    devices.changed.on((device) => this.#readIfDue(device));
  }

  /** Without this nothing is stored. */
  async keepIn(dataDir: string, warn: Warn): Promise<void> {
    this.#file = new JsonFile({ path: join(dataDir, "names.json"), schema: namesFile, warn });
    for (const { id, names } of (await this.#file.read())?.devices ?? []) this.#names.set(id, names);
  }

  get isReading(): boolean {
    return this.#reading.size > 0;
  }

  /** The last that are known, also of a device that is offline. */
  of({ id }: Device): readonly OtherName[] | undefined {
    return this.#names.get(id);
  }

  /** Devices are asked until the returned function is called. */
  hold(): Unsubscribe {
    this.#searchers++;
    this.#readDue();
    return () => void this.#searchers--;
  }

  /** For when its settings have been changed. */
  expire(device: Device): void {
    this.#attempts.delete(device);
    this.#readIfDue(device);
  }

  async forget({ id }: Device): Promise<void> {
    if (!this.#names.delete(id)) return;
    this.#unsaved.add(id);
    await this.#save();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#saving;
    this.#file = undefined;
  }

  #readDue(): void {
    for (const device of this.devices.all) this.#readIfDue(device);
  }

  #readIfDue(device: Device): void {
    if (this.#searchers === 0 || this.#isClosed) return;
    if (this.#reading.size >= MAX_READING || this.#reading.has(device)) return;
    if (device.online && device.source.kind !== "bare" && this.#isDue(device)) void this.#read(device);
  }

  #isDue(device: Device): boolean {
    const last = this.#attempts.get(device);
    if (!last || this.clock.now() >= last.dueAt) return true;
    return last.busName !== device.announcement.busName || last.name !== deviceName(device);
  }

  async #read(device: Device): Promise<void> {
    const attempt = { busName: device.announcement.busName, name: deviceName(device), dueAt: Infinity };
    this.#attempts.set(device, attempt);
    this.#reading.add(device);
    // A device that fails is still found by the name that it announces.
    const names = await this.connections.use(device.id, readNames).catch(() => undefined);
    attempt.dueAt = this.clock.now() + (names ? FRESH_MS : RETRY_MS);
    if (names && this.devices.isHeard(device)) this.#keep(device.id, names);
    this.#reading.delete(device);
    this.#readDue();
    this.changed.emit();
  }

  #keep(id: string, names: readonly OtherName[]): void {
    if (isDeepStrictEqual(names, this.#names.get(id) ?? [])) return;
    setBounded(this.#names, id, names, MAX_DEVICES);
    this.#unsaved.add(id);
    this.#saving = this.#save();
  }

  /** Of the devices that have not changed here, another process may know better. */
  async #write(): Promise<void> {
    const ids = new Set(this.#unsaved);
    this.#unsaved.clear();
    const ours = [...ids].map((id) => ({ id, names: [...(this.#names.get(id) ?? [])] }));
    await this.#file?.updateOrWarn((stored) => {
      const others = stored?.devices.filter(({ id }) => !ids.has(id)) ?? [];
      const devices = [...others, ...ours.filter(({ names }) => names.length > 0)];
      return { version: 1, devices: devices.slice(-MAX_DEVICES) };
    });
  }
}

/** One language after another, as a thin device buffers little. */
async function readNames(connection: DeviceConnection): Promise<OtherName[]> {
  const { language: announced, languages } = await chooseLanguage(connection, undefined);
  const others = [...new Set(languages)].filter((language) => language !== announced);
  const names: OtherName[] = [];
  for (const language of others.slice(0, MAX_LANGUAGES)) {
    const fields = await readAboutData(connection, language);
    for (const key of ["DeviceName", "AppName"]) {
      const name = fields && fieldText(fields, key).slice(0, MAX_NAME_LENGTH);
      const isNew = name !== fieldText(connection.device.announcement.fields, key);
      if (name && isNew) names.push({ name, language: language.slice(0, MAX_NAME_LENGTH) });
    }
  }
  return names;
}
