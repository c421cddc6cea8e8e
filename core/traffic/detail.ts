import { Flag, hasFlag, type Header } from "../wire/message.ts";
import { decode, describeRoute, notesOn } from "./decode.ts";
import type { Entry } from "./entry.ts";
import { rowOf, type TrafficRow } from "./rows.ts";

/** All that is known of an entry. */
export interface TrafficDetail extends TrafficRow {
  readonly route: string;
  /** The size on the wire. `hex` may be shorter. */
  readonly size: number;
  readonly header?: Omit<Header, "flags"> & { readonly flags: readonly string[] };
  readonly content?: unknown;
  readonly notes: readonly string[];
  readonly hex: string;
}

const FLAGS = Object.keys(Flag) as (keyof typeof Flag)[];

export function detailOf(entry: Entry): TrafficDetail {
  const decoded = decode(entry);
  const header = entry.kind === "message" ? entry.header : undefined;
  return {
    ...rowOf(entry, decoded),
    route: describeRoute(entry),
    size: entry.size,
    header: header && { ...header, flags: FLAGS.filter((flag) => hasFlag(header, flag)) },
    content: decoded.content,
    notes: notesOn(entry),
    hex: entry.bytes.toString("hex"),
  };
}
