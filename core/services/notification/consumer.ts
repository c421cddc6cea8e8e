import { setBounded } from "../../base/collections.ts";
import { Emitter } from "../../base/emitter.ts";
import type { Bus } from "../../bus/bus.ts";
import type { Origin } from "../../bus/objects.ts";
import type { Timer } from "../../net/clock.ts";
import { announceDismissal } from "./dismissal.ts";
import {
  Dismisser,
  MAX_TTL_SECONDS,
  Notifier,
  Producer,
  PRODUCER_PATH,
  PRODUCER_PORT,
} from "./interfaces.ts";
import { decodeNotification, type Notification } from "./notification.ts";

const MAX_HELD = 500;
/** This keeps one talkative device from pushing out the notifications of the others. */
const MAX_HELD_PER_SENDER = 50;
const MAX_REMEMBERED = 4096;
const DISMISS_TIMEOUT_MS = 4_000;
const PING_TIMEOUT_MS = 2_000;

export interface ReceivedNotification extends Notification {
  readonly key: string;
  readonly sender: string;
  /** Unix milliseconds. The protocol does not say when a notification was sent. */
  readonly receivedAt: number;
}

export interface Removal {
  readonly notification: ReceivedNotification;
  readonly reason: "dismissed" | "expired" | "displaced";
}

const keyOf = (appId: string, id: number): string => `${appId}/${id}`;

/** The notifications that are current, each once. */
export class NotificationConsumer {
  readonly added = new Emitter<ReceivedNotification>();
  readonly removed = new Emitter<Removal>();
  readonly #held = new Map<string, { notification: ReceivedNotification; expiry: Timer }>();
  /** A signal may come again, and a dismissal may come before its notification. */
  readonly #gone = new Map<string, true>();
  /** One join at a time for each producer: a second from the same name would be refused. */
  readonly #telling = new Map<string, Promise<boolean>>();

  constructor(private readonly bus: Bus) {
    bus.closed.on(() => this.#held.forEach(({ expiry }) => expiry.cancel()));
  }

  /** Hears earlier ones too. */
  async start(): Promise<void> {
    const filter = { sessionless: true };
    await Promise.all([
      this.bus.subscribe(
        Notifier,
        "notify",
        (args, origin) => this.#add(decodeNotification(args), origin),
        filter,
      ),
      this.bus.subscribe(
        Dismisser,
        "Dismiss",
        ({ appId, messageId }) =>
          this.#remove(keyOf(Buffer.from(appId).toString("hex"), messageId), "dismissed"),
        filter,
      ),
    ]);
  }

  /** Oldest first. */
  get all(): ReceivedNotification[] {
    return [...this.#held.values()].map(({ notification }) => notification);
  }

  get(key: string): ReceivedNotification | undefined {
    return this.#held.get(key)?.notification;
  }

  /**
   * Resolves to a test for the notifications that a consumer would hear if it started now. A sender offers only its
   * newest of each type, and only while it is there.
   * @internal
   */
  async checkOffered(): Promise<(notification: ReceivedNotification) => boolean> {
    const { all } = this;
    const newest = new Map(all.map((each) => [`${each.sender} ${each.type}`, each]));
    const withdrawn = new Set(all);
    const checkSender = async (sender: string): Promise<void> => {
      const answer = await this.bus.ping(sender, PING_TIMEOUT_MS);
      if (answer !== "alive" && answer !== "routerTooOld") return;
      for (const each of newest.values()) if (each.sender === sender) withdrawn.delete(each);
    };
    await Promise.all([...new Set(all.map(({ sender }) => sender))].map(checkSender));
    return (notification) => !withdrawn.has(notification);
  }

  /** Drops a sender's notifications here, and tells nobody. */
  forgetSender(sender: string): void {
    for (const each of this.all) if (each.sender === sender) this.#remove(each.key, "displaced");
  }

  /** The producer tells the other consumers. If it cannot be reached, this one does. */
  async dismiss(key: string): Promise<void> {
    const notification = this.get(key);
    if (!notification) return;
    this.#remove(key, "dismissed");
    const { producer, appId, id } = notification;
    const isTold = producer !== undefined && (await this.#tell(producer, id));
    if (!isTold) announceDismissal(this.bus, appId, id);
  }

  #tell(producer: string, messageId: number): Promise<boolean> {
    const call = async (): Promise<boolean> => {
      const options = { timeoutMs: DISMISS_TIMEOUT_MS };
      const session = await this.bus.joinSession(producer, PRODUCER_PORT, options);
      try {
        await session.proxy(PRODUCER_PATH, Producer).methods.Dismiss({ messageId }, options);
        return true;
      } finally {
        await session.leave();
      }
    };
    const earlier = this.#telling.get(producer) ?? Promise.resolve(true);
    const told: Promise<boolean> = earlier
      .then((isReachable) => isReachable && call())
      .catch(() => false)
      .finally(() => this.#telling.get(producer) === told && this.#telling.delete(producer));
    this.#telling.set(producer, told);
    return told;
  }

  #add(decoded: Notification, { sender, ttl }: Origin): void {
    const key = keyOf(decoded.appId, decoded.id);
    if (this.#held.has(key) || this.#gone.has(key)) return;
    const { all, bus } = this;
    const siblings = all.filter((each) => each.sender === sender);
    const oldestIfFull = all.length >= MAX_HELD ? all[0] : undefined;
    const displaced = siblings.length >= MAX_HELD_PER_SENDER ? siblings[0] : oldestIfFull;
    if (displaced) this.#remove(displaced.key, "displaced");

    const notification = { ...decoded, key, sender, receivedAt: bus.clock.wallTime() };
    const expiry = bus.clock.after((ttl || MAX_TTL_SECONDS) * 1000, () => this.#remove(key, "expired"));
    this.#held.set(key, { notification, expiry });
    this.added.emit(notification);
  }

  #remove(key: string, reason: Removal["reason"]): void {
    setBounded(this.#gone, key, true, MAX_REMEMBERED);
    const held = this.#held.get(key);
    if (!held) return;
    held.expiry.cancel();
    this.#held.delete(key);
    this.removed.emit({ notification: held.notification, reason });
  }
}
