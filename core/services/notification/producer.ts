import { randomInt } from "node:crypto";
import { getOrCreate } from "../../base/collections.ts";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import { ignoreFailure } from "../../base/log.ts";
import type { Bus } from "../../bus/bus.ts";
import type { ExportedObject } from "../../bus/exported-object.ts";
import { VERSION_1 } from "../common.ts";
import { announceDismissal } from "./dismissal.ts";
import {
  MAX_TTL_SECONDS,
  MIN_TTL_SECONDS,
  NOTIFICATION_TYPES,
  NOTIFICATION_VERSION,
  Notifier,
  Producer,
  PRODUCER_PATH,
  PRODUCER_PORT,
} from "./interfaces.ts";
import { encodeNotification, type NotificationContent, type NotificationSource } from "./notification.ts";

export const DEFAULT_TTL_SECONDS = 3_600;
/** Ids stay positive: a thin consumer makes an illegal path of a negative one. */
const HIGHEST_FIRST_ID = 2 ** 30;

export interface SendOptions {
  /** How long it is kept for consumers that come later: 30 to 43,200. An hour unless given. */
  readonly ttlSeconds?: number;
  /** Only the newest notification of each type is kept for later consumers, unless their topics differ. */
  readonly topic?: string;
}

export class NotificationProducer {
  /** The id of a notification that a consumer has dismissed. */
  readonly dismissed = new Emitter<number>();
  readonly #notifiers = new Map<string, ExportedObject<typeof Notifier>>();
  /** By path: what the router holds. */
  readonly #kept = new Map<string, { id: number; serial: number }>();
  #lastId = randomInt(HIGHEST_FIRST_ID);

  /** Call it before announcing. */
  static async serve(bus: Bus, source: () => NotificationSource): Promise<NotificationProducer> {
    const producer = new NotificationProducer(bus, source);
    await bus.bindSessionPort(PRODUCER_PORT);
    return producer;
  }

  private constructor(
    private readonly bus: Bus,
    private readonly source: () => NotificationSource,
  ) {
    for (const type of NOTIFICATION_TYPES) this.#notifier(`/${type}`, true);
    const Dismiss = ({ messageId }: { messageId: number }): void => {
      this.withdraw(messageId);
      this.dismissed.emit(messageId);
    };
    bus.export(PRODUCER_PATH, Producer, { methods: { Dismiss }, properties: VERSION_1 }, { announced: true });
  }

  /** Returns the notification's id. */
  send(
    content: NotificationContent,
    { ttlSeconds: ttl = DEFAULT_TTL_SECONDS, topic }: SendOptions = {},
  ): number {
    if (!Number.isInteger(ttl) || ttl < MIN_TTL_SECONDS || ttl > MAX_TTL_SECONDS) {
      const limits = `${MIN_TTL_SECONDS} to ${MAX_TTL_SECONDS}`;
      throw new JoyneryError("invalid-value", `A notification lasts a whole number of seconds, ${limits}.`);
    }
    const texts = Object.entries(content.texts);
    if (texts.length === 0 || texts.flat().includes("")) {
      throw new JoyneryError("invalid-value", "A notification needs text, and a language for each text.");
    }
    const id = ++this.#lastId;
    const path = topic ? `/${content.type}/${topic}` : `/${content.type}`;
    const args = encodeNotification({ ...content, ...this.source(), id, producer: this.bus.uniqueName });
    const serial = this.#notifier(path, false).emit("notify", args, { sessionless: true, ttl });
    this.#kept.set(path, { id, serial });
    return id;
  }

  /** Takes a notification back, also from consumers that have it already. */
  withdraw(id: number): void {
    const kept = [...this.#kept.values()].find((each) => each.id === id);
    if (kept) void ignoreFailure(this.bus.cancelSessionless(kept.serial));
    announceDismissal(this.bus, this.source().appId, id);
  }

  #notifier(path: string, announced: boolean): ExportedObject<typeof Notifier> {
    const properties = { Version: { get: () => NOTIFICATION_VERSION } };
    return getOrCreate(this.#notifiers, path, () =>
      this.bus.export(path, Notifier, { properties }, { announced }),
    );
  }
}
