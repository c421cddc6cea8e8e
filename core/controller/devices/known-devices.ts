import { join } from "node:path";
import * as z from "zod";
import { JsonFile } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import { Tally } from "../../base/tally.ts";
import { every, type Clock, type Timer } from "../../net/clock.ts";
import { fieldText } from "../../services/about/announcements.ts";
import { APPLIANCE_KINDS, kindField, partsOf } from "../../services/appliance/kinds.ts";
import { variant } from "../../wire/values.ts";
import {
  announcementOf,
  hasIds,
  storedId,
  storedIdOf,
  type Device,
  type RememberedSource,
} from "../device.ts";
import { chooseId, isIdOf, plainIdOf } from "./device-ids.ts";
import type { DeviceList } from "./device-list.ts";

/** Devices answer a search in a rush, and the file is written once for all of them. */
const SAVE_DELAY_MS = 2_000;
/** Keeps the times nearly right if Joynery is killed. */
const SAVE_INTERVAL_MS = 600_000;
const MAX_KNOWN = 1024;
const MAX_ENTRY_LENGTH = 32_768;
const KEPT_FIELDS = ["AppId", "DeviceId", "DeviceName", "AppName", "Manufacturer", "ModelNumber"];

const entry = z.object({
  device: storedId,
  // These three tell twins apart. The first release reads past them, and leaves them out when it writes.
  id: z.string().optional(),
  busName: z.string().optional(),
  addresses: z.array(z.string()).optional(),
  lastSeen: z.iso.datetime(),
  about: z.record(z.string(), z.string()),
  objects: z.record(z.string(), z.array(z.string())),
  // Of a standard appliance. A kind that a later release has added is no reason to refuse the file.
  parts: z.array(z.object({ kind: z.enum(APPLIANCE_KINDS).catch("other"), path: z.string() })).optional(),
});
export const devicesFile = z.object({ version: z.literal(1), devices: z.array(entry) });
type DevicesFile = z.infer<typeof devicesFile>;
type Entry = z.infer<typeof entry>;
type EntryKey = Pick<Entry, "device" | "id">;

/** Carries the device list from one start to the next. */
export class KnownDevices {
  #file: JsonFile<DevicesFile> | undefined;
  /** The entry that each device has in the file. One that was found by its name gains an app id later. */
  readonly #storedAs = new WeakMap<Device, EntryKey>();
  readonly #temporary = new WeakSet<Device>();
  /** Devices that have an entry, and have left the list since the last save. */
  readonly #unlisted = new Set<Device>();
  #soon: Timer | undefined;
  #regularly: Timer | undefined;

  constructor(
    private readonly devices: DeviceList,
    private readonly clock: Clock,
  ) {}

  /** Without this nothing is stored. */
  async keepIn(dataDir: string, warn: Warn): Promise<void> {
    const file = new JsonFile({ path: join(dataDir, "devices.json"), schema: devicesFile, warn });
    this.#load((await file.read())?.devices ?? []);
    this.#file = file;
    this.#regularly = every(this.clock, SAVE_INTERVAL_MS, () => void this.#save());
    this.devices.changed.on(({ source }) => {
      if (source.kind !== "bare") this.#saveSoon();
    });
    this.devices.forgotten.on((device) => {
      if (this.#storedAs.has(device)) this.#unlisted.add(device);
    });
  }

  /** For a device that will not be back, such as the preview of a panel file. It is not stored. */
  markTemporary(device: Device): void {
    this.#temporary.add(device);
    this.#saveSoon();
  }

  /** For a device that has just left the list. Its twins stay. */
  forget(device: Device): Promise<void> {
    return this.#save(device);
  }

  /** Writes now what would be written soon. */
  save(): Promise<void> {
    return this.#save();
  }

  async close(): Promise<void> {
    this.#regularly?.cancel();
    const saving = this.#save();
    this.#file = undefined;
    await saving;
  }

  #load(entries: readonly Entry[]): void {
    const remember = (id: string, stored: Entry): void => {
      const device = this.devices.remember(id, sourceOf(stored), Date.parse(stored.lastSeen));
      this.#storedAs.set(device, stored);
    };
    const withoutId: Entry[] = [];
    const counts = new Tally<string>();
    for (const stored of entries) {
      const { id } = stored;
      counts.add(stored.device, 1);
      if (id && !this.devices.has(id) && isIdOf(announcementOf(sourceOf(stored)), id)) remember(id, stored);
      else withoutId.push(stored);
    }
    for (const stored of withoutId) {
      const announcement = announcementOf(sourceOf(stored));
      // Nothing says which of these twins had the plain id, and it must not pass to another.
      const withheld = counts.of(stored.device) > 1 ? plainIdOf(announcement) : undefined;
      const isTaken = (id: string): boolean => id === withheld || this.devices.has(id);
      remember(chooseId(announcement, stored.addresses?.[0], isTaken), stored);
    }
  }

  #saveSoon(): void {
    if (this.#file) this.#soon ??= this.clock.after(SAVE_DELAY_MS, () => void this.#save());
  }

  /** Writes the devices that were heard, and their twins. Of the others, another process may know better. */
  async #save(forgotten?: Device): Promise<void> {
    this.#soon?.cancel();
    this.#soon = undefined;
    if (!this.#file) return;
    const changed = [...this.devices.all, ...(forgotten ? [forgotten] : [])];
    const storedIds = new Set(changed.map((device) => storedIdOf(device)));
    const replaced = [...this.devices.listed, ...this.#unlisted].filter((device) =>
      storedIds.has(storedIdOf(device)),
    );
    this.#unlisted.clear();
    const isKept = (device: Device): boolean =>
      this.devices.has(device.id) &&
      this.devices.get(device.id) === device &&
      hasIds(device.announcement) &&
      !this.#temporary.has(device);
    const kept = replaced.filter(isKept);
    const keys = [...kept.map(keyOf), ...replaced.flatMap((device) => this.#storedAs.get(device) ?? [])];
    if (keys.length === 0) return;
    for (const device of kept) this.#storedAs.set(device, keyOf(device));

    const ours = kept.map(entryOf).filter((each) => JSON.stringify(each).length <= MAX_ENTRY_LENGTH);
    const merge = (stored: DevicesFile | undefined): DevicesFile => {
      const entries = [...ours, ...otherThan(keys, stored?.devices ?? [])];
      entries.sort((a, b) => Date.parse(b.lastSeen) - Date.parse(a.lastSeen));
      return { version: 1, devices: entries.slice(0, MAX_KNOWN) };
    };
    await (forgotten ? this.#file.update(merge) : this.#file.updateOrWarn(merge));
  }
}

const keyOf = (device: Device): EntryKey => ({ device: storedIdOf(device), id: device.id });

/** An entry with an id of its own stays, even if it is a twin that only another process has seen. */
function otherThan(keys: readonly EntryKey[], entries: readonly Entry[]): Entry[] {
  const ids = new Set(keys.map(({ id }) => id));
  const storedIds = new Set(keys.map(({ device }) => device));
  return entries.filter(({ id, device }) => (id === undefined ? !storedIds.has(device) : !ids.has(id)));
}

function entryOf(device: Device): Entry {
  const { source, announcement } = device;
  const { fields, objects } = announcement;
  const parts = partsOf(announcement);
  return {
    ...keyOf(device),
    busName: source.kind === "remembered" ? source.lastBusName : announcement.busName,
    addresses: source.kind === "bare" ? undefined : source.addresses?.slice(),
    lastSeen: new Date(device.lastSeen).toISOString(),
    about: Object.fromEntries(KEPT_FIELDS.map((key) => [key, fieldText(fields, key)])),
    objects: Object.fromEntries([...objects].map(([path, interfaces]) => [path, [...interfaces]])),
    parts: parts.length > 0 ? parts : undefined,
  };
}

function sourceOf({ about, objects, parts, busName, addresses }: Entry): RememberedSource {
  const texts = Object.entries(about).map(([key, text]) => [key, variant("s", text)] as const);
  return {
    kind: "remembered",
    objects: new Map(Object.entries(objects)),
    fields: new Map([...texts, ...Object.entries(parts ? kindField(parts) : {})]),
    lastBusName: busName,
    addresses,
  };
}
