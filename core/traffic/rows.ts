import type { Direction } from "../router/tap.ts";
import type { MessageType } from "../wire/message.ts";
import { shortGuid, shortGuidOf } from "../wire/names.ts";
import { decode, type Decoded } from "./decode.ts";
import { isPacket, type Entry } from "./entry.ts";

const MAX_GIST_LENGTH = 200;

export type TrafficKind = MessageType | "greeting" | "closed" | "mdns" | "name-service";

/** An entry as one line of a list. */
export interface TrafficRow {
  readonly id: number;
  /** Unix milliseconds. */
  readonly time: number;
  readonly direction: Direction;
  readonly kind: TrafficKind;
  /** The address of the other end. For a connection within this computer it is the transport. */
  readonly address: string;
  /** What `PeerNames` may know the other end by, now or later. The most exact comes first. */
  readonly aliases: readonly string[];
  readonly path?: string;
  /** A reply has its call's. */
  readonly subject: string;
  readonly gist: string;
  /** For a reply, the call that it answers. */
  readonly call?: { readonly id: number; readonly tookMs: number };
}

export function rowOf(entry: Entry, decoded = decode(entry)): TrafficRow {
  const { id, time, direction, route } = entry;
  const { subject, gist } = decoded;
  const message = entry.kind === "message" ? entry : undefined;
  return {
    id,
    time,
    direction,
    kind: entry.kind === "message" ? entry.header.type : entry.kind,
    address: route.remote.address || ("transport" in route ? route.transport : ""),
    aliases: [...new Set(aliasesOf(entry, decoded))].filter((alias) => typeof alias === "string"),
    path: message?.header.path,
    subject,
    gist: gist.length > MAX_GIST_LENGTH ? `${gist.slice(0, MAX_GIST_LENGTH)}…` : gist,
    call: message?.call && { id: message.call.id, tookMs: Math.round(message.call.tookMs * 10) / 10 },
  };
}

function aliasesOf(entry: Entry, { guid }: Decoded): (string | undefined)[] {
  const isReceived = entry.direction === "received";
  if (isPacket(entry)) return isReceived && guid ? [shortGuid(guid)] : [];
  const { busName } = entry.route;
  const ofConnection = [busName, busName && shortGuidOf(busName)];
  if (entry.kind !== "message") return ofConnection;
  const { header, call } = entry;
  // A device that is called by an advertised name answers under its unique one.
  return [...(isReceived ? [header.sender, call?.destination] : [header.destination]), ...ofConnection];
}
