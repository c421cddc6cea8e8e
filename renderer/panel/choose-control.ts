import type { Choice, Hint, WidgetOf } from "../../core/api/types.ts";
import { hasSmallRange, isNumeric, stepsOf, valueText } from "./numbers.ts";

type Property = WidgetOf<"property">;

/** An entity can be a colour, for which panels have no type. */
export type ShownProperty = Property & { readonly isColor?: boolean };

export type ControlKind =
  | "switch"
  | "checkbox"
  | "menu"
  | "radio"
  | "slider"
  | "knob"
  | "stepper"
  | "keypad"
  | "field"
  | "color"
  | "readout";

const MOST_RADIO_BUTTONS = 8;
const LONGEST_MENU = 100;
/** Beyond this a slider cannot be set to a value of one's choice. */
const MOST_SLIDER_STEPS = 1_000;

/** The values to choose from: the device's list, or else the steps of a short range. */
export function optionsOf(property: Property, limit = LONGEST_MENU): readonly Choice[] | undefined {
  return (
    property.choices ??
    stepsOf(property, limit)?.map((value) => ({ value, label: valueText({ ...property, value }) }))
  );
}

/** The control that a hint asks for, unless the property cannot be worked with it. */
function forHint(hint: Hint, property: Property): ControlKind | false {
  const { type, choices } = property;
  const isFreeNumber = isNumeric(type) && !choices;
  switch (hint) {
    case "switch":
      return (type === "boolean" || choices?.length === 2) && "switch";
    case "checkbox":
      // A property holds one value, so of several boxes only one could ever be ticked.
      return type === "boolean" ? "checkbox" : choices !== undefined && "radio";
    case "spinner":
      return optionsOf(property) ? "menu" : isFreeNumber && "stepper";
    case "radiobutton":
      return optionsOf(property, MOST_RADIO_BUTTONS) !== undefined && "radio";
    case "slider":
      return hasSmallRange(property) && "slider";
    case "rotaryknob":
      return hasSmallRange(property) && "knob";
    case "numberpicker":
      return isFreeNumber && "stepper";
    case "keypad":
      return isFreeNumber && "keypad";
    case "timepicker":
      return type === "time" && !choices && "field";
    case "datepicker":
      return type === "date" && !choices && "field";
    case "edittext":
      return type === "string" && !choices && "field";
    case "textview":
      return type === "string" && "readout";
    case "numericview":
      return isNumeric(type) && "readout";
  }
}

function forType(property: Property): ControlKind {
  const { type, writable, choices, range } = property;
  if (!writable) return "readout";
  if (type === "boolean") return "switch";
  if (choices) return "menu";
  if (!range) return "field";
  const steps = +range.step > 0 ? (+range.max - +range.min) / +range.step : 0;
  return hasSmallRange(property) && steps <= MOST_SLIDER_STEPS ? "slider" : "stepper";
}

export function chooseControl(property: ShownProperty): ControlKind {
  if (property.isColor) return "color";
  return property.hints.map((hint) => forHint(hint, property)).find(Boolean) || forType(property);
}
