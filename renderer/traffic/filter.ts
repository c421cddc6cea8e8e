import type { TrafficKind, TrafficRow } from "../../core/api/types.ts";
import { KIND_LABELS, peerOf } from "./words.ts";

export const GROUPS = {
  Everything: undefined,
  Messages: ["call", "return", "error", "signal"],
  Calls: ["call", "return", "error"],
  Signals: ["signal"],
  Errors: ["error"],
  Discovery: ["mdns", "name-service"],
} satisfies Record<string, TrafficKind[] | undefined>;
export type Group = keyof typeof GROUPS;

/** Words, or phrases in quotes. A minus in front leaves out the rows that have it. */
const TERM = /(-?)(?:"([^"]*)"?|(\S+))/g;

/** The search is only ever compared as text. */
export function filterRows(
  rows: readonly TrafficRow[],
  { group, search }: { group: Group; search: string },
  names: ReadonlyMap<string, string>,
): readonly TrafficRow[] {
  const kinds: readonly TrafficKind[] | undefined = GROUPS[group];
  const terms = [...search.toLowerCase().matchAll(TERM)]
    .map(([, minus, phrase, word]) => ({ text: phrase ?? word ?? "", isWanted: !minus }))
    .filter(({ text }) => text !== "" && text !== "-");
  const ofKind = kinds ? rows.filter(({ kind }) => kinds.includes(kind)) : rows;
  if (terms.length === 0) return ofKind;
  return ofKind.filter((row) => {
    const { address, aliases, kind, path, subject, gist } = row;
    const fields = [peerOf(row, names), address, ...aliases, KIND_LABELS[kind], path, subject, gist];
    const line = fields.join("\n").toLowerCase();
    return terms.every(({ text, isWanted }) => line.includes(text) === isWanted);
  });
}
