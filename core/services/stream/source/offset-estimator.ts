const WINDOW_MS = 120_000;
/** Over little time jitter looks like drift, so a drift is believed by half after this long. */
const HALF_TRUST_MS = 20_000;
/** Two poor crystals, off in opposite directions. */
const MAX_SKEW = 3e-4;
const SEARCH_STEPS = 24;
/** A reading that misses the estimate by this much means that one of the clocks has jumped. */
const JUMP_MS = 20;

interface Reading {
  readonly at: number;
  readonly least: number;
  readonly most: number;
}

/**
 * How far another clock is ahead of ours. Each reading was made between a question and its answer, and so
 * bounds the offset from both sides. Delays only ever widen those bounds, so the line with the most room
 * between the tightest of them is the truth, however much the network jitters.
 */
export class OffsetEstimator {
  /** By how much recent round trips were longer than the best. */
  jitterMs = 0;
  #readings: Reading[] = [];
  #line = { offset: 0, skew: 0 };

  add(askedAt: number, reading: number, answeredAt: number): void {
    const added = { at: answeredAt, least: reading - answeredAt, most: reading - askedAt };
    const expected = this.offsetAt(answeredAt);
    const hasJumped = expected < added.least - JUMP_MS || expected > added.most + JUMP_MS;
    this.#readings = [
      ...(hasJumped ? [] : this.#readings.filter(({ at }) => answeredAt - at < WINDOW_MS)),
      added,
    ];
    const spanMs = answeredAt - (this.#readings[0] ?? added).at;
    const skew = (this.#bestSkew() * spanMs ** 2) / (spanMs ** 2 + HALF_TRUST_MS ** 2);
    const { least, most } = this.#bounds(skew);
    this.#line = { offset: (least + most) / 2, skew };
    this.jitterMs = 0.8 * this.jitterMs + 0.2 * (answeredAt - askedAt - (most - least));
  }

  offsetAt(time: number): number {
    return this.#line.offset + this.#line.skew * time;
  }

  #bounds(skew: number): { least: number; most: number } {
    let least = -Infinity;
    let most = Infinity;
    for (const reading of this.#readings) {
      least = Math.max(least, reading.least - skew * reading.at);
      most = Math.min(most, reading.most - skew * reading.at);
    }
    return { least, most };
  }

  /** The room is a concave function of the skew, so a ternary search finds its peak. */
  #bestSkew(): number {
    const room = (skew: number): number => {
      const { least, most } = this.#bounds(skew);
      return most - least;
    };
    let low = -MAX_SKEW;
    let high = MAX_SKEW;
    for (let step = 0; step < SEARCH_STEPS; step++) {
      const third = (high - low) / 3;
      if (room(low + third) < room(high - third)) low += third;
      else high -= third;
    }
    return (low + high) / 2;
  }
}
