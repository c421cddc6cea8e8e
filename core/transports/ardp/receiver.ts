import { JoyneryError } from "../../base/errors.ts";
import type { Clock } from "../../net/clock.ts";
import { addIds } from "../../wire/counters.ts";
import { MAX_RECEIVED_BYTES } from "../../wire/message.ts";
import { distance, OUR_TERMS, type Fragment, type Acknowledgement, type Regular } from "./segment.ts";

interface Held extends Fragment {
  readonly expiresAt: number;
}

/** Puts fragments back in order, and joins them into messages. */
export class Receiver {
  /** The last segment before any gap. */
  #current: number;
  readonly #early = new Map<number, Held>();
  #begun: { first: number; parts: Buffer[]; bytes: number; expiresAt: number } | undefined;

  constructor(
    private readonly clock: Clock,
    synSequence: number,
  ) {
    this.#current = synSequence;
  }

  /** Whatever is in order is taken at once, so the whole window is always open. */
  get acknowledgement(): Acknowledgement {
    return { ack: this.#current, consumed: this.#current, early: [...this.#early.keys()] };
  }

  /** Whether a sender that keeps to our terms can have sent this, now or earlier. */
  admits({ sequence, oldest, fragment }: Regular): boolean {
    const furthest = OUR_TERMS.window + (fragment ? 0 : 1);
    const fits = (fragment?.data.length ?? 0) <= OUR_TERMS.segmentBytes;
    const lead = distance(sequence, oldest);
    return fits && lead >= 0 && lead < furthest && distance(sequence, this.#current) <= furthest;
  }

  /** False if something was lost, repeated or overtaken, which the sender should soon hear of. */
  expects({ sequence }: Regular): boolean {
    return distance(sequence, this.#current) === 1 && this.#early.size === 0;
  }

  /** Returns the messages that are now complete. */
  take({ sequence, oldest, fragment }: Regular): Buffer[] {
    if (distance(oldest, this.#current) > 1) this.#skipTo(oldest);
    if (fragment && distance(sequence, this.#current) > 0) {
      this.#early.set(sequence, { ...fragment, expiresAt: this.clock.now() + (fragment.ttlMs || Infinity) });
    }
    const messages: Buffer[] = [];
    for (;;) {
      const next = this.#early.get(addIds(this.#current, 1));
      if (!next) break;
      this.#current = addIds(this.#current, 1);
      this.#early.delete(this.#current);
      const message = this.#join(next);
      if (message) messages.push(message);
    }
    return messages;
  }

  /** The sender has given up on what is missing, as its time to live ran out. */
  #skipTo(oldest: number): void {
    this.#current = addIds(oldest, -1);
    this.#begun = undefined;
    for (const sequence of this.#early.keys()) {
      if (distance(sequence, oldest) < 0) this.#early.delete(sequence);
    }
  }

  #join({ first, count, data, expiresAt }: Held): Buffer | undefined {
    if (first === this.#current) this.#begun = { first, parts: [], bytes: 0, expiresAt };
    const begun = this.#begun;
    if (begun?.first !== first) return undefined;
    begun.parts.push(data);
    begun.bytes += data.length;
    if (begun.bytes > MAX_RECEIVED_BYTES) throw new JoyneryError("too-large", "Its message is too long");
    if (begun.parts.length < count) return undefined;
    this.#begun = undefined;
    if (begun.expiresAt <= this.clock.now()) return undefined;
    return count === 1 ? data : Buffer.concat(begun.parts);
  }
}
