import type { Duplex } from "node:stream";
import type { Clock } from "../net/clock.ts";
import type { Message } from "../wire/message.ts";

/** An application's connection to a router. */
export interface Attachment {
  readonly uniqueName: string;
  /** The protocol version of a router in another process. */
  readonly routerVersion?: number;
  send(message: Message): void;
  /** The stream of a raw session that has just been made. Only a router in this process can give one. */
  takeRawStream?(sessionId: number): Duplex | undefined;
  /**
   * @internal The host that a sender's limits go by: empty if nothing leads to it, and undefined if it is on
   * this computer. Only a router in this process can tell.
   */
  hostOf?(sender: string): string | undefined;
  /** For a connection that could break unnoticed. After a silence `probe` must make the router say something. */
  keepAlive?(probe: () => void): void;
  close(): void;
}

/** What an application needs of its router, which may be in this process or another. */
export interface AttachmentPoint {
  readonly guid: string;
  readonly clock: Clock;
  /** Prepares the next `attach`, for routers where attaching takes time. */
  reserve?(): Promise<void>;
  attach(onMessage: (message: Message) => void, onClose: () => void): Attachment;
}
