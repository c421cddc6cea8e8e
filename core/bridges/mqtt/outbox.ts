import { Emitter } from "../../base/emitter.ts";
import type { Clock } from "../../net/clock.ts";
import type { Publication } from "./broker-connection.ts";

/** Beyond this many waiting topics, one that has gone is forgotten. It is cleared when it is read back. */
const MAX_UNSENT_CLEARS = 50_000;
const MAX_ONE_TIME_MESSAGES = 256;

interface OneTimeMessage extends Publication {
  readonly expiresAt: number;
}

/** What the broker should hold, and what it has yet to be sent. It grows with the house, and not with time. */
export class Outbox {
  readonly filled = new Emitter();
  readonly #retained = new Map<string, string>();
  readonly #unsent = new Set<string>();
  readonly #oneTime: OneTimeMessage[] = [];

  constructor(private readonly clock: Clock) {}

  /** Whether it knows better than the broker what the topic should hold. */
  has(topic: string): boolean {
    return this.#retained.has(topic) || this.#unsent.has(topic);
  }

  retain(topic: string, payload: string): void {
    if (this.#retained.get(topic) === payload) return;
    this.#retained.set(topic, payload);
    this.#queue(topic);
  }

  /** Takes over what the broker holds already. */
  adopt(topic: string, payload: string): void {
    this.#retained.set(topic, payload);
  }

  clear(topic: string): void {
    this.#retained.delete(topic);
    if (this.#unsent.size < MAX_UNSENT_CLEARS) this.#queue(topic);
    else this.#unsent.delete(topic);
  }

  clearWhere(matches: (topic: string) => boolean): void {
    for (const topic of [...this.#retained.keys()].filter(matches)) this.clear(topic);
  }

  /** It goes after all that is waiting. */
  resend(topic: string): void {
    this.#unsent.delete(topic);
    this.#queue(topic);
  }

  resendAll(goesLast: (topic: string) => boolean): void {
    for (const topic of this.#retained.keys()) this.#unsent.add(topic);
    for (const topic of [...this.#unsent].filter(goesLast)) this.resend(topic);
    this.filled.emit();
  }

  /** It is not retained, and is sent at most once. It is dropped if it cannot be sent within `lifeMs`. */
  send(topic: string, payload: string, lifeMs: number): void {
    const waiting = this.#oneTime;
    waiting.push({ topic, payload, retain: false, expiresAt: this.clock.wallTime() + lifeMs });
    if (waiting.length > MAX_ONE_TIME_MESSAGES) {
      // So a flood of events or errors does not push out an alarm.
      const soonest = waiting.reduce((a, b) => (b.expiresAt < a.expiresAt ? b : a));
      waiting.splice(waiting.indexOf(soonest), 1);
    }
    this.filled.emit();
  }

  /** Each is taken out as it is given. State goes first, so that whoever hears an event sees the state after it. */
  *take(): Generator<Publication> {
    for (const topic of this.#unsent) {
      this.#unsent.delete(topic);
      yield { topic, payload: this.#retained.get(topic) ?? "", retain: true };
    }
    while (this.#oneTime.length > 0) {
      const message = this.#oneTime.shift();
      if (message && message.expiresAt >= this.clock.wallTime()) yield message;
    }
  }

  #queue(topic: string): void {
    this.#unsent.add(topic);
    this.filled.emit();
  }
}
