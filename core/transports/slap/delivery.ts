import type { Clock, Timer } from "../../net/clock.ts";
import type { Frame, Terms } from "./frames.ts";

const SEQUENCES = 8;
/** With a start bit, a parity bit and a stop bit. */
const BITS_PER_BYTE = 11;
/** A peer holds back its acknowledgement for up to two full frames' time. This leaves one to spare. */
const ACK_DELAY_FRAMES = 3;
const MIN_RESEND_MS = 100;
/** A small device does not listen to its line while it computes, which can take many seconds. */
const GIVE_UP_MS = 30_000;

export interface DeliveryOptions {
  readonly clock: Clock;
  readonly baud: number;
  readonly terms: Terms;
  send(frame: Frame): void;
  /** The peer has stopped acknowledging. */
  giveUp(): void;
}

/** Gets bytes across in order: when the oldest frame goes unacknowledged, all since then are sent again. */
export class Delivery {
  /** Written and not yet acknowledged. */
  queuedBytes = 0;
  readonly #waiting: Buffer[] = [];
  readonly #sent: Buffer[] = [];
  #oldestSequence = 0;
  #expected = 0;
  #resend: Timer | undefined;

  constructor(private readonly options: DeliveryOptions) {}

  write(bytes: Buffer): void {
    const wasIdle = this.#sent.length === 0;
    this.queuedBytes += bytes.length;
    if (bytes.length > 0) this.#waiting.push(bytes);
    this.#fillWindow();
    if (wasIdle) this.#awaitAck();
  }

  /** Returns the payload if it is the next in order. */
  receive(frame: Frame & { kind: "data" | "ack" }): Buffer | undefined {
    const isNext = frame.kind === "data" && frame.sequence === this.#expected;
    if (isNext) this.#expected = (this.#expected + 1) % SEQUENCES;
    if (frame.kind === "data") this.options.send({ kind: "ack", ack: this.#expected });

    const count = (frame.ack - this.#oldestSequence + SEQUENCES) % SEQUENCES;
    if (count > 0 && count <= this.#sent.length) {
      for (const payload of this.#sent.splice(0, count)) this.queuedBytes -= payload.length;
      this.#oldestSequence = frame.ack % SEQUENCES;
      this.#fillWindow();
      this.#awaitAck();
    }
    return isNext ? frame.payload : undefined;
  }

  stop(): void {
    this.#resend?.cancel();
  }

  #fillWindow(): void {
    const { window, payloadBytes } = this.options.terms;
    while (this.#sent.length < window) {
      const next = this.#waiting.shift();
      if (!next) return;
      if (next.length > payloadBytes) this.#waiting.unshift(next.subarray(payloadBytes));
      const payload = next.subarray(0, payloadBytes);
      this.#sent.push(payload);
      this.#transmit(payload, this.#sent.length - 1);
    }
  }

  #transmit(payload: Buffer, index: number): void {
    const sequence = (this.#oldestSequence + index) % SEQUENCES;
    this.options.send({ kind: "data", sequence, ack: this.#expected, payload });
  }

  #awaitAck(waitedMs = 0): void {
    const { clock, baud, terms, giveUp } = this.options;
    this.stop();
    if (this.#sent.length === 0) return;
    const bytes = this.#sent.reduce((sum, { length }) => sum + length, ACK_DELAY_FRAMES * terms.payloadBytes);
    const ms = Math.max((bytes * BITS_PER_BYTE * 1000) / baud, MIN_RESEND_MS);
    this.#resend = clock.after(ms, () => {
      if (waitedMs >= GIVE_UP_MS) {
        giveUp();
        return;
      }
      this.#sent.forEach((payload, index) => this.#transmit(payload, index));
      this.#awaitAck(waitedMs + ms);
    });
  }
}
