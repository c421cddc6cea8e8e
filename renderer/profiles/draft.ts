// A refinement as its form holds it, with every number as the person typed it.
import type { CustomizedEntity, Refinement } from "../../core/api/types.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { parseTypedNumber, type NumberRules } from "../ui/typed-number.ts";

export const NUMBER_FIELDS = {
  scale: "Scale (×)",
  offset: "Offset (+)",
  min: "Min",
  max: "Max",
  step: "Step",
};
type NumberField = keyof typeof NUMBER_FIELDS;
export type TextField = NumberField | "label" | "group" | "unit";
export const NUMBER_NAMES = Object.keys(NUMBER_FIELDS) as NumberField[];

export interface LabelRow {
  readonly number: string;
  readonly label: string;
}

interface Draft {
  readonly texts: Readonly<Partial<Record<TextField, string>>>;
  readonly readOnly: boolean;
  readonly usesLabels: boolean;
  readonly labels: readonly LabelRow[];
}

export function draftOf({ raw, member, refinement }: CustomizedEntity): Draft {
  const { hidden: _, readOnly = false, labels, ...fields } = refinement;
  const isNumbered = raw.type === "choice" && raw.options.every(({ value }) => typeof value === "number");
  return {
    texts: Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, String(value)])),
    readOnly,
    usesLabels: labels !== undefined || (isNumbered && member !== undefined),
    labels: Object.entries(labels ?? {}).map(([number, label]) => ({ number, label })),
  };
}

export function refinementOf(
  { texts, readOnly, usesLabels, labels }: Draft,
  earlier: Refinement,
): Refinement {
  const textOf = (name: TextField) => texts[name]?.trim() || undefined;
  const common = {
    hidden: earlier.hidden,
    label: textOf("label"),
    group: textOf("group"),
    unit: textOf("unit"),
    readOnly,
  };
  if (usesLabels) return { ...common, labels: labelsOf(labels) };
  const numbers = NUMBER_NAMES.map((name) => {
    const text = textOf(name);
    return [name, text === undefined ? undefined : numberIn(text, NUMBER_FIELDS[name])] as const;
  });
  return { ...common, ...Object.fromEntries(numbers) };
}

function labelsOf(rows: readonly LabelRow[]): Record<string, string> | undefined {
  const labels = new Map<number, string>();
  for (const { number, label } of rows.filter((row) => row.label.trim() !== "")) {
    const value = numberIn(number, `The number for “${label}”`, { isWhole: true });
    if (labels.has(value)) throw new JoyneryError("invalid-value", `${value} has two labels.`);
    labels.set(value, label);
  }
  return labels.size > 0 ? Object.fromEntries(labels) : undefined;
}

function numberIn(text: string, name: string, rules?: NumberRules): number {
  const typed = parseTypedNumber(text, rules);
  if (typed.problem === undefined) return typed.value;
  throw new JoyneryError("invalid-value", `${name}: ${typed.problem}`);
}
