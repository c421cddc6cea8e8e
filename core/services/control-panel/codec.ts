// A widget's state as the properties of its interface, and back.
import { JoyneryError } from "../../base/errors.ts";
import { clamp } from "../../base/numbers.ts";
import { variant, type Variant } from "../../wire/values.ts";
import type { WidgetKind } from "./interfaces.ts";
import { HINTS, type PropertyState, type WidgetState } from "./state.ts";
import {
  decodeValue,
  encodeValue,
  isNumeric,
  parseValue,
  type PanelValue,
  type ValueType,
} from "./values.ts";

const State = { enabled: 0x01, writable: 0x02 };
export const Key = { label: 0, color: 1, hints: 2, unit: 3, choices: 4, range: 5, firstButton: 6 };
const Layout = { vertical: 1, horizontal: 2 };
/** Labels, actions, dialogs and lists have one hint each. */
const ONLY_HINT = 1;
export const MAX_BUTTONS = 3;

export interface WidgetProperties {
  States?: number;
  OptParams?: Map<number, Variant>;
  Label?: string;
  Message?: string;
  NumActions?: number;
  Value?: Variant | [id: number, label: string][];
}

export function encodeWidget(state: WidgetState): WidgetProperties {
  const params = new Map<number, Variant>();
  const common = { States: state.enabled ? State.enabled : 0, OptParams: params };
  if (state.label !== "" && state.kind !== "label") params.set(Key.label, variant("s", state.label));
  if (state.color !== undefined) params.set(Key.color, variant("u", state.color));
  const hints = hintNumbers(state);
  if (hints.length > 0) params.set(Key.hints, variant("aq", hints));

  switch (state.kind) {
    case "container":
    case "action":
      return common;
    case "label":
      return { ...common, Label: state.label };
    case "list":
      return { ...common, Value: state.records.map(({ id, label }) => [id, label]) };
    case "dialog":
      state.buttons.forEach((label, index) => params.set(Key.firstButton + index, variant("s", label)));
      return { ...common, Message: state.message, NumActions: state.buttons.length };
    case "property":
      addPropertyParams(params, state);
      return {
        ...common,
        States: common.States | (state.writable ? State.writable : 0),
        Value: encodeValue(state.type, state.value),
      };
  }
}

function hintNumbers(state: WidgetState): number[] {
  if (state.kind === "property") return state.hints.map((hint) => HINTS.indexOf(hint) + 1);
  if (state.kind === "container") return [state.horizontal ? Layout.horizontal : Layout.vertical];
  return [ONLY_HINT];
}

function addPropertyParams(
  params: Map<number, Variant>,
  { type, unit, choices, range }: PropertyState,
): void {
  const encode = (value: PanelValue): Variant => encodeValue(type, value);
  if (unit !== "") params.set(Key.unit, variant("s", unit));
  if (choices) {
    const pairs = choices.map(({ value, label }): [Variant, string] => [encode(value), label]);
    params.set(Key.choices, variant("a(vs)", pairs));
  }
  if (range) {
    params.set(Key.range, variant("(vvv)", [encode(range.min), encode(range.max), encode(range.step)]));
  }
}

/** Metadata of the wrong type is passed over, as the widget still works without it. */
export function decodeWidget(kind: WidgetKind, properties: WidgetProperties): WidgetState {
  const {
    States: states = State.enabled,
    OptParams: params = new Map<number, Variant>(),
    Value,
  } = properties;
  const text = (key: number): string => params.get(key)?.as("s") ?? "";
  const hints = params.get(Key.hints)?.as("aq") ?? [];
  const color = params.get(Key.color)?.as("u");
  const look = {
    label: text(Key.label),
    enabled: (states & State.enabled) !== 0,
    ...(color !== undefined && { color: color & 0xff_ff_ff }),
  };

  switch (kind) {
    case "container":
      return { kind, ...look, horizontal: hints[0] === Layout.horizontal };
    case "action":
      return { kind, ...look };
    case "label":
      return { kind, ...look, label: properties.Label ?? look.label };
    case "list":
      if (!Array.isArray(Value)) throw missing("records");
      return { kind, ...look, records: Value.map(([id, label]) => ({ id, label })) };
    case "dialog": {
      const length = clamp(properties.NumActions ?? 1, 1, MAX_BUTTONS);
      const buttons = Array.from({ length }, (_, index) => text(Key.firstButton + index));
      return { kind, ...look, message: properties.Message ?? "", buttons };
    }
    case "property": {
      if (!Value || Array.isArray(Value)) throw missing("value");
      const { type, value } = decodeValue(Value);
      return {
        kind,
        ...look,
        type,
        value,
        writable: (states & State.writable) !== 0,
        hints: hints.flatMap((number) => HINTS[number - 1] ?? []),
        unit: text(Key.unit),
        ...decodeConstraints(type, params),
      };
    }
  }
}

const missing = (what: string): JoyneryError =>
  new JoyneryError("unexpected-reply", `The widget has no ${what}, or not of the standard type.`);

function decodeConstraints(
  type: ValueType,
  params: ReadonlyMap<number, Variant>,
): Pick<PropertyState, "choices" | "range"> {
  const choices = (params.get(Key.choices)?.as("a(vs)") ?? []).flatMap(([wrapped, label]) => {
    const value = valueAs(type, wrapped);
    return value === undefined ? [] : { value, label };
  });
  if (choices.length > 0) return { choices };
  const [min, max, step = 0] =
    params
      .get(Key.range)
      ?.as("(vvv)")
      ?.map((each) => valueAs(type, each)) ?? [];
  const isUsable = isNumeric(type) && min !== undefined && max !== undefined && +min <= +max;
  return isUsable ? { range: { min, max, step } } : {};
}

/** A constraint should have its property's type. One of another type is used if it fits. */
function valueAs(type: ValueType, wrapped: Variant): PanelValue | undefined {
  try {
    return parseValue(type, decodeValue(wrapped).value);
  } catch {
    return undefined;
  }
}
