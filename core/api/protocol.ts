// What a client and the server send each other, each message as one JSON text. It is the same on every transport.
import type { Failure } from "../base/errors.ts";

/** The client chooses the ids, so it can cancel a request that has not been answered yet. */
export type ClientMessage =
  | {
      readonly type: "call" | "subscribe";
      readonly id: number;
      readonly name: string;
      readonly args: unknown;
      /** How long a device has for each answer to this request, if not the controller's usual time. */
      readonly timeoutMs?: number;
      /** By the server's wall clock. A request that arrives later is refused. */
      readonly expiresAt?: number;
    }
  | { readonly type: "cancel"; readonly id: number }
  | { readonly type: "ping" };

/** The answer to a ping: the server's wall clock. */
export interface Pong {
  readonly time: number;
}

/** An error crosses as data, so that it keeps its code. */
export type Outcome<T> =
  { readonly ok: true; readonly value: T } | { readonly ok: false; readonly error: Failure };

/** A request gets any number of events, and then one outcome. */
export type ServerMessage =
  | { readonly id: number; readonly event: unknown }
  | { readonly id: number; readonly outcome: Outcome<unknown> };

/** The client's end of an open connection. */
export interface Transport {
  send(text: string): void;
  close(): void | Promise<void>;
}

export interface TransportEvents {
  received(text: string): void;
  /** The other end has gone. */
  lost(): void;
}

/** Opens a connection to the server. It is called again after a connection is lost. */
export type Connect = (events: TransportEvents) => Promise<Transport>;
