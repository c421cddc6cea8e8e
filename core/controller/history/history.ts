import type { Warn } from "../../base/log.ts";
import type { EventEntity } from "../../drivers/entity.ts";
import type { Clock } from "../../net/clock.ts";
import type { NotificationConsumer, ReceivedNotification } from "../../services/notification/consumer.ts";
import { variant } from "../../wire/values.ts";
import { announcementOf, hostOf } from "../device.ts";
import { plainIdOf } from "../devices/device-ids.ts";
import type { DeviceList } from "../devices/device-list.ts";
import type { EntityStore } from "../entities/entity-store.ts";
import type { StateObservation } from "../entities/state-observer.ts";
import { Alerts } from "./alerts.ts";
import { DelayedSave } from "./delayed-save.ts";
import { eventEntry, notificationEntry } from "./entries.ts";
import { EventLog } from "./event-log.ts";
import { HistoryFiles, type Origin } from "./files.ts";
import { NumberStore } from "./number-store.ts";
import { stateChanges } from "./state-changes.ts";

/** These spare an SD card. They are the most that a crash or a power cut loses. */
const SAVE_NUMBERS_MS = 3_600_000;
const SAVE_LOG_MS = 600_000;

interface HistorySources {
  readonly clock: Clock;
  readonly devices: DeviceList;
  readonly entities: EntityStore;
  readonly notifications: NotificationConsumer;
}

/** Records what the entity store and the notification consumer see anyway. */
export class History {
  readonly numbers: NumberStore;
  readonly log = new EventLog();
  readonly alerts: Alerts;
  /** By id, the newest of each device that is being read. */
  readonly #observed = new Map<string, StateObservation>();
  #files: HistoryFiles | undefined;
  #loading: Promise<void> | undefined;
  /** False while there are files that have not been read. */
  #isRecording = true;
  /** Only the app or `serve` has any. */
  readonly #saves: DelayedSave[] = [];
  readonly #repeats = new WeakSet<ReceivedNotification>();

  constructor(
    private readonly sources: HistorySources,
    private readonly warn: Warn,
  ) {
    this.numbers = new NumberStore(sources.clock);
    this.alerts = new Alerts(sources.clock, this.log);
    sources.entities.observed.on((observation) => this.#follow(observation));
    sources.entities.released.on((id) => this.#release(id));
    sources.notifications.added.on((notification) => this.#logNotification(notification));
    sources.devices.forgotten.on(({ id }) => this.alerts.forget(id));
  }

  /** Reads nothing yet, so that a command which has no use for the history starts no slower. */
  findIn(dataDir: string): void {
    this.#files = new HistoryFiles(dataDir, this.warn);
    this.#isRecording = false;
  }

  /** Resolves when `numbers` and `log` have what is stored. */
  load(): Promise<void> {
    this.#loading ??= this.#load().catch((error: unknown) => {
      this.#loading = undefined;
      throw error;
    });
    return this.#loading;
  }

  /**
   * Follows the devices that are always watched, and writes the files. It is for a controller that runs all day, of
   * which a folder has one.
   */
  async keepAllDay(): Promise<void> {
    const { clock, entities } = this.sources;
    void entities.hold((device) => entities.driversOf(device).some((driver) => driver.isAlwaysWatched));
    await this.load();
    const files = this.#files;
    if (!files) return;
    const writeNumbers = () => files.writeNumbers(this.numbers.toStored());
    const numbers = new DelayedSave(clock, SAVE_NUMBERS_MS, writeNumbers, this.warn);
    const log = new DelayedSave(clock, SAVE_LOG_MS, () => files.writeLog(this.log.all), this.warn);
    this.numbers.changed.on(() => numbers.noteChange());
    this.log.changed.on(() => log.noteChange());
    this.#saves.push(numbers, log);
  }

  /** Whether it had been logged before it was heard, as after a restart. */
  isRepeat(notification: ReceivedNotification): boolean {
    return this.#repeats.has(notification) || this.alerts.isRepeat(notification);
  }

  /** Without an id, of all devices. What is being read is recorded anew. */
  async clear(id?: string): Promise<void> {
    await this.#loading;
    this.numbers.clear(id);
    this.log.clear(id);
    this.#recordPresentNumbers();
    if (this.#saves.length === 0) await this.#files?.clear(id);
    else await Promise.all(this.#saves.map((save) => save.flush()));
  }

  async close(): Promise<void> {
    this.numbers.close();
    await Promise.all(this.#saves.map((save) => save.close()));
  }

  async #load(): Promise<void> {
    if (!this.#files) return;
    const { series, entries } = await this.#files.read();
    this.numbers.restore(series);
    this.log.restore(entries);
    this.alerts.restore(this.log.openAlerts);
    this.#isRecording = true;
    this.#recordPresentNumbers();
  }

  #follow(observation: StateObservation): void {
    const before = this.#observed.get(observation.device.id);
    this.#observed.set(observation.device.id, observation);
    this.alerts.follow(observation);
    this.#recordNumbers(observation);
    if (!this.#isRecording) return;
    this.#logEvents(observation, before);
    this.#logStateChanges(observation, before);
  }

  #release(id: string): void {
    const last = this.#observed.get(id);
    this.#observed.delete(id);
    if (last) this.numbers.record(originOf(last), []);
  }

  #recordPresentNumbers(): void {
    for (const observation of this.#observed.values()) this.#recordNumbers(observation);
  }

  #recordNumbers(observation: StateObservation): void {
    const { online, entities } = observation.state;
    if (this.#isRecording) this.numbers.record(originOf(observation), online ? entities : []);
  }

  #logEvents(observation: StateObservation, before: StateObservation | undefined): void {
    const earlier = new Map(eventsOf(before).map(({ key, value }) => [key, value]));
    for (const entity of eventsOf(observation)) {
      const { value } = entity;
      const last = earlier.get(entity.key);
      if (!value || (value.time === last?.time && value.count === last.count)) continue;
      // A new connection counts from 1 again.
      const count = last && last.count < value.count ? value.count - last.count : value.count;
      this.log.add(eventEntry(originOf(observation), observation.state.name, entity, { ...value, count }));
    }
  }

  #logStateChanges(observation: StateObservation, before: StateObservation | undefined): void {
    const now = { time: this.sources.clock.wallTime(), count: 1, args: {} };
    for (const entity of stateChanges(before?.state, observation.state)) {
      this.log.add(eventEntry(originOf(observation), observation.state.name, entity, now));
    }
  }

  #logNotification(notification: ReceivedNotification): void {
    if (!this.#isRecording) return;
    const device = this.sources.devices.withBusName(notification.sender);
    const origin = { device: device?.id ?? likelyIdOf(notification), host: device ? hostOf(device) : "" };
    const entry = notificationEntry(origin, notification);
    if (this.log.has(entry.kind, entry.key)) this.#repeats.add(notification);
    else this.log.add(entry);
  }
}

const originOf = ({ device }: StateObservation): Origin => ({ device: device.id, host: hostOf(device) });

const eventsOf = (observation: StateObservation | undefined): EventEntity[] =>
  observation?.state.entities.filter((entity) => entity.type === "event") ?? [];

/** A notification can come before its sender's announcement. */
function likelyIdOf({ appId, deviceId }: ReceivedNotification): string {
  const fields = new Map([
    ["AppId", variant("s", appId)],
    ["DeviceId", variant("s", deviceId)],
  ]);
  return plainIdOf(announcementOf({ kind: "remembered", objects: new Map(), fields }));
}
