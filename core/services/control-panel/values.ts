// A property's value: on the wire, as JSON, and as a person types it.
import { nameOf } from "../../base/collections.ts";
import { JoyneryError } from "../../base/errors.ts";
import { toJson } from "../../wire/json-values.ts";
import { Variant, variant } from "../../wire/values.ts";

/** What each type holds. 64-bit integers are decimal text, dates `2016-05-17`, and times `18:30:00`. */
export interface ValueTypes {
  boolean: boolean;
  string: string;
  uint8: number;
  int16: number;
  uint16: number;
  int32: number;
  uint32: number;
  int64: string;
  uint64: string;
  double: number;
  date: string;
  time: string;
}

export type ValueType = keyof ValueTypes;
export type PanelValue = ValueTypes[ValueType];

export interface Choice<V = PanelValue, Text = string> {
  readonly value: V;
  readonly label: Text;
}

export interface Range<V = PanelValue> {
  readonly min: V;
  readonly max: V;
  /** Counted from `min`. With 0 every value between is allowed. */
  readonly step: V;
}

export interface Constraints {
  readonly type: ValueType;
  readonly choices?: readonly Choice[];
  readonly range?: Range;
}

const CALENDAR = "(q(qqq))";
const SIGNATURES: Record<ValueType, string> = {
  boolean: "b",
  string: "s",
  uint8: "y",
  int16: "n",
  uint16: "q",
  int32: "i",
  uint32: "u",
  int64: "x",
  uint64: "t",
  double: "d",
  date: CALENDAR,
  time: CALENDAR,
};
const CalendarKind = { date: 0, time: 1 };

/** A thin device reads a whole message into a buffer that may be hardly larger. */
const MAX_TEXT_BYTES = 1024;
const STEP_TOLERANCE = 1e-6;
const BOOLEAN_WORDS = { true: /^(true|on|yes|1)$/i, false: /^(false|off|no|0)$/i };

export const isInteger = (type: ValueType): boolean => type.includes("int");
export const isWide = (type: ValueType): boolean => type.endsWith("64");
export const isNumeric = (type: ValueType): boolean => type === "double" || isInteger(type);

const padded = (part: number, digits = 2): string => String(part).padStart(digits, "0");

export function typeOf(wrapped: Variant): ValueType | undefined {
  const calendar = wrapped.as(CALENDAR);
  if (calendar) return nameOf(CalendarKind, calendar[0]);
  return (Object.keys(SIGNATURES) as ValueType[]).find((type) => SIGNATURES[type] === wrapped.signature);
}

export function decodeValue(wrapped: Variant): { type: ValueType; value: PanelValue } {
  if (wrapped.value instanceof Variant) return decodeValue(wrapped.value);
  const type = typeOf(wrapped);
  if (!type) {
    throw new JoyneryError(
      "unsupported",
      `Its value is of a type that no control shows (${wrapped.signature}).`,
    );
  }
  const parts = wrapped.as(CALENDAR)?.[1];
  if (!parts) return { type, value: toJson(wrapped) as PanelValue };
  const [day, month, year] = parts;
  const date = `${padded(year, 4)}-${padded(month)}-${padded(day)}`;
  return { type, value: type === "date" ? date : parts.map((part) => padded(part)).join(":") };
}

export function encodeValue(type: ValueType, value: PanelValue): Variant {
  if (type !== "date" && type !== "time") {
    return new Variant(SIGNATURES[type], isWide(type) ? BigInt(value) : value);
  }
  const [first = 0, second = 0, third = 0] = String(value).split(/[-:]/).map(Number);
  return variant(CALENDAR, [
    CalendarKind[type],
    type === "date" ? [third, second, first] : [first, second, third],
  ]);
}

const invalid = (message: string): JoyneryError => new JoyneryError("invalid-value", message);

/** The value of this type that a person means. Numbers and booleans may be given as text. */
export function parseValue(type: ValueType, input: PanelValue): PanelValue {
  if (type === "string") return parseString(String(input));
  const text = String(input).trim();
  if (type === "boolean") return parseBoolean(text);
  if (type === "double") return parseDouble(text);
  if (type === "date") return parseDate(text);
  return type === "time" ? parseTime(text) : parseInteger(type, text);
}

function parseString(text: string): string {
  if (text.includes("\0")) throw invalid("Text cannot hold a zero byte.");
  if (Buffer.byteLength(text) > MAX_TEXT_BYTES) {
    throw invalid(`Give at most ${MAX_TEXT_BYTES} bytes of text.`);
  }
  return text;
}

function parseBoolean(text: string): boolean {
  if (BOOLEAN_WORDS.true.test(text)) return true;
  if (BOOLEAN_WORDS.false.test(text)) return false;
  throw invalid("Give true or false.");
}

function parseDouble(text: string): number {
  if (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text) && Number.isFinite(+text)) return +text;
  throw invalid("Give a number, with a point before any decimals.");
}

function parseInteger(type: ValueType, text: string): PanelValue {
  if (!/^[-+]?\d+$/.test(text)) throw invalid("Give a whole number.");
  const count = 1n << BigInt(type.replace(/\D+/, ""));
  const min = type.startsWith("u") ? 0n : -count / 2n;
  const value = BigInt(text);
  if (value < min || value >= min + count) throw invalid(`Give a number from ${min} to ${min + count - 1n}.`);
  return isWide(type) ? String(value) : Number(value);
}

function parseDate(text: string): string {
  // `Date` rolls 30 February over, so a real date is one that comes back unchanged.
  const date = new Date(`${text}T00:00:00Z`);
  if (/^\d{4}-\d\d-\d\d$/.test(text) && date.toJSON()?.startsWith(text)) return text;
  throw invalid("Give a real date, as in 2016-05-17.");
}

function parseTime(text: string): string {
  const [, hour, minute, second = "00"] = /^([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?$/.exec(text) ?? [];
  if (hour) return `${padded(+hour)}:${minute}:${second}`;
  throw invalid("Give a time of day, as in 18:30 or 18:30:15.");
}

/** Parses a value, and checks it against the property's list or range. */
export function checkValue({ type, choices, range }: Constraints, input: PanelValue): PanelValue {
  const value = parseValue(type, input);
  if (choices && !choices.some((choice) => choice.value === value)) {
    throw invalid(
      `Choose one of ${choices.map((choice) => `${choice.value} (${choice.label})`).join(", ")}.`,
    );
  }
  if (range && !isInRange(type, range, value)) {
    const steps =
      +range.step > 0 && !(isInteger(type) && +range.step === 1) ? `, in steps of ${range.step}` : "";
    throw invalid(`Give a number from ${range.min} to ${range.max}${steps}.`);
  }
  return value;
}

function isInRange(type: ValueType, { min, max, step }: Range, value: PanelValue): boolean {
  if (isInteger(type)) {
    const offset = BigInt(value) - BigInt(min);
    return offset >= 0n && BigInt(value) <= BigInt(max) && (+step <= 0 || offset % BigInt(step) === 0n);
  }
  return +value >= +min && +value <= +max && isOnStep(+value, +min, +step);
}

/** Whether a number is a whole count of steps from the start. With a step of 0, any is. */
export function isOnStep(value: number, start: number, step: number): boolean {
  const steps = step > 0 ? (value - start) / step : 0;
  return Math.abs(steps - Math.round(steps)) < STEP_TOLERANCE;
}

/** What a property holds when nobody has said. */
export function initialValue({
  type,
  choices,
  range,
}: Omit<Constraints, "choices"> & { choices?: readonly { value: PanelValue }[] }): PanelValue {
  const plain: Partial<Record<ValueType, string>> = { string: "", date: "2000-01-01", time: "00:00" };
  return choices?.[0]?.value ?? range?.min ?? parseValue(type, plain[type] ?? "0");
}
