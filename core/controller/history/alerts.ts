import { Emitter } from "../../base/emitter.ts";
import { HostShares } from "../../base/host-shares.ts";
import type { DeviceAlert } from "../../drivers/entity.ts";
import type { Clock } from "../../net/clock.ts";
import { digest } from "../../security/derive.ts";
import type { NotificationType } from "../../services/notification/interfaces.ts";
import { sourceOf } from "../../services/notification/notification.ts";
import { deviceName, hostOf, type Device } from "../device.ts";
import type { StateObservation } from "../entities/state-observer.ts";
import type { CurrentNotification, NotificationRemoval } from "../notifications.ts";
import { MAX_TEXT_LENGTH } from "./entries.ts";
import type { EventLog } from "./event-log.ts";
import type { StoredAlert } from "./files.ts";
import { shorten } from "../../base/shorten.ts";

const MAX_ALERTS = 500;
const MAX_ALERTS_PER_DEVICE = 50;

/** An alarm is the one that cannot wait: something spoils or is damaged unless a person acts. */
const TYPES: Record<DeviceAlert["severity"], NotificationType> = {
  warning: "warning",
  alarm: "emergency",
  fault: "warning",
};

interface Lasting {
  readonly key: string;
  readonly device: string;
  readonly since: number;
  readonly isOfEarlierRun?: boolean;
  isDismissed?: boolean;
  /** An alert of an earlier run has none until its device confirms it. */
  notification?: CurrentNotification;
}

/** An alert that becomes more severe is a new one. */
const keyOf = (device: Device, { key, severity }: DeviceAlert): string =>
  `alert/${device.id}/${digest("sha256", `${severity} ${key}`).toString("hex", 0, 8)}`;

/** Devices' alerts as notifications. Each lasts until its device has been read, and no longer has it. */
export class Alerts {
  readonly added = new Emitter<CurrentNotification>();
  readonly removed = new Emitter<NotificationRemoval>();
  /** By the keys of their notifications, oldest first. */
  readonly #lasting = new Map<string, Lasting>();
  readonly #shares = new HostShares<Lasting>();

  constructor(
    private readonly clock: Clock,
    private readonly log: EventLog,
  ) {}

  get all(): CurrentNotification[] {
    return [...this.#lasting.values()].flatMap(({ notification }) => notification ?? []);
  }

  follow({ device, state, knowsAlerts }: StateObservation): void {
    const alerts = (state.alerts ?? []).slice(0, MAX_ALERTS_PER_DEVICE);
    const present = new Map(alerts.map((alert) => [keyOf(device, alert), alert]));
    for (const lasting of knowsAlerts ? this.#of(device.id) : []) {
      if (present.has(lasting.key)) continue;
      this.log.amendAlert(lasting.key, { clearedAt: this.clock.wallTime() });
      this.#remove(lasting, "cleared");
    }
    for (const [key, alert] of present) {
      if (this.#lasting.has(key) || this.#makeRoomFor(device)) this.#show(key, device, alert);
    }
  }

  isRepeat({ key }: CurrentNotification): boolean {
    return this.#lasting.get(key)?.isOfEarlierRun ?? false;
  }

  /** Only hides it here. False if the key is not an alert's. */
  dismiss(key: string): boolean {
    const lasting = this.#lasting.get(key);
    if (!lasting) return false;
    lasting.isDismissed = true;
    this.log.amendAlert(key, { isDismissed: true });
    this.#hide(lasting, "dismissed");
    return true;
  }

  forget(id: string): void {
    for (const lasting of this.#of(id)) this.#remove(lasting, "displaced");
  }

  /** Takes up those that had not cleared when Joynery last ran, so that they are not logged again. */
  restore(entries: readonly StoredAlert[]): void {
    for (const { key, device, host, time, isDismissed } of entries.slice(-MAX_ALERTS)) {
      if (!this.#lasting.has(key)) {
        this.#keep({ key, device, since: time, isDismissed, isOfEarlierRun: true }, host);
      }
    }
  }

  #of(id: string): Lasting[] {
    return [...this.#lasting.values()].filter(({ device }) => device === id);
  }

  #makeRoomFor(device: Device): boolean {
    if (this.#lasting.size < MAX_ALERTS) return true;
    const surplus = this.#shares.entryToEvictFor(hostOf(device), 0);
    if (surplus) this.#remove(surplus, "displaced");
    return surplus !== undefined;
  }

  #show(key: string, device: Device, { severity, ...alert }: DeviceAlert): void {
    const text = shorten(alert.text, MAX_TEXT_LENGTH);
    const source = deviceName(device);
    let lasting = this.#lasting.get(key);
    if (!lasting) {
      const origin = { device: device.id, host: hostOf(device) };
      const time = this.clock.wallTime();
      lasting = { key, device: device.id, since: time };
      this.#keep(lasting, origin.host);
      this.log.add({ ...origin, kind: "alert", key, time, source: shorten(source), severity, text });
    }
    if (lasting.notification || lasting.isDismissed) return;
    lasting.notification = {
      ...sourceOf(device.announcement.fields),
      deviceName: source,
      id: 0,
      type: TYPES[severity],
      // Its language is not known.
      texts: { "": text },
      custom: {},
      key,
      sender: device.announcement.busName,
      receivedAt: lasting.since,
      alert: { device: device.id, severity },
    };
    this.added.emit(lasting.notification);
  }

  #keep(lasting: Lasting, host: string): void {
    this.#lasting.set(lasting.key, lasting);
    this.#shares.add(lasting, host);
  }

  #remove(lasting: Lasting, reason: NotificationRemoval["reason"]): void {
    this.#lasting.delete(lasting.key);
    this.#shares.delete(lasting);
    this.#hide(lasting, reason);
  }

  #hide(lasting: Lasting, reason: NotificationRemoval["reason"]): void {
    const { notification } = lasting;
    lasting.notification = undefined;
    if (notification) this.removed.emit({ notification, reason });
  }
}
