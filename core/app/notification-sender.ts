import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import { JoyneryError } from "../base/errors.ts";
import { Bus } from "../bus/bus.ts";
import type { Router } from "../router/router.ts";
import type { NotificationType } from "../services/notification/interfaces.ts";
import { NotificationProducer } from "../services/notification/producer.ts";

/** Consumers have fetched a notification by then. Until they have, the next one must not take its place. */
const FETCH_MS = 4_000;
const MAX_UNFETCHED = 16;

export interface OwnNotification {
  readonly text: string;
  readonly type: NotificationType;
  readonly language: string;
  readonly ttlSeconds?: number;
}

/** Sends notifications in this computer's name. It is on the bus only from the first one on. */
export class NotificationSender {
  #producer: Promise<NotificationProducer> | undefined;
  /** For each type, when each of its paths was last used. */
  readonly #sentAt: Record<NotificationType, number[]> = { emergency: [], warning: [], info: [] };

  constructor(private readonly router: Router) {}

  async send({ text, type, language, ttlSeconds }: OwnNotification): Promise<number> {
    this.#producer ??= this.#serve();
    const producer = await this.#producer;
    const place = this.#takePlace(type);
    const topic = place === 0 ? undefined : `next${place}`;
    return producer.send({ type, texts: { [language]: text } }, { ttlSeconds, topic });
  }

  #serve(): Promise<NotificationProducer> {
    const appId = randomBytes(16).toString("hex");
    const source = { appId, appName: "Joynery", deviceId: appId, deviceName: hostname() };
    return NotificationProducer.serve(new Bus(this.router), () => source);
  }

  #takePlace(type: NotificationType): number {
    const sentAt = this.#sentAt[type];
    const now = this.router.clock.now();
    const free = sentAt.findIndex((time) => now - time >= FETCH_MS);
    const place = free === -1 ? sentAt.length : free;
    if (place >= MAX_UNFETCHED) {
      throw new JoyneryError("refused", "Too many notifications were sent at once. Wait a few seconds.");
    }
    sentAt[place] = now;
    return place;
  }
}
