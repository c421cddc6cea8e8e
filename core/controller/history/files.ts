// The history's two stored files.
import { join } from "node:path";
import * as z from "zod";
import { JsonFile } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import { NOTIFICATION_TYPES } from "../../services/notification/interfaces.ts";

/** Unix milliseconds, within what a `Date` can hold. */
const time = z.number().min(-8.64e15).max(8.64e15);

const origin = {
  /** The device's id. */
  device: z.string(),
  /** Of the device's router. A full store takes room from the host that has most. */
  host: z.string(),
};

const series = z.object({
  ...origin,
  key: z.string(),
  label: z.string(),
  group: z.string().optional(),
  unit: z.string().optional(),
  scale: z.number().optional(),
  offset: z.number().optional(),
  latest: z.number(),
  latestAt: time,
  // As `SpanList` encodes them.
  hour: z.string(),
  day: z.string(),
  week: z.string(),
});

const logged = { ...origin, number: z.int().positive(), time, source: z.string() };

const entry = z.discriminatedUnion("kind", [
  z.object({
    ...logged,
    kind: z.literal("notification"),
    /** Tells it from all others. */
    key: z.string(),
    type: z.enum(NOTIFICATION_TYPES),
    texts: z.record(z.string(), z.string()),
  }),
  z.object({
    ...logged,
    kind: z.literal("alert"),
    key: z.string(),
    severity: z.enum(["warning", "alarm", "fault"]),
    text: z.string(),
    clearedAt: time.optional(),
    isDismissed: z.boolean().optional(),
  }),
  z.object({
    ...logged,
    kind: z.literal("event"),
    key: z.string(),
    text: z.string(),
    count: z.int().positive(),
    /** Each as JSON, or the start of that. */
    args: z.record(z.string(), z.string()),
  }),
]);

const numbersFile = z.object({ version: z.literal(1), series: z.array(series) });
const logFile = z.object({ version: z.literal(1), entries: z.array(entry) });

export type StoredSeries = z.infer<typeof series>;
export type StoredEntry = z.infer<typeof entry>;
export type StoredAlert = Extract<StoredEntry, { kind: "alert" }>;
export type Origin = Pick<StoredEntry, "device" | "host">;

export class HistoryFiles {
  readonly #numbers: JsonFile<z.infer<typeof numbersFile>>;
  readonly #log: JsonFile<z.infer<typeof logFile>>;

  constructor(dataDir: string, warn: Warn) {
    this.#numbers = new JsonFile({ path: join(dataDir, "number-history.json"), schema: numbersFile, warn });
    this.#log = new JsonFile({ path: join(dataDir, "event-history.json"), schema: logFile, warn });
  }

  async read(): Promise<{ series: StoredSeries[]; entries: StoredEntry[] }> {
    const [numbers, log] = await Promise.all([this.#numbers.read(), this.#log.read()]);
    return { series: numbers?.series ?? [], entries: log?.entries ?? [] };
  }

  async writeNumbers(series: StoredSeries[]): Promise<void> {
    await this.#numbers.update(() => ({ version: 1, series }));
  }

  async writeLog(entries: StoredEntry[]): Promise<void> {
    await this.#log.update(() => ({ version: 1, entries }));
  }

  /** Without a device, of all. It keeps whatever else another process has written. */
  async clear(device?: string): Promise<void> {
    const stays = (each: Origin): boolean => device !== undefined && each.device !== device;
    const { series, entries } = await this.read();
    if (!series.every(stays)) {
      await this.#numbers.update((stored) => ({ version: 1, series: stored?.series.filter(stays) ?? [] }));
    }
    if (!entries.every(stays)) {
      await this.#log.update((stored) => ({ version: 1, entries: stored?.entries.filter(stays) ?? [] }));
    }
  }
}
