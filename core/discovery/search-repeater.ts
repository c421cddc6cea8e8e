import type { Clock, Timer } from "../net/clock.ts";
import { RateLimit } from "../net/rate-limit.ts";

export const OPENING_GAPS_MS = [1_000, 2_000, 6_000, 18_000];
/** A third of a name's lifetime, so that two rounds in a row may be lost. */
export const STEADY_GAP_MS = 40_000;
/** However often an application changes its names, multicast is everybody's burden. */
export const MULTICAST_ROUNDS = { burst: 20, gapMs: 100 };

/** Repeats a search: often at first, then just enough to keep names alive. */
export class SearchRepeater {
  readonly #rounds: RateLimit;
  #timer: Timer | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly send: () => void,
  ) {
    this.#rounds = new RateLimit(clock, MULTICAST_ROUNDS);
  }

  /** Starts over in a moment, so that changes made together share their packets. */
  restart(): void {
    this.stop();
    this.#schedule(this.#rounds.waitMs(), 0);
  }

  stop(): void {
    this.#timer?.cancel();
  }

  #schedule(delay: number, round: number): void {
    this.#timer = this.clock.after(delay, () => {
      this.#schedule(OPENING_GAPS_MS[round] ?? STEADY_GAP_MS, round + 1);
      this.#rounds.charge();
      this.send();
    });
  }
}
