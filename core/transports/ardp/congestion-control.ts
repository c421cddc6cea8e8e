import type { Terms } from "./segment.ts";

const FIRST_TIMEOUT_MS = 400;
const MIN_TIMEOUT_MS = 50;
/** Short enough for ten tries before a connection is given up. */
const MAX_TIMEOUT_MS = 3_000;
const FIRST_WINDOW = 32;
const MIN_WINDOW = 8;

/** How much may be on its way, and how long to wait for its acknowledgement. Both follow the network, as in TCP. */
export class CongestionControl {
  #roundTrip: { mean: number; deviation: number } | undefined;
  #timeouts = 0;
  #window = FIRST_WINDOW;

  constructor(private readonly peer: Terms) {}

  /** In segments. A thin client takes a segment behind a gap as the next one, so it gets one at a time. */
  get window(): number {
    return this.peer.isSimple ? 1 : Math.floor(this.#window);
  }

  get timeoutMs(): number {
    const trip = this.#roundTrip;
    const expected = trip ? Math.max(trip.mean + 4 * trip.deviation, MIN_TIMEOUT_MS) : FIRST_TIMEOUT_MS;
    return Math.min((expected + this.peer.ackDelayMs) * 2 ** this.#timeouts, MAX_TIMEOUT_MS);
  }

  measured(ms: number): void {
    const { mean, deviation } = this.#roundTrip ?? { mean: ms, deviation: ms / 2 };
    this.#roundTrip = { mean: (7 * mean + ms) / 8, deviation: (3 * deviation + Math.abs(ms - mean)) / 4 };
  }

  arrived(segments: number): void {
    this.#timeouts = 0;
    this.#window = Math.min(this.#window + segments / MIN_WINDOW, this.peer.window);
  }

  lost(): void {
    this.#window = Math.max(this.#window / 2, MIN_WINDOW);
  }

  timedOut(): void {
    this.#timeouts++;
    this.lost();
  }
}
