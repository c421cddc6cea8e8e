import { BusError } from "../base/errors.ts";
import type { Clock } from "../net/clock.ts";
import { RateLimit } from "../net/rate-limit.ts";

/** Well below the limit for all hosts, so that one that guesses for ever cannot lock the rightful user out. */
const PER_HOST = { burst: 30, gapMs: 60_000 };
const IN_ALL = { burst: 120, gapMs: 10_000 };
/** Other stacks take any error for a refusal. Ours tells this one from a wrong passcode. */
export const TOO_MANY_GUESSES = "org.joynery.Error.TooManyGuesses";

/**
 * Limits guesses by host and in all, because a new bus name costs nothing. A guess counts from its start:
 * under SRP and PIN, a peer learns that it was wrong without having to finish.
 */
export class GuessLimit {
  readonly #perHost: RateLimit;
  readonly #inAll: RateLimit;

  constructor(clock: Clock) {
    this.#perHost = new RateLimit(clock, PER_HOST);
    this.#inAll = new RateLimit(clock, IN_ALL);
  }

  take(host: string | undefined): void {
    if ((host !== undefined && this.#perHost.waitMs(host) > 0) || !this.#inAll.take()) {
      throw new BusError(TOO_MANY_GUESSES, "Too many wrong passcodes");
    }
    if (host !== undefined) this.#perHost.charge(host);
  }

  /** The guess was right. */
  giveBack(host: string | undefined): void {
    this.#inAll.giveBack();
    if (host !== undefined) this.#perHost.giveBack(host);
  }
}
