import { sleep, type Clock } from "./clock.ts";

/** Lets one loop wait until something has changed. A wake-up that comes just before the wait is not lost. */
export class Waker {
  #woken = new AbortController();

  constructor(private readonly clock: Clock) {}

  wake(): void {
    this.#woken.abort();
  }

  async wait(ms = Infinity): Promise<void> {
    // A loop that waits for a rounding error would never get past it.
    await sleep(this.clock, Math.max(ms, 1), this.#woken.signal);
    if (this.#woken.signal.aborted) this.#woken = new AbortController();
  }

  /** Waits until the condition holds, or for this long at most. */
  async until(condition: () => unknown, limitMs = Infinity): Promise<void> {
    const deadline = this.clock.now() + limitMs;
    while (!condition() && this.clock.now() < deadline) await this.wait(deadline - this.clock.now());
  }
}
