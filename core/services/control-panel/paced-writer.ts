import { sleep, type Clock } from "../../net/clock.ts";

/** Ten writes a second follow a hand smoothly, and leave a small device time for its real work. */
const PAUSE_MS = 100;

export interface WriteOptions {
  /** False leaves out the pause before it, for a caller that paces its own writes. */
  readonly paced?: boolean;
}

/** Writes one value at a time. Of those that arrive meanwhile only the newest is sent, and that one always is. */
export class PacedWriter<T> {
  #next: { value: T; outcome: Promise<void> } | undefined;
  #last: Promise<void> = Promise.resolve();
  #freeAt = -Infinity;

  constructor(
    private readonly clock: Clock,
    private readonly send: (value: T) => Promise<void>,
  ) {}

  get hasWaiting(): boolean {
    return this.#next !== undefined;
  }

  /** Resolves when all that was written so far has been answered, well or not. */
  get drained(): Promise<void> {
    return this.#last;
  }

  /** A value that is overtaken shares the outcome of the one that is sent in its place. */
  write(value: T, { paced = true }: WriteOptions = {}): Promise<void> {
    if (this.#next) {
      this.#next.value = value;
      return this.#next.outcome;
    }
    const next = { value, outcome: this.#last.then((): Promise<void> => this.#sendWhenFree(next, paced)) };
    this.#next = next;
    this.#last = next.outcome.catch(() => {});
    return next.outcome;
  }

  async #sendWhenFree(next: { value: T }, paced: boolean): Promise<void> {
    const wait = this.#freeAt - this.clock.now();
    if (paced && wait > 0) await sleep(this.clock, wait);
    this.#next = undefined;
    this.#freeAt = this.clock.now() + PAUSE_MS;
    await this.send(next.value);
  }
}
