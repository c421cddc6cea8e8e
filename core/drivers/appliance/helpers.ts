// The few shapes that the standard's properties come in.
import { own } from "../../base/collections.ts";
import { codeOf, NOT_SUPPORTED, type Words } from "../../services/appliance/interfaces/values.ts";
import { choice, number, toggle, type Labelled, type Source } from "../controls.ts";
import type { Shown } from "./feature.ts";
import { labelOfWord } from "./parts.ts";

/** Devices that reckon in single precision send 21.299999 for 21.3. */
const rounded = (value: number, digits = 3): number => Number(value.toFixed(digits));

/** A property as an entity shows it. It is read-only without a way back. */
export function converted<Wire, Shown>(
  { value, writable, available, problem, write }: Source<Wire>,
  show: (value: Wire) => Shown | undefined,
  send?: (value: Shown) => Wire,
): Source<Shown> {
  const shown = { value: value === undefined ? undefined : show(value), available, problem };
  return send && write ? { ...shown, writable, write: (wanted) => write(send(wanted)) } : shown;
}

export const readOnly = <T>(source: Source<T>): Source<T> => converted(source, (value) => value);

/** A number with a fraction. */
export const decimal = (source: Source<number>): Source<number> =>
  converted(source, rounded, (value) => value);

export const percentage = (source: Source<number>) => ({
  value: converted(source, (value) => (value <= 100 ? value : undefined)),
  unit: "%",
  min: 0,
  max: 100,
});

interface Level extends Labelled {
  readonly value: Source<number>;
  readonly min?: number;
  readonly max: Source<number>;
  readonly unit?: string;
}

/** A whole number up to the device's own maximum. A maximum of 0 means that it is not supported. */
export function level(key: string, { min = 0, ...bound }: Level): Shown {
  const max = bound.max.value;
  if (max === 0) return undefined;
  const isSettable = max !== undefined && max > min;
  return number(key, { ...bound, value: isSettable ? bound.value : readOnly(bound.value), min, step: 1 });
}

/** One of the levels that the device allows at present. It allows none while the level can only be watched. */
export function selectableLevel(
  key: string,
  {
    levels,
    ...bound
  }: Labelled & { readonly value: Source<number>; readonly levels: Source<ArrayLike<number>> },
): Shown {
  const options = listOf(levels).map((value) => ({ value, label: String(value) }));
  return choice(key, { ...bound, value: options.length > 0 ? bound.value : readOnly(bound.value), options });
}

/** A byte that is 0 for off and 1 for on, unless the device has no such mode. */
export function automaticMode(key: string, label: string, mode: Source<number>): Shown {
  if (mode.value === undefined || mode.value === NOT_SUPPORTED) return undefined;
  return toggle(key, { label, value: converted(mode, Boolean, Number) });
}

interface Enumerated extends Labelled {
  readonly value: Source<number>;
  readonly words: Words;
  /** All that have words, unless it is given. With fewer than two, there is nothing to choose. */
  readonly supported?: Source<ArrayLike<number>>;
  /** By word, or by a code that has none. Others are made from their words. */
  readonly labels?: Readonly<Record<string, string>>;
}

/** A choice of fixed words. A code that the standard does not name stays a number. */
export function enumerated(key: string, { value, words, supported, labels, ...rest }: Enumerated): Shown {
  const wordOf = (code: number): string | number => words[code] ?? code;
  const codes = supported ? listOf(supported) : Object.keys(words).map(Number);
  const send = (word: string | number): number => (typeof word === "number" ? word : codeOf(words, word));
  const source = converted(value, wordOf, codes.length > 1 ? send : undefined);
  // What can only be watched has a label even for a value that the device did not list.
  if (!source.writable && value.value !== undefined && !codes.includes(value.value)) codes.push(value.value);
  const options = codes.map(wordOf).map((word) => ({
    value: word,
    label:
      own(labels, String(word)) ?? (typeof word === "number" ? `${rest.label} ${word}` : labelOfWord(word)),
  }));
  return choice(key, { ...rest, value: source, options });
}

/** Any further options of one choice are left out. */
export const MAX_OPTIONS = 1_000;

/** Without repeats. */
export function listOf<T>({ value }: Source<ArrayLike<T>>): T[] {
  return [...new Set(Array.from(value ?? []))].slice(0, MAX_OPTIONS);
}

/** A setting with the device's own range. Without a real range, it can only be watched. */
export function ranged(
  value: Source<number>,
  lowest: Source<number>,
  highest: Source<number>,
  grid: Source<number>,
) {
  const min = lowest.value ?? NaN;
  const max = highest.value ?? NaN;
  const step = grid.value ?? 0;
  if (!Number.isFinite(max - min) || min >= max) return { value: readOnly(decimal(value)) };
  // A step of one degree Fahrenheit cannot be typed in °C. The device takes its nearest value by itself.
  const isTypeable = step > 0 && [min, step].every((each) => rounded(each, 2) === rounded(each, 4));
  return {
    value: decimal(value),
    min: rounded(min),
    max: rounded(max),
    step: isTypeable ? rounded(step) : undefined,
  };
}
