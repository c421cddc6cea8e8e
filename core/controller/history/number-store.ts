import { getOrCreate } from "../../base/collections.ts";
import { Emitter } from "../../base/emitter.ts";
import { HostShares } from "../../base/host-shares.ts";
import type { Entity, NumberEntity } from "../../drivers/entity.ts";
import { every, type Clock, type Timer } from "../../net/clock.ts";
import type { Origin, StoredSeries } from "./files.ts";
import { emptyHistory, Series, TICK_MS } from "./series.ts";
import { shorten } from "../../base/shorten.ts";
import { RESOLUTIONS } from "./span-list.ts";
import type { HistoryRange, NumberHistory, RecordedNumber } from "./views.ts";

export const MAX_SERIES = 512;
export const MAX_SERIES_PER_DEVICE = 64;
const MAX_KEY_LENGTH = 512;

type KnownNumber = NumberEntity & { readonly value: number };

/** One that merely cannot be set, as while remote control is off, still has its true value. */
const isKnownNumber = (entity: Entity): entity is KnownNumber =>
  entity.type === "number" &&
  entity.value !== null &&
  (!entity.problem || entity.problem.code === "unsupported") &&
  entity.key.length <= MAX_KEY_LENGTH;

/** The past of every device's numbers, in memory. */
export class NumberStore {
  /** With the id of the device. */
  readonly changed = new Emitter<string>();
  /** By device. Of a number that has been in several units, the present series comes last. */
  readonly #series = new Map<string, Set<Series>>();
  readonly #shares = new HostShares<Series>();
  #tick: Timer | undefined;

  constructor(private readonly clock: Clock) {}

  /** Takes all the entities that a device has now. Each of its other numbers starts a gap. */
  record(origin: Origin, entities: readonly Entity[]): void {
    const ended = new Set(this.#of(origin.device).filter(({ isRecording }) => isRecording));
    let hasChanged = ended.size > 0;
    for (const entity of entities.filter(isKnownNumber).slice(0, MAX_SERIES_PER_DEVICE)) {
      const series = this.#seriesFor(origin, entity);
      if (!series) continue;
      series.record(entity.value);
      ended.delete(series);
      hasChanged = true;
      this.#tick ??= every(this.clock, TICK_MS, () => this.#catchUp());
    }
    for (const series of ended) series.stop();
    if (hasChanged) this.changed.emit(origin.device);
  }

  list(device: string): RecordedNumber[] {
    const byKey = new Map(this.#of(device).map(({ head }) => [head.key, head]));
    return [...byKey.values()].map(({ key, label, group, unit }) => ({ key, label, group, unit }));
  }

  read(device: string, key: string, range: HistoryRange): NumberHistory {
    const series = this.#of(device).findLast(({ head }) => head.key === key);
    return series?.read(range) ?? emptyHistory(range, this.clock.wallTime());
  }

  /** Without a device, of all. */
  clear(device?: string): void {
    for (const series of device === undefined ? this.#all() : this.#of(device)) this.#delete(series);
  }

  restore(stored: readonly StoredSeries[]): void {
    for (const each of stored) {
      if (this.#makeRoom(each)) this.#add(Series.restore(this.clock, each));
    }
  }

  toStored(): StoredSeries[] {
    return this.#all().map((series) => series.toStored());
  }

  close(): void {
    this.#tick?.cancel();
    for (const series of this.#all()) series.stop();
  }

  #of(device: string): Series[] {
    return [...(this.#series.get(device) ?? [])];
  }

  #all(): Series[] {
    return [...this.#series.values()].flatMap((each) => [...each]);
  }

  /** Undefined if there is no room. */
  #seriesFor(origin: Origin, { key, value, scale, offset, ...entity }: KnownNumber): Series | undefined {
    const unit = entity.unit && shorten(entity.unit);
    const names = { label: shorten(entity.label), group: entity.group && shorten(entity.group) };
    const versions = this.#of(origin.device).filter(({ head }) => head.key === key);
    let series = versions.find(
      ({ head }) => head.unit === unit && head.scale === scale && head.offset === offset,
    );
    if (!series) {
      if (!this.#makeRoom(origin)) return undefined;
      const latest = { latest: value, latestAt: this.clock.wallTime() };
      series = new Series(this.clock, { ...origin, ...names, ...latest, key, unit, scale, offset });
    }
    Object.assign(series.head, names);
    if (series !== versions.at(-1)) this.#add(series);
    return series;
  }

  /** A device never takes room from one that has less. */
  #makeRoom({ device, host }: Origin): boolean {
    const own = this.#of(device);
    const isDeviceFull = own.length >= MAX_SERIES_PER_DEVICE;
    if (!isDeviceFull && this.#shares.size < MAX_SERIES) return true;
    const surplus = isDeviceFull
      ? own.find(({ isRecording }) => !isRecording)
      : (this.#outdated() ?? this.#shares.entryToEvictFor(host, 0));
    if (surplus) this.#delete(surplus);
    return surplus !== undefined;
  }

  /** One that no chart shows any more. */
  #outdated(): Series | undefined {
    const oldest = this.clock.wallTime() - RESOLUTIONS.week.lengthMs;
    return this.#all().find(({ head, isRecording }) => !isRecording && head.latestAt < oldest);
  }

  #add(series: Series): void {
    const ofDevice = getOrCreate(this.#series, series.head.device, () => new Set());
    ofDevice.delete(series);
    ofDevice.add(series);
    this.#shares.add(series, series.head.host);
  }

  #delete(series: Series): void {
    const { device } = series.head;
    this.#shares.delete(series);
    this.#series.get(device)?.delete(series);
    if (this.#series.get(device)?.size === 0) this.#series.delete(device);
    this.changed.emit(device);
  }

  #catchUp(): void {
    const recording = this.#all().filter(({ isRecording }) => isRecording);
    for (const series of recording) series.catchUp();
    for (const device of new Set(recording.map(({ head }) => head.device))) this.changed.emit(device);
    if (recording.length > 0) return;
    this.#tick?.cancel();
    this.#tick = undefined;
  }
}
