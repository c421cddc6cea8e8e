import type { Clock } from "../net/clock.ts";
import type { NotificationType } from "../services/notification/interfaces.ts";

/** Past these, notifications reach only the notification centre. Each type is counted by itself. */
const MAX_ALERTS_PER_MINUTE = 6;

/** Says which notifications the system should show, so that a device cannot flood the desktop. */
export class AlertLimit {
  #recent: { type: NotificationType; at: number }[] = [];

  constructor(private readonly clock: Clock) {}

  admits(type: NotificationType): boolean {
    const now = this.clock.now();
    this.#recent = this.#recent.filter(({ at }) => now - at < 60_000);
    const count = this.#recent.filter((alert) => alert.type === type).length;
    if (type === "info" || count >= MAX_ALERTS_PER_MINUTE) return false;
    this.#recent.push({ type, at: now });
    return true;
  }
}
