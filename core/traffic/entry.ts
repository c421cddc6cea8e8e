import type { TransportName } from "../net/bus-address.ts";
import type { Direction, Ends } from "../router/tap.ts";
import type { Header } from "../wire/message.ts";

/** What the entries of one connection share. */
export interface Route extends Ends {
  readonly number: number;
  readonly transport: TransportName;
  /** The first unique name that was heard on it, which says who is at the other end. */
  busName?: string;
}

/** What a reply knows of its call, which may have left the recording. */
export interface Call {
  readonly id: number;
  readonly subject: string;
  readonly destination?: string;
  readonly tookMs: number;
}

/** Why less of a body was kept than travelled. */
export type Omission = "long" | "encrypted" | "compressed" | "malformed";

interface Common {
  /** Counts from 1, without gaps. */
  readonly id: number;
  /** Unix milliseconds, with a fraction. */
  readonly time: number;
  readonly direction: Direction;
  /** What was kept: the start of what travelled, with secrets overwritten. */
  readonly bytes: Buffer;
  /** The size on the wire. */
  readonly size: number;
  readonly isRedacted?: boolean;
}

export interface MessageEntry extends Common {
  readonly kind: "message";
  readonly route: Route;
  readonly header: Header;
  readonly bodyStart: number;
  readonly omission?: Omission;
  readonly call?: Call;
}

export interface ConnectionEntry extends Common {
  readonly kind: "greeting" | "closed";
  readonly route: Route;
  /** Why this side gave up on the connection. */
  readonly reason?: string;
}

export interface PacketEntry extends Common {
  readonly kind: "mdns" | "name-service";
  readonly route: Ends;
}

export type Entry = MessageEntry | ConnectionEntry | PacketEntry;

export const isPacket = (entry: Entry): entry is PacketEntry =>
  entry.kind === "mdns" || entry.kind === "name-service";

export const subjectOf = (header: Header): string =>
  [header.interface, header.member].filter(Boolean).join(".");
