import pLimit from "p-limit";
import { ignoreFailure } from "./log.ts";

/** Runs work in the order in which it was given. A failure does not hold up what follows. */
export class SerialQueue {
  readonly #limit = pLimit(1);

  /** Resolves when all that was given so far is over. */
  get drained(): Promise<void> {
    return this.#limit(() => {});
  }

  run<T>(work: () => Promise<T>): Promise<T> {
    const outcome = this.#limit(work);
    // A caller may leave the outcome alone, and its failure must not end the process.
    void ignoreFailure(outcome);
    return outcome;
  }
}
