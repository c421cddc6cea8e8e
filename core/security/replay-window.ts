import { isNewer } from "../wire/counters.ts";

const REMEMBERED_SERIALS = 256;

/** Accepts each serial of one sender once. Messages may overtake each other on different links. */
export class ReplayWindow {
  readonly #seen: number[] = [];
  /** Serials up to this one are refused. It rises as they leave the window. */
  #floor: number | undefined;

  constructor(floor?: number) {
    this.#floor = floor;
  }

  accept(serial: number): boolean {
    if (this.#seen.includes(serial) || !this.#isAboveFloor(serial)) return false;
    this.#seen.push(serial);
    const oldest = this.#seen.length > REMEMBERED_SERIALS ? this.#seen.shift() : undefined;
    if (oldest !== undefined && this.#isAboveFloor(oldest)) this.#floor = oldest;
    return true;
  }

  #isAboveFloor(serial: number): boolean {
    return this.#floor === undefined || isNewer(serial, this.#floor);
  }
}
