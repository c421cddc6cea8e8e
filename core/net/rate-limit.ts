import { dropOldestWhile, setBounded } from "../base/collections.ts";
import type { Clock } from "./clock.ts";

const MAX_KEYS = 4096;

/** Allows `burst` uses at once, and from then on one every `gapMs`. */
export interface Rate {
  readonly burst: number;
  readonly gapMs: number;
}

/** Holds each key, such as a host, to a rate. It needs no timer. */
export class RateLimit {
  /** For each key, the time at which its whole burst is available again. */
  readonly #clearAt = new Map<string, number>();

  constructor(
    private readonly clock: Clock,
    private readonly rate: Rate,
  ) {}

  /** How long until `take` would succeed. */
  waitMs(key = ""): number {
    const { burst, gapMs } = this.rate;
    return Math.max((this.#clearAt.get(key) ?? -Infinity) - (burst - 1) * gapMs - this.clock.now(), 0);
  }

  take(key = ""): boolean {
    if (this.waitMs(key) > 0) return false;
    this.charge(key);
    return true;
  }

  /** Takes one even if none is left. */
  charge(key = ""): void {
    const now = this.clock.now();
    const from = Math.max(this.#clearAt.get(key) ?? -Infinity, now);
    dropOldestWhile(this.#clearAt, (clearAt) => clearAt <= now);
    setBounded(this.#clearAt, key, from + this.rate.gapMs, MAX_KEYS);
  }

  giveBack(key = ""): void {
    const clearAt = this.#clearAt.get(key);
    if (clearAt !== undefined) this.#clearAt.set(key, clearAt - this.rate.gapMs);
  }
}
