// What annotations say of a value, in words for the inspector's fronts.
import { nameOf } from "../../base/collections.ts";
import { fold } from "../../base/fold.ts";
import { partsIn, symbolOf } from "../../drivers/units.ts";
import type { ValueAnnotations } from "../../rpc/interface.ts";
import type { Json } from "../../wire/json-values.ts";

const MAX_NAMES = 16;

/** As in `0 Off, 1 Heat`, or `30 to 250 ml, default 120`. Its numbers are those on the wire. */
export function legendOf(annotations: ValueAnnotations): string | undefined {
  const { unit, min, max, default: initial } = annotations;
  const parts = partsIn(annotations);
  const names = Object.entries(annotations.enum ?? {}).map(([name, value]) => `${value} ${name}`);
  const unitWords = [parts > 1 && `× ${1 / parts}`, unit && symbolOf(unit)];
  const phrases = [
    [rangeOf(min, max), ...unitWords].filter(Boolean).join(" "),
    ...names.slice(0, MAX_NAMES),
    names.length > MAX_NAMES && `${names.length - MAX_NAMES} more`,
    initial !== undefined && `default ${initial}`,
  ];
  return phrases.filter(Boolean).join(", ") || undefined;
}

function rangeOf(min: number | undefined, max: number | undefined): string | undefined {
  if (min === undefined) return max === undefined ? undefined : `at most ${max}`;
  return max === undefined ? `at least ${min}` : `${min} to ${max}`;
}

/** The value's name, or the value in its unit. Undefined if that would add nothing. */
export function meaningOf(annotations: ValueAnnotations, value: Json): string | undefined {
  if (Array.isArray(value)) {
    const meanings = value.map((item) => meaningOf(annotations, item));
    const isNamed = annotations.enum && meanings.some(Boolean);
    return isNamed
      ? meanings.map((each, index) => each ?? JSON.stringify(value[index])).join(", ")
      : undefined;
  }
  // JSON holds a 64-bit integer as digits.
  const number = typeof value === "string" && /^-?\d{1,15}$/.test(value) ? Number(value) : value;
  if (typeof number !== "number") return undefined;
  const { enum: names = {}, unit } = annotations;
  const parts = partsIn(annotations);
  const amount = unit || parts > 1 ? `${number / parts} ${symbolOf(unit ?? "")}`.trim() : undefined;
  return nameOf(names, number) ?? amount;
}

/** The value with this name, in any case. */
export function valueNamed({ enum: names = {} }: ValueAnnotations, text: string): number | undefined {
  const entries = Object.entries(names);
  const [, value] =
    entries.find(([name]) => name === text) ?? entries.find(([name]) => fold(name) === fold(text)) ?? [];
  return value;
}
