import { randomInt } from "node:crypto";
import { Emitter } from "../../base/emitter.ts";
import { messageOf } from "../../base/errors.ts";
import { logger } from "../../base/log.ts";
import { every, type Clock, type Timer } from "../../net/clock.ts";
import type { Connection, SocketAddress } from "../../net/network.ts";
import { Receiver } from "./receiver.ts";
import {
  distance,
  encodeSegment,
  OUR_TERMS,
  type Fragment,
  type Regular,
  type Segment,
  type Syn,
} from "./segment.ts";
import { canSendTo, Sender, type Outgoing } from "./sender.ts";

const log = logger("net");

const SYN_RETRY_MS = 500;
const HANDSHAKE_LIMIT_MS = 10_000;
/** Long enough for a reply to carry the acknowledgement. */
const ACK_DELAY_MS = 10;
const SEGMENTS_PER_ACK = 4;
const IDLE_MS = 6_000;
const PROBE_GAP_MS = 2_000;
const SILENCE_LIMIT_MS = 30_000;

export interface ArdpOptions {
  readonly clock: Clock;
  readonly local: SocketAddress;
  readonly remote: SocketAddress;
  send(datagram: Buffer): void;
  /** Random, unless a test wants the numbers to wrap around. */
  readonly firstSequence?: number;
}

/**
 * One end of an ARDP connection. Each write is a message, and arrives whole and in order.
 * The first one of each end travels in its SYN.
 */
export class ArdpConnection implements Connection {
  readonly transport = "udp";
  readonly local: SocketAddress;
  readonly remote: SocketAddress;
  readonly heard = new Emitter();
  readonly closed = new Emitter();
  readonly #number = randomInt(1, 0x10000);
  readonly #firstSequence: number;
  #hello: Buffer | undefined;
  #peer: { syn: Syn; receiver: Receiver } | undefined;
  /** Present once the handshake is complete. */
  #sender: Sender | undefined;
  readonly #unsent: Outgoing[] = [];
  readonly #unread: Buffer[] = [];
  #onData: ((message: Buffer) => void) | undefined;
  #state: "open" | "ending" | "closed" = "open";
  #heardAt: number;
  #unacknowledged = 0;
  #ackTimer: Timer | undefined;
  #watchdog: Timer;

  /** If a SYN is given, this is the end that accepts. */
  constructor(
    private readonly options: ArdpOptions,
    syn?: Syn,
  ) {
    this.local = options.local;
    this.remote = options.remote;
    this.#firstSequence = options.firstSequence ?? randomInt(2 ** 32);
    this.#heardAt = options.clock.now();
    this.#watchdog = every(options.clock, SYN_RETRY_MS, () => this.#repeatSyn());
    if (syn) this.#acceptSyn(syn);
  }

  get isEstablished(): boolean {
    return this.#sender !== undefined;
  }

  get queuedBytes(): number {
    return this.#sender?.queuedBytes ?? this.#unsent.reduce((sum, { bytes }) => sum + bytes.length, 0);
  }

  start(onData: (message: Buffer) => void, onClose: () => void): void {
    this.#onData = onData;
    if (this.#state === "closed") queueMicrotask(onClose);
    else this.closed.on(() => queueMicrotask(onClose));
    this.#deliver();
  }

  write(bytes: Buffer, ttlMs = 0): void {
    if (this.#state !== "open") return;
    const message = { bytes, expiresAt: this.options.clock.now() + (ttlMs || Infinity) };
    if (this.#sender) {
      this.#sender.write(message);
      return;
    }
    if (this.#hello) {
      this.#unsent.push(message);
      return;
    }
    this.#hello = bytes;
    this.#sendSyn();
  }

  /** A reset is the only way to close, and discards what the peer has not yet taken. So it has to wait. */
  end(): void {
    if (this.#state !== "open") return;
    this.#state = "ending";
    if (!this.#hello || this.#sender?.isDrained) this.destroy();
    else this.#send("probe");
  }

  destroy(): void {
    if (this.#state === "closed") return;
    if (this.#peer) this.#emit({ kind: "reset", ...this.#ends });
    this.#close();
  }

  receive(segment: Segment): void {
    if (this.#state === "closed") return;
    const isRequest = segment.kind === "syn" && segment.ack === undefined;
    if (!isRequest && segment.destination !== this.#number) return;
    if (segment.kind === "reset") this.#close();
    else if (segment.kind === "syn") this.#receiveSyn(segment);
    else this.#receiveRegular(segment);
  }

  get #ends() {
    return { source: this.#number, destination: this.#peer?.syn.source ?? 0 };
  }

  #acceptSyn(syn: Syn): void {
    this.#peer = { syn, receiver: new Receiver(this.options.clock, syn.sequence) };
    if (canSendTo(syn.terms)) this.#unread.push(syn.data);
    else this.#fail("its window is too small");
  }

  #sendSyn(): void {
    if (!this.#hello) return;
    const numbers = { sequence: this.#firstSequence, ack: this.#peer?.syn.sequence };
    this.#emit({ kind: "syn", ...this.#ends, ...numbers, terms: OUR_TERMS, data: this.#hello });
  }

  #repeatSyn(): void {
    if (this.options.clock.now() - this.#heardAt < HANDSHAKE_LIMIT_MS) this.#sendSyn();
    else this.#fail("the handshake timed out");
  }

  #receiveSyn(syn: Syn): void {
    if (syn.ack === undefined) {
      if (this.#peer && !this.#sender) this.#sendSyn();
      return;
    }
    if (syn.ack !== this.#firstSequence) return;
    // It comes again if our answer was lost.
    if (this.#peer) {
      this.#send("regular");
      return;
    }
    this.#acceptSyn(syn);
    if (this.#state === "closed") return;
    const sender = this.#establish(syn);
    this.#send("regular");
    this.#proceed(sender);
  }

  #establish({ terms }: Syn): Sender {
    const { clock } = this.options;
    this.#heardAt = clock.now();
    this.#watchdog.cancel();
    this.#watchdog = every(clock, PROBE_GAP_MS, () => this.#keepAlive());
    this.#sender = new Sender(clock, this.#firstSequence, terms, {
      send: (sequence, fragment) => this.#send("regular", sequence, fragment),
      probe: () => this.#send("probe"),
      stalled: () => this.#fail("it takes no more data"),
    });
    return this.#sender;
  }

  #receiveRegular(segment: Regular): void {
    if (!this.#peer || !this.#hello) return;
    const { syn, receiver } = this.#peer;
    const isPossible = this.#sender
      ? distance(segment.ack, this.#sender.next) < 0 && distance(segment.consumed, segment.ack) <= 0
      : segment.ack === this.#firstSequence && segment.consumed === segment.ack;
    if (!isPossible || !receiver.admits(segment)) return;
    const sender = this.#sender ?? this.#establish(syn);
    this.#heardAt = this.options.clock.now();
    this.heard.emit();

    const isOutOfOrder = segment.fragment !== undefined && !receiver.expects(segment);
    try {
      this.#unread.push(...receiver.take(segment));
    } catch (error) {
      this.#fail(messageOf(error));
      return;
    }
    if (segment.fragment) this.#unacknowledged++;
    sender.confirm(segment);
    if (segment.kind === "probe" || isOutOfOrder || this.#unacknowledged >= SEGMENTS_PER_ACK) {
      this.#send("regular");
    } else if (this.#unacknowledged > 0) {
      this.#ackTimer ??= this.options.clock.after(ACK_DELAY_MS, () => this.#send("regular"));
    }
    this.#proceed(sender);
  }

  #proceed(sender: Sender): void {
    for (const message of this.#unsent.splice(0)) sender.write(message);
    this.#deliver();
    if (this.#state === "ending" && sender.isDrained) this.destroy();
  }

  #deliver(): void {
    while (this.#onData && this.#state !== "closed") {
      const message = this.#unread.shift();
      if (!message) return;
      this.#onData(message);
    }
  }

  #keepAlive(): void {
    const silence = this.options.clock.now() - this.#heardAt;
    if (silence >= SILENCE_LIMIT_MS) this.#fail("it stopped answering");
    else if (silence >= IDLE_MS) this.#send("probe");
  }

  /** Every segment carries an acknowledgement. */
  #send(kind: Regular["kind"], sequence?: number, fragment?: Fragment): void {
    if (!this.#peer || !this.#sender) return;
    const { next, oldest } = this.#sender;
    const { ack, consumed, early } = this.#peer.receiver.acknowledgement;
    const acknowledgement = { ack, consumed, early: this.#peer.syn.terms.isSimple ? [] : early };
    this.#emit({ kind, ...this.#ends, ...acknowledgement, sequence: sequence ?? next, oldest, fragment });
    this.#unacknowledged = 0;
    this.#ackTimer?.cancel();
    this.#ackTimer = undefined;
  }

  #emit(segment: Segment): void {
    this.options.send(encodeSegment(segment));
  }

  #fail(reason: string): void {
    log.debug("gave up on %s:%d: %s", this.remote.address, this.remote.port, reason);
    this.destroy();
  }

  #close(): void {
    this.#state = "closed";
    this.#watchdog.cancel();
    this.#ackTimer?.cancel();
    this.#sender?.stop();
    this.closed.emit();
  }
}
