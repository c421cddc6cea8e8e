import { expectsReply, isReply, type Message } from "../../wire/message.ts";

/** A call that is never answered must not cost a nudge for ever. */
const MAX_IDLE_NUDGES = 8;

/**
 * Reference devices leave Nagle's algorithm on, so they hold a reply back until the one before it is
 * acknowledged, and our system delays that for 40 ms unless it has data to send. Node cannot ask for a quick
 * acknowledgement. So when a reply leaves others outstanding and nothing else is sent, this sends a `ProbeAck`,
 * which carries the acknowledgement and needs no answer.
 */
export class ReplyNudge {
  #outstanding = 0;
  #nudges = 0;
  #pending: NodeJS.Immediate | undefined;

  constructor(private readonly sendProbeAck: () => void) {}

  sent(message: Message): void {
    this.#cancel();
    if (expectsReply(message)) this.#outstanding++;
  }

  heard(message: Message): void {
    if (!isReply(message) || this.#outstanding === 0) return;
    this.#cancel();
    this.#outstanding--;
    if (this.#outstanding === 0) this.#nudges = 0;
    else this.#pending = setImmediate(() => this.#nudge());
  }

  #nudge(): void {
    this.sendProbeAck();
    this.#nudges++;
    if (this.#nudges < MAX_IDLE_NUDGES) return;
    this.#outstanding = 0;
    this.#nudges = 0;
  }

  #cancel(): void {
    if (this.#pending) clearImmediate(this.#pending);
    this.#pending = undefined;
  }
}
