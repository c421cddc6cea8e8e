import type { Clock, Timer } from "../../net/clock.ts";
import { addIds } from "../../wire/counters.ts";
import { MAX_RECEIVED_BYTES } from "../../wire/message.ts";
import { CongestionControl } from "./congestion-control.ts";
import { distance, maxFragmentBytes, type Fragment, type Acknowledgement, type Terms } from "./segment.ts";

/** Fits one Ethernet frame over IPv6 too, so that losing a frame costs only itself. */
const FRAME_FRAGMENT_BYTES = 1_400;
const MIN_FRAGMENT_BYTES = 64;
/** A segment that this many later ones have overtaken is taken for lost. */
const OVERTAKEN_LIMIT = 3;
const STALL_LIMIT_MS = 30_000;

export interface Outgoing {
  readonly bytes: Buffer;
  readonly expiresAt: number;
}

interface SentFragment extends Omit<Fragment, "ttlMs"> {
  readonly sequence: number;
  readonly expiresAt: number;
  sends: number;
  sentAt: number;
  /** Its place among all transmissions. */
  transmission: number;
  isEarly: boolean;
  isAbandoned: boolean;
}

export interface SenderOutput {
  send(sequence: number, fragment: Fragment): void;
  /** Asks for an acknowledgement now. */
  probe(): void;
  stalled(): void;
}

/** Whether every message can be sent to a peer with these terms. */
export function canSendTo(peer: Terms): boolean {
  const most = maxFragmentBytes(peer);
  if (peer.window === 0 || most < MIN_FRAGMENT_BYTES) return false;
  return peer.isSimple || most * peer.window >= MAX_RECEIVED_BYTES;
}

/** Cuts messages into fragments, and repeats each until it has arrived or expired. */
export class Sender {
  readonly #congestion: CongestionControl;
  readonly #waiting: Outgoing[] = [];
  #waitingBytes = 0;
  /** The rest of the message that has been begun. */
  #unsent: SentFragment[] = [];
  readonly #inFlight: SentFragment[] = [];
  #next: number;
  #consumed: number;
  /** The last segment that was followed by a probe. */
  #probed: SentFragment | undefined;
  #transmissions = 0;
  #newestArrived = 0;
  /** Losses up to this transmission have shrunk the window already. */
  #slowedAt = 0;
  #progressAt = 0;
  #timer: Timer | undefined;

  constructor(
    private readonly clock: Clock,
    synSequence: number,
    private readonly peer: Terms,
    private readonly output: SenderOutput,
  ) {
    this.#congestion = new CongestionControl(peer);
    this.#consumed = synSequence;
    this.#next = addIds(synSequence, 1);
  }

  get next(): number {
    return this.#next;
  }

  /** The first segment that may still be repeated. */
  get oldest(): number {
    return this.#inFlight.find(({ isAbandoned }) => !isAbandoned)?.sequence ?? this.#next;
  }

  get queuedBytes(): number {
    return this.#waitingBytes;
  }

  /** The peer's application has taken everything. */
  get isDrained(): boolean {
    return !this.#hasMore && distance(this.#next, this.#consumed) === 1;
  }

  write(message: Outgoing): void {
    this.#waiting.push(message);
    this.#waitingBytes += message.bytes.length;
    this.#pump();
  }

  /** An old acknowledgement, which the network delayed, changes nothing. */
  confirm({ ack, consumed, early }: Acknowledgement): void {
    const isPastAck = ({ sequence }: SentFragment): boolean => distance(sequence, ack) > 0;
    const remaining = this.#inFlight.findIndex(isPastAck);
    const arrived = this.#inFlight.splice(0, remaining < 0 ? Infinity : remaining);
    const overtaking = early.length > 0 ? this.#inFlight.filter((each) => early.includes(each.sequence)) : [];
    this.#noteArrival([...arrived, ...overtaking].filter(({ isEarly }) => !isEarly));
    for (const piece of overtaking) piece.isEarly = true;

    const hasOpened = distance(consumed, this.#consumed) > 0;
    if (hasOpened) this.#consumed = consumed;
    if (hasOpened || arrived.length > 0) {
      this.#congestion.arrived(arrived.length);
      this.stop();
    }
    if (overtaking.length > 0) this.#repeatOvertaken();
    this.#pump();
  }

  stop(): void {
    this.#timer?.cancel();
    this.#timer = undefined;
  }

  get #hasMore(): boolean {
    return this.#unsent.length > 0 || this.#waiting.length > 0;
  }

  /**
   * A message that can expire leaves all at once. A C++ router skips the whole of an expired message,
   * and then resets the connection if we have not sent that far.
   */
  #takeBurst(): SentFragment[] {
    if (this.#inFlight.length >= this.#congestion.window) return [];
    this.#beginNext();
    const canExpire = !this.peer.isSimple && this.#unsent[0]?.expiresAt !== Infinity;
    const count = canExpire ? this.#unsent.length : 1;
    const room = this.peer.window + 1 - distance(this.#next, this.#consumed);
    return count <= room ? this.#unsent.splice(0, count) : [];
  }

  #pump(): void {
    for (let burst = this.#takeBurst(); burst.length > 0; burst = this.#takeBurst()) {
      this.#next = addIds(this.#next, burst.length);
      this.#inFlight.push(...burst);
      for (const piece of burst) this.#transmit(piece);
    }
    if (this.#hasMore) this.#requestAck();
    if (this.#timer || this.isDrained) return;
    this.#progressAt = this.clock.now();
    this.#wait();
  }

  /** Reference peers delay an acknowledgement for 100 ms, unless they are probed. */
  #requestAck(): void {
    if (this.#probed && this.#inFlight.includes(this.#probed)) return;
    this.#probed = this.#inFlight.at(-1);
    if (this.#probed) this.output.probe();
  }

  /** Passes over those that have expired before any part of them was sent. */
  #beginNext(): void {
    const now = this.clock.now();
    const [head] = this.#unsent;
    if (head && head.sequence === head.first && head.expiresAt <= now) this.#unsent = [];
    while (this.#unsent.length === 0) {
      const message = this.#waiting.shift();
      if (!message) return;
      this.#waitingBytes -= message.bytes.length;
      if (message.expiresAt > now) this.#unsent = this.#cut(message);
    }
  }

  #cut({ bytes, expiresAt }: Outgoing): SentFragment[] {
    // A router frees its window only by whole messages, so each must fit into it.
    const least = this.peer.isSimple ? 0 : Math.ceil(bytes.length / this.peer.window);
    const size = Math.min(Math.max(FRAME_FRAGMENT_BYTES, least), maxFragmentBytes(this.peer));
    const first = this.#next;
    const count = Math.ceil(bytes.length / size);
    return Array.from({ length: count }, (_, index) => ({
      sequence: addIds(first, index),
      first,
      count,
      data: bytes.subarray(index * size, (index + 1) * size),
      expiresAt,
      sends: 0,
      sentAt: 0,
      transmission: 0,
      isEarly: false,
      isAbandoned: false,
    }));
  }

  #transmit(piece: SentFragment): void {
    const { sequence, first, count, data, expiresAt } = piece;
    piece.sends++;
    piece.sentAt = this.clock.now();
    this.#transmissions++;
    piece.transmission = this.#transmissions;
    const ttlMs = expiresAt === Infinity ? 0 : Math.max(Math.ceil(expiresAt - piece.sentAt), 1);
    this.output.send(sequence, { first, count, data, ttlMs });
  }

  #noteArrival(pieces: SentFragment[]): void {
    for (const { transmission } of pieces) this.#newestArrived = Math.max(this.#newestArrived, transmission);
    // After a repeat, nobody knows which copy the acknowledgement is for.
    const last = pieces.at(-1);
    if (last && pieces.every(({ sends, isAbandoned }) => sends === 1 && !isAbandoned)) {
      this.#congestion.measured(this.clock.now() - last.sentAt);
    }
  }

  #repeatOvertaken(): void {
    const lost = this.#inFlight.filter(
      ({ isEarly, isAbandoned, transmission }) =>
        !isEarly && !isAbandoned && this.#newestArrived - transmission >= OVERTAKEN_LIMIT,
    );
    if (lost.some(({ transmission }) => transmission > this.#slowedAt)) {
      this.#slowedAt = this.#transmissions;
      this.#congestion.lost();
    }
    if (lost.length > 0) this.#repeat(lost);
  }

  #wait(): void {
    this.#timer = this.clock.after(this.#congestion.timeoutMs, () => {
      if (this.clock.now() - this.#progressAt >= STALL_LIMIT_MS) {
        this.output.stalled();
        return;
      }
      this.#congestion.timedOut();
      this.#wait();
      // The first goes in any case: the C++ router sometimes reports segments that it does not have.
      const missing = this.#inFlight.filter(({ isEarly }, index) => index === 0 || !isEarly);
      this.#repeat(missing.slice(0, this.#congestion.window));
    });
  }

  /** The probe also tells what has expired, and finds out whether a full window has opened. */
  #repeat(pieces: SentFragment[]): void {
    this.#abandonExpired();
    for (const piece of pieces) if (!piece.isAbandoned) this.#transmit(piece);
    this.output.probe();
  }

  /** Gives up on expired fragments, except for a thin client, which fails its current read when it has to skip. */
  #abandonExpired(): void {
    if (this.peer.isSimple) return;
    const now = this.clock.now();
    for (const piece of this.#inFlight) piece.isAbandoned = piece.expiresAt <= now;
  }
}
