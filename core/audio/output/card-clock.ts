import type { CardReading } from "./sound-system.ts";

/** So few readings are kept that the drift across them is only microseconds. */
const KEPT_READINGS = 12;

/** Relates a sound card's frames to the local clock, from noisy readings. */
export class CardClock {
  /** When frame 0 was heard, by the readings kept. It moves as the card drifts. */
  #origin = 0;
  #readings: { origin: number; latencyMs: number }[] = [];

  constructor(
    private readonly framesPerMs: number,
    first: CardReading,
  ) {
    this.add(first);
  }

  get isSettled(): boolean {
    return this.#readings.length === KEPT_READINGS;
  }

  get latencyMs(): number {
    return Math.max(...this.#readings.map(({ latencyMs }) => latencyMs));
  }

  add({ frame, heardAt, latencyMs }: CardReading): void {
    const reading = { origin: heardAt - frame / this.framesPerMs, latencyMs };
    this.#readings = [...this.#readings, reading].slice(-KEPT_READINGS);
    // The lower quartile: on a busy computer readings come late, but never early.
    const origins = this.#readings.map(({ origin }) => origin).sort((a, b) => a - b);
    this.#origin = origins[(origins.length - 1) >> 2] ?? reading.origin;
  }

  timeOf(frame: number): number {
    return this.#origin + frame / this.framesPerMs;
  }

  frameAt(time: number): number {
    return Math.ceil((time - this.#origin) * this.framesPerMs);
  }
}
