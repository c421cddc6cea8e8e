import { Emitter } from "../../base/emitter.ts";
import { every, type Clock, type Timer } from "../../net/clock.ts";
import type { Connection } from "../../net/network.ts";
import { Delivery } from "./delivery.ts";
import type { Frame, Terms } from "./frames.ts";

/** Sequence numbers are too few for a wider window. */
const OUR_TERMS: Terms = { payloadBytes: 1000, window: 4, version: 1 };
const DISCONNECT_VERSION = 1;
const REPEAT_MS = 200;
const LINGER_MS = 2_000;
const NOWHERE = { address: "", port: 0 };

/** One connection over a serial line, from CONN to DISC. Both ends do the same. */
export class SlapLink implements Connection {
  readonly transport = "slap";
  readonly local = NOWHERE;
  readonly remote = NOWHERE;
  readonly opened = new Emitter();
  readonly closed = new Emitter();
  #state: "connecting" | "negotiating" | "open" | "ending" | "closed" = "connecting";
  #terms = OUR_TERMS;
  #delivery: Delivery | undefined;
  #timer: Timer;
  #onData: ((bytes: Buffer) => void) | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly baud: number,
    private readonly send: (frame: Frame) => void,
  ) {
    this.#timer = every(clock, REPEAT_MS, () => this.#sendSetup());
    this.#sendSetup();
  }

  get isClosed(): boolean {
    return this.#state === "closed";
  }

  get queuedBytes(): number {
    return this.#delivery?.queuedBytes ?? 0;
  }

  start(onData: (bytes: Buffer) => void, onClose: () => void): void {
    this.#onData = onData;
    if (this.isClosed) queueMicrotask(onClose);
    else this.closed.on(() => queueMicrotask(onClose));
  }

  write(bytes: Buffer): void {
    if (this.#state === "open") this.#delivery?.write(bytes);
  }

  end(): void {
    if (this.#state === "ending") return;
    if (this.#state !== "open" || this.queuedBytes === 0) {
      this.destroy();
      return;
    }
    this.#state = "ending";
    this.#timer = this.clock.after(LINGER_MS, () => this.destroy());
  }

  destroy(): void {
    if (this.#delivery && !this.isClosed && this.#terms.version >= DISCONNECT_VERSION) {
      // The thin library answers the first, but gives up its link only on the second.
      this.send({ kind: "DISC" });
      this.send({ kind: "DISC" });
    }
    this.#close();
  }

  receive(frame: Frame): void {
    if (this.isClosed) return;
    switch (frame.kind) {
      case "CONN":
        // On an open link it means that the peer has started again.
        if (this.#delivery) this.#close();
        else this.send({ kind: "ACPT" });
        return;
      case "ACPT":
        if (this.#state !== "connecting") return;
        this.#state = "negotiating";
        {
          this.#sendSetup();
          return;
        }
      case "NEGO":
        if (this.#state === "negotiating") this.#agree(frame.terms);
        if (this.#state !== "connecting") this.send({ kind: "NRSP", terms: this.#terms });
        return;
      case "NRSP":
        if (this.#state !== "negotiating") return;
        this.#agree(frame.terms);
        {
          this.#open();
          return;
        }
      case "DISC":
        this.send({ kind: "DRSP" });
        if (this.#delivery) this.#close();
        return;
      case "data":
      case "ack": {
        this.#deliver(frame);
        return;
      }
    }
  }

  #sendSetup(): void {
    this.send(this.#state === "connecting" ? { kind: "CONN" } : { kind: "NEGO", terms: this.#terms });
  }

  #agree(theirs: Terms): void {
    const least = (key: keyof Terms): number => Math.min(this.#terms[key], theirs[key]);
    this.#terms = { payloadBytes: least("payloadBytes"), window: least("window"), version: least("version") };
  }

  #open(): void {
    const { clock, baud, send } = this;
    this.#timer.cancel();
    this.#state = "open";
    this.#delivery = new Delivery({ clock, baud, terms: this.#terms, send, giveUp: () => this.destroy() });
    this.opened.emit();
  }

  #deliver(frame: Frame & { kind: "data" | "ack" }): void {
    // What comes before anyone reads goes unacknowledged, and so comes again.
    if (frame.kind === "data" && !this.#onData) return;
    const payload = this.#delivery?.receive(frame);
    if (payload) this.#onData?.(payload);
    if (this.#state === "ending" && this.queuedBytes === 0) this.destroy();
  }

  #close(): void {
    if (this.isClosed) return;
    this.#state = "closed";
    this.#timer.cancel();
    this.#delivery?.stop();
    this.closed.emit();
  }
}
