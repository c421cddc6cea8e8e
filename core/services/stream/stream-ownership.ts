import { statusError } from "../../base/errors.ts";
import type { SignalOptions } from "../../bus/exported-object.ts";
import type { Origin } from "../../bus/objects.ts";
import type { Fifo } from "./fifo.ts";
import type { PacketDecoder } from "./packet-decoder.ts";

export type PortName = "Audio" | "Image" | "Metadata";

/** One source's use of a sink, from its Open on. */
export class StreamOwnership {
  readonly over = new AbortController();
  /** The media type of each port that is connected. */
  readonly connections = new Map<PortName, string>();
  /** It is set once the audio port is connected and the output is open. */
  audio: { readonly fifo: Fifo; readonly decoder: PacketDecoder } | undefined;

  constructor(readonly owner: Origin) {}

  /** A source on the same router may have no session. */
  get address(): SignalOptions {
    const { sender, sessionId } = this.owner;
    return sessionId ? { sessionId } : { destination: sender };
  }

  isOwner({ sender, sessionId }: Origin): boolean {
    return this.owner.sender === sender && this.owner.sessionId === sessionId;
  }

  connect(port: PortName, mediaType: string): void {
    if (this.connections.has(port)) throw statusError("ER_FAIL");
    this.connections.set(port, mediaType);
  }
}
