// Arithmetic and words for a property's values. 64-bit integers are text, and stay exact.
import type { PanelValue, WidgetOf } from "../../core/api/types.ts";
import { parseTypedNumber, type TypedNumber } from "../ui/typed-number.ts";
import { undirected } from "../ui/words.ts";

type Property = WidgetOf<"property">;

const numbers = new Intl.NumberFormat("en", { maximumFractionDigits: 6, useGrouping: "min2" });

export const isNumeric = (type: Property["type"]): boolean => type === "double" || type.includes("int");
const isWide = (type: Property["type"]): boolean => type.endsWith("64");

/** The controller checks the range, as it does for every client. */
export const typedNumber = ({ type }: Property, text: string): TypedNumber =>
  parseTypedNumber(text, { isWhole: type !== "double" });

/** Without the dust that sums of tenths leave. */
const tidy = (value: number): number => +value.toPrecision(12);

/** Whether it has a range that a JavaScript number can move in. */
export function hasSmallRange({ range }: Property): boolean {
  return (
    range !== undefined && [range.min, range.max].every((end) => Math.abs(+end) <= Number.MAX_SAFE_INTEGER)
  );
}

/** Every value that its range allows, unless those are more than the limit. */
export function stepsOf(property: Property, limit: number): PanelValue[] | undefined {
  const { range, type } = property;
  if (!range || !hasSmallRange(property) || +range.step <= 0) return undefined;
  const length = Math.floor(tidy((+range.max - +range.min) / +range.step)) + 1;
  if (length > limit) return undefined;
  const values = Array.from({ length }, (_, index) => +range.min + index * +range.step);
  if (type === "double") return values.map(tidy);
  return isWide(type) ? values.map(String) : values;
}

/** The allowed value that is nearest to a number. */
export function snap({ range, type }: Property, wanted: number): number {
  if (!range) return type === "double" ? tidy(wanted) : Math.round(wanted);
  const min = +range.min;
  const max = +range.max;
  const finestStep = type === "double" ? 0 : 1;
  const step = +range.step > 0 ? +range.step : finestStep;
  if (step === 0) return tidy(Math.min(Math.max(wanted, min), max));
  const index = Math.min(
    Math.max(Math.round((wanted - min) / step), 0),
    Math.floor(tidy((max - min) / step)),
  );
  return type === "double" ? tidy(min + index * step) : min + index * step;
}

/** The next allowed value up or down. At the end of the range it is the same value. */
export function stepped(property: Property, direction: 1 | -1): PanelValue {
  const { type, value, range } = property;
  if (type.startsWith("u") && +value + direction < 0) return value;
  const step = range && +range.step > 0 ? range.step : 1;
  if (!isWide(type)) return snap(property, +value + direction * +step);
  const next = BigInt(value) + BigInt(direction) * BigInt(step);
  if (range && next < BigInt(range.min)) return range.min;
  return range && next > BigInt(range.max) ? value : String(next);
}

/** How far along its range the value is, from 0 to 1. */
export function fraction({ value, range }: Property): number {
  const share = range ? (+value - +range.min) / (+range.max - +range.min) : 0;
  return Math.min(Math.max(share || 0, 0), 1);
}

/** As a field holds it. A time leaves out seconds that are zero. */
export const plainText = ({ type, value }: Property): string =>
  type === "time" ? String(value).replace(/:00$/, "") : String(value);

export function bareValueText(property: Property): string {
  const { type, value, choices } = property;
  const label = choices?.find((choice) => choice.value === value)?.label;
  if (label) return label;
  if (type === "boolean") return value ? "On" : "Off";
  return isNumeric(type) ? numbers.format(isWide(type) ? BigInt(value) : +value) : plainText(property);
}

/** A choice's label speaks for itself, and gets no unit. */
export function unitOf({ value, unit, choices }: Property): string {
  return choices?.some((choice) => choice.value === value && choice.label) ? "" : unit;
}

export const valueText = (property: Property): string =>
  undirected(`${bareValueText(property)} ${unitOf(property)}`).trim();
