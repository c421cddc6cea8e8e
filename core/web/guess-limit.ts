import type { Clock } from "../net/clock.ts";

const MAX_GUESSES = 5;
const WINDOW_MS = 60_000;
/** While this many are being counted, no other address may try. So more addresses do not buy endless guesses. */
const MAX_ADDRESSES = 256;

/** Counts each address's wrong pairing codes. */
export class GuessLimit {
  readonly #counts = new Map<string, { guesses: number; readonly endsAt: number }>();

  constructor(private readonly clock: Clock) {}

  admits(address: string): boolean {
    for (const [each, { endsAt }] of this.#counts) {
      if (endsAt <= this.clock.now()) this.#counts.delete(each);
    }
    const count = this.#counts.get(address);
    return count ? count.guesses < MAX_GUESSES : this.#counts.size < MAX_ADDRESSES;
  }

  noteWrongGuess(address: string): void {
    const count = this.#counts.get(address) ?? { guesses: 0, endsAt: this.clock.now() + WINDOW_MS };
    count.guesses++;
    this.#counts.set(address, count);
  }
}
