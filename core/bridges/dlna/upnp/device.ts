// A UPnP device as data. The host makes its descriptions, checks arguments and sends events from this alone.
import type { Emitter } from "../../../base/emitter.ts";

export type UpnpValue = string | number | boolean;

export interface StateVariable {
  readonly type: "string" | "boolean" | "ui2" | "ui4" | "i2" | "i4";
  readonly allowed?: readonly string[];
  readonly range?: { readonly min: number; readonly max: number; readonly step?: number };
  readonly isEvented?: boolean;
  /** The service's own fault for a value that `allowed` or `range` rules out, in place of 600 or 601. */
  readonly refusalCode?: number;
  /** What an argument counts as if a controller leaves it out. Without this, that is a fault. */
  readonly whenMissing?: UpnpValue;
}

/** Who has called. */
export interface Caller {
  readonly address: string;
  /** It is on this computer and came over loopback, which is served only where that adapter was named. */
  readonly isOverLoopback: boolean;
}

export interface Action {
  /** Each argument's name and state variable, in order. */
  readonly in: Readonly<Record<string, string>>;
  readonly out: Readonly<Record<string, string>>;
  /** The arguments have their variables' types. It throws a `UpnpError` to refuse. */
  run(
    args: Readonly<Record<string, UpnpValue>>,
    caller: Caller,
  ): Promise<Readonly<Record<string, UpnpValue>>> | Readonly<Record<string, UpnpValue>>;
}

export interface UpnpService {
  /** As in `AVTransport`. Its type and id follow from this and the version. */
  readonly name: string;
  readonly version: number;
  readonly variables: Readonly<Record<string, StateVariable>>;
  readonly actions: Readonly<Record<string, Action>>;
  /** The variables that subscribers are told of, as they stand now. */
  evented(): Readonly<Record<string, UpnpValue>>;
  /** Fires when `evented` may have changed. Each subscriber is sent what differs from what it was last sent. */
  readonly changed: Pick<Emitter, "on">;
  /** Called for each new subscription. The signal aborts when that ends. */
  onSubscribed?(ended: AbortSignal): void;
  /** Puts changed values into the variables of an event, as the AV services do with `LastChange`. */
  toEvent?(changes: Readonly<Record<string, UpnpValue>>): Readonly<Record<string, UpnpValue>>;
}

export interface UpnpDevice {
  readonly uuid: string;
  /** As in `MediaRenderer`. */
  readonly type: string;
  readonly version: number;
  readonly friendlyName: string;
  readonly manufacturer: string;
  readonly modelName: string;
  /** As in `DMR-1.50`. */
  readonly dlnaClass?: string;
  readonly services: readonly UpnpService[];
}

export interface UpnpHost {
  /** The HTTP port, once it listens. A device is described at `/UUID/description.xml`. */
  readonly port: number | undefined;
  /** These devices and no others are offered from now on. One that stays keeps its subscribers. */
  offer(devices: readonly UpnpDevice[]): void;
  close(): Promise<void>;
}

/** A fault with one of the standard's numbers. */
export class UpnpError extends Error {
  override name = "UpnpError";

  constructor(
    readonly code: number,
    message: string,
  ) {
    super(message);
  }
}
