// What a widget shows, in one language. It is plain data, and so can cross to the page.
import type { Failure } from "../../base/errors.ts";
import type { Choice, PanelValue, Range, ValueType } from "./values.ts";

/** In the order of their numbers, which start at 1. */
export const HINTS = [
  "switch",
  "checkbox",
  "spinner",
  "radiobutton",
  "slider",
  "timepicker",
  "datepicker",
  "numberpicker",
  "keypad",
  "rotaryknob",
  "textview",
  "numericview",
  "edittext",
] as const;
export type Hint = (typeof HINTS)[number];

interface Look {
  readonly label: string;
  readonly enabled: boolean;
  /** The background, as 0xRRGGBB. */
  readonly color?: number;
}

export interface PropertyState extends Look {
  readonly kind: "property";
  readonly type: ValueType;
  readonly value: PanelValue;
  readonly writable: boolean;
  readonly hints: readonly Hint[];
  readonly unit: string;
  readonly choices?: readonly Choice[];
  readonly range?: Range;
}

export interface ListRecord {
  readonly id: number;
  readonly label: string;
}

export type WidgetState =
  | PropertyState
  | (Look &
      (
        | { readonly kind: "container"; readonly horizontal: boolean }
        | { readonly kind: "label" }
        | { readonly kind: "action" }
        | { readonly kind: "dialog"; readonly message: string; readonly buttons: readonly string[] }
        | { readonly kind: "list"; readonly records: readonly ListRecord[] }
      ));

/** A widget that a controller has read, or tried to. */
export type PanelWidget = (WidgetState | { readonly kind: "unreadable"; readonly error: Failure }) & {
  readonly path: string;
  readonly name: string;
  /** Paths, in the order of display: a container's widgets, an action's dialog, or a list's form. */
  readonly children: readonly string[];
  /** Says what is left out, because the device described it wrongly. */
  readonly damage?: string;
};

export type WidgetOf<K extends PanelWidget["kind"]> = Extract<PanelWidget, { kind: K }>;

/** What a list's form is opened for. */
export const LIST_EDITS = ["add", "view", "update", "delete"] as const;
export type ListEdit = (typeof LIST_EDITS)[number];
