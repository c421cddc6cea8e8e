import { setImmediate as nextTurn } from "node:timers/promises";
import type { Clock, Timer } from "../net/clock.ts";
import { isDiskBusy } from "./disk.ts";

const DEFAULT_LIMIT_MS = 600_000;

interface Scheduled {
  readonly at: number;
  readonly action: () => void;
}

/** Lets all run that does not wait for a timer. Time would otherwise race ahead while a file is read or written. */
async function settle(): Promise<void> {
  do await nextTurn();
  while (isDiskBusy());
}

/** Time that moves only when a test says so. */
export class FakeClock implements Clock {
  #now = 0;
  #wallOffset = Date.UTC(2020, 0, 1);
  /** In the order in which they will fire. */
  readonly #timers: Scheduled[] = [];

  get pendingTimers(): number {
    return this.#timers.length;
  }

  now(): number {
    return this.#now;
  }

  wallTime(): number {
    return this.#wallOffset + this.#now;
  }

  after(ms: number, action: () => void): Timer {
    const timer = { at: this.#now + Math.max(ms, 0), action };
    this.#timers.splice(this.#timers.findLastIndex(({ at }) => at <= timer.at) + 1, 0, timer);
    return {
      cancel: () => {
        const index = this.#timers.indexOf(timer);
        if (index >= 0) this.#timers.splice(index, 1);
      },
    };
  }

  /** As when the computer sleeps: only the wall clock moves. */
  suspend(ms: number): void {
    this.#wallOffset += ms;
  }

  /** As when other programs take the processors: time passes, and the timers fire late. */
  stall(ms: number): void {
    this.#now += ms;
  }

  advance(ms: number): Promise<void> {
    return this.runUntil(new Promise<void>((resolve) => this.after(ms, resolve)), ms);
  }

  /** Runs timers until the promise settles. */
  async runUntil<T>(promise: Promise<T>, limitMs = DEFAULT_LIMIT_MS): Promise<T> {
    let isSettled = false;
    const note = (): void => {
      isSettled = true;
    };
    promise.then(note, note);
    await this.waitFor(() => isSettled, limitMs);
    return promise;
  }

  /** Runs timers until the condition holds, and fails if that takes longer than the limit. */
  async waitFor(condition: () => unknown, limitMs = DEFAULT_LIMIT_MS): Promise<void> {
    const deadline = this.#now + limitMs;
    for (;;) {
      await settle();
      if (condition()) return;
      const timer = this.#timers[0];
      if (!timer || timer.at > deadline) {
        throw new Error(`Still waiting after ${limitMs} ms for ${String(condition)}`);
      }
      this.#timers.shift();
      this.#now = Math.max(this.#now, timer.at);
      timer.action();
    }
  }
}
