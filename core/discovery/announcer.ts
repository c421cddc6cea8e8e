import type { Clock, Timer } from "../net/clock.ts";
import { RateLimit } from "../net/rate-limit.ts";
import { MULTICAST_ROUNDS, OPENING_GAPS_MS, STEADY_GAP_MS } from "./search-repeater.ts";

/** A repetition may go this much early, to share the packets of another. */
const EARLY_MS = 500;
const OPENING_MS = OPENING_GAPS_MS.reduce((sum, gap) => sum + gap);

/**
 * Announces each name often at first, and then all together, just enough to keep them alive. A new name does not
 * start the others over: with many, that would cost the square of their number.
 */
export class Announcer<Name> {
  readonly #all = new Set<Name>();
  /** The names that are still repeated on their own, with how often each has been sent. */
  readonly #recent = new Map<Name, { sent: number; dueAt: number }>();
  readonly #rounds: RateLimit;
  #allDueAt = Infinity;
  #next: { at: number; timer: Timer } | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly send: (names: Name[]) => void,
  ) {
    this.#rounds = new RateLimit(clock, MULTICAST_ROUNDS);
  }

  get names(): Name[] {
    return [...this.#all];
  }

  /** It is announced in a moment, so that names that come together share their packets. */
  add(name: Name): void {
    const now = this.clock.now();
    if (this.#all.size === 0) this.#allDueAt = now + OPENING_MS + STEADY_GAP_MS;
    this.#all.add(name);
    this.#recent.set(name, { sent: 0, dueAt: now });
    this.#wakeBy(now);
  }

  delete(name: Name): void {
    this.#all.delete(name);
    this.#recent.delete(name);
  }

  /** Treats every name as new, as on another network. */
  restart(): void {
    const { names } = this;
    this.clear();
    for (const name of names) this.add(name);
  }

  clear(): void {
    this.#all.clear();
    this.#recent.clear();
    this.#next?.timer.cancel();
    this.#next = undefined;
  }

  #wakeBy(wanted: number): void {
    const now = this.clock.now();
    const at = Math.max(wanted, now + this.#rounds.waitMs());
    if (this.#next && this.#next.at <= at) return;
    this.#next?.timer.cancel();
    this.#next = { at, timer: this.clock.after(at - now, () => this.#announce()) };
  }

  #announce(): void {
    this.#next = undefined;
    if (this.#all.size === 0) return;
    const now = this.clock.now();
    let due = this.#takeRecent(now);
    if (this.#allDueAt <= now + EARLY_MS) {
      due = this.names;
      this.#allDueAt = now + STEADY_GAP_MS;
    }
    if (due.length > 0) this.#rounds.charge();
    this.#wakeBy([...this.#recent.values()].reduce((at, { dueAt }) => Math.min(at, dueAt), this.#allDueAt));
    if (due.length > 0) this.send(due);
  }

  /** Returns the names that are due, and schedules the next repeat of each. */
  #takeRecent(now: number): Name[] {
    const due = [...this.#recent].filter(([, { dueAt }]) => dueAt <= now + EARLY_MS);
    for (const [name, { sent }] of due) {
      const gapMs = OPENING_GAPS_MS[sent];
      if (gapMs === undefined) this.#recent.delete(name);
      else this.#recent.set(name, { sent: sent + 1, dueAt: now + gapMs });
    }
    return due.map(([name]) => name);
  }
}
