import { ignoreFailure } from "./log.ts";

/** Runs work in the order in which it was given. A failure does not hold up what follows. */
export class SerialQueue {
  #last: Promise<void> = Promise.resolve();

  /** Resolves when all that was given so far is over. */
  get drained(): Promise<void> {
    return this.#last;
  }

  run<T>(work: () => Promise<T>): Promise<T> {
    const outcome = this.#last.then(work);
    this.#last = ignoreFailure(outcome);
    return outcome;
  }
}
