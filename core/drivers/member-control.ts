// Makes an entity of a member, going only by what the device says of it. Pinned and derived members share this.
import { nameOf } from "../base/collections.ts";
import { hasCode, JoyneryError, type Failure } from "../base/errors.ts";
import { shorten } from "../base/shorten.ts";
import type { ValueAnnotations } from "../rpc/interface.ts";
import { fromJson, jsonFromText, type Json } from "../wire/json-values.ts";
import { button, choice, event, number, text, toggle, type Labelled, type Source } from "./controls.ts";
import type { Control, MemberDescription, PinnedMember } from "./driver.ts";
import type { EntityOption, EntityValue, Occurrence } from "./entity.ts";
import { labelFromName } from "./names.ts";
import { partsIn, symbolOf } from "./units.ts";

const NUMBERS = /^[ynqiuxtd]$/;
/** JSON holds these as digits. */
const WIDE_INTEGERS = /^[xt]$/;
const MAX_UNIT_LENGTH = 24;
const MAX_TEXT_LENGTH = 1_000;

/** What a driver has learned of a member while it is open. */
export interface MemberState {
  readonly address: PinnedMember;
  /** Missing if the device no longer has the member. */
  description?: MemberDescription;
  value?: Json;
  occurrence?: Occurrence;
  problem?: Failure;
}

/** What a value means. Options are for what an enum cannot list. */
export interface Meaning extends ValueAnnotations {
  readonly options?: readonly EntityOption[];
  /** It is a number, which the device sends as text. */
  readonly isNumeral?: boolean;
}

export interface MemberUse extends Pick<Labelled, "label" | "group"> {
  readonly question?: string;
  /** Goes before the member's own annotations. */
  readonly meaning?: Meaning;
  set(value: Json): Promise<unknown>;
  call(): Promise<unknown>;
}

export const idOf = (member: PinnedMember): string =>
  [member.path, member.interface, member.kind, member.name].join(" ");

export const isNumber = (signature: string): boolean => NUMBERS.test(signature);

/** A method has to be one without arguments. */
export function memberControl(key: string, state: MemberState, use: MemberUse): Control {
  const { address, occurrence, problem } = state;
  const meaning: Meaning = { ...state.description?.annotations, ...use.meaning };
  const look = {
    label: shorten(use.label),
    group: use.group && shorten(use.group),
    description: meaning.description && shorten(meaning.description, MAX_TEXT_LENGTH),
  };
  const controlOf = {
    signal: () => event(key, { ...look, value: { value: occurrence, problem } }),
    method: () => button(key, { ...look, problem, question: use.question, press: use.call }),
    property: () => propertyControl(key, look, state, meaning, use),
  };
  return { ...controlOf[address.kind](), member: address };
}

function propertyControl(
  key: string,
  labelled: Labelled,
  { description, value, problem }: MemberState,
  meaning: Meaning,
  { set }: MemberUse,
): Control {
  const [signature = ""] = description?.signatures ?? [];
  const writable = description?.access?.includes("write") ?? false;
  const look = { ...labelled, unit: meaning.unit && shorten(symbolOf(meaning.unit), MAX_UNIT_LENGTH) };
  const source = <T extends EntityValue>(shown: T | undefined, toDevice: (wanted: T) => Json): Source<T> => ({
    value: shown,
    problem,
    writable,
    check: (wanted) => requireFit(signature, toDevice(wanted)),
    write: (wanted) => set(toDevice(wanted)),
  });

  if (signature === "b") {
    return toggle(key, { ...look, value: source(typeof value === "boolean" ? value : undefined, Boolean) });
  }
  const amount = amountOf(value, WIDE_INTEGERS.test(signature) || meaning.isNumeral);
  const options = meaning.options ?? (isNumber(signature) ? optionsOf(meaning) : undefined);
  if (options) {
    const shown = amount ?? (typeof value === "string" ? shorten(value, MAX_TEXT_LENGTH) : undefined);
    return choice(key, { ...look, options, value: source<EntityValue>(shown, (wanted) => wanted) });
  }
  // Digits that a number cannot hold stay text.
  const fits = amount !== undefined || value === undefined || signature === "d";
  if ((isNumber(signature) || meaning.isNumeral) && fits) {
    if (signature === "d" || meaning.isNumeral) {
      return number(key, { ...look, min: meaning.min, max: meaning.max, value: source(amount, Number) });
    }
    const parts = partsIn(meaning);
    return number(key, {
      ...look,
      min: meaning.min && Math.ceil(meaning.min) / parts,
      max: meaning.max && Math.floor(meaning.max) / parts,
      step: 1 / parts,
      value: source(amount && amount / parts, (wanted) => Math.round(wanted * parts)),
    });
  }
  const whole = value === undefined ? undefined : textOf(value, writable ? undefined : meaning.enum);
  const shown = whole && shorten(whole, MAX_TEXT_LENGTH);
  const asText = source(shown, (wanted) => jsonFromText(signature, wanted));
  // To edit the start of a long text would lose the rest.
  return text(key, { ...look, value: { ...asText, writable: writable && shown === whole } });
}

function amountOf(value: Json | undefined, mayBeText = false): number | undefined {
  if (typeof value === "number") return value;
  if (!mayBeText || typeof value !== "string" || !/^-?\d+(\.\d+)?$/.test(value)) return undefined;
  return Math.abs(Number(value)) <= Number.MAX_SAFE_INTEGER ? Number(value) : undefined;
}

/** An enum beside a unit or a range, or with one value, names only the exceptions among ordinary numbers. */
function optionsOf({ enum: values = {}, unit, min, max }: Meaning): EntityOption[] | undefined {
  const names = new Map(Object.entries(values).map(([name, value]) => [value, name]));
  const hasGaps = min !== undefined && max !== undefined && max - min >= names.size;
  if (names.size < 2 || unit || hasGaps) return undefined;
  return [...names].map(([value, name]) => ({
    value,
    label: shorten(labelFromName(name)),
  }));
}

function textOf(value: Json, names: Meaning["enum"]): string {
  if (typeof value === "string") return value;
  if (!names || !Array.isArray(value)) return JSON.stringify(value);
  const wordsFor = (item: Json) => labelFromName(nameOf(names, Number(item)) ?? JSON.stringify(item));
  return value.map(wordsFor).join(", ");
}

function requireFit(signature: string, json: Json): void {
  try {
    fromJson(signature, json);
  } catch (error) {
    if (!hasCode(error, "invalid-value", "malformed")) throw error;
    throw new JoyneryError("invalid-value", `${error.message}, for the type ${signature}.`);
  }
}
