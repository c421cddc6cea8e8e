// What a device got wrong in describing a widget. The rest of the widget is still shown.
import { allOf } from "../../base/in-words.ts";
import type { Variant } from "../../wire/values.ts";
import { Key, type WidgetProperties } from "./codec.ts";
import type { PropertyState, WidgetState } from "./state.ts";

export const DAMAGED_CONTENTS =
  "The device's description of its contents is damaged. Controls may be missing.";

/** `state` is what was decoded from the properties. Colours and hints change only the look, and do not count. */
export function metadataDamage(properties: WidgetProperties, state: WidgetState): string | undefined {
  const params = properties.OptParams ?? new Map<number, Variant>();
  const isNoText = (key: number): boolean => params.has(key) && params.get(key)?.as("s") === undefined;
  const isDamaged = {
    label: state.kind === "label" ? properties.Label === undefined && !state.label : isNoText(Key.label),
    unit: state.kind === "property" && isNoText(Key.unit),
    choices: state.kind === "property" && lacksChoices(params.get(Key.choices), state),
    range: state.kind === "property" && lacksRange(params.get(Key.range), state),
    question: state.kind === "dialog" && properties.Message === undefined,
    buttons:
      state.kind === "dialog" &&
      (state.buttons.length !== properties.NumActions ||
        state.buttons.some((_, index) => isNoText(Key.firstButton + index))),
  };
  const parts = Object.entries(isDamaged).flatMap(([part, is]) => (is ? part : []));
  return parts.length > 0 ? `The device's description of its ${allOf(parts)} is damaged.` : undefined;
}

function lacksChoices(sent: Variant | undefined, { choices = [] }: PropertyState): boolean {
  return sent !== undefined && sent.as("a(vs)")?.length !== choices.length;
}

function lacksRange(sent: Variant | undefined, { choices, range }: PropertyState): boolean {
  if (!sent || choices) return false;
  const step = sent.as("(vvv)")?.[2].value;
  return !range || (+range.step === 0 && Number(step) !== 0);
}

const COMMENTS = /<!--.*?(?:-->|$)/gs;
const OUTLINE_TAGS = /<(\/?)(?:node|interface)\b[^<>]*>/g;

/** The XML reader goes on past a cut or an unclosed tag, either of which hides an object's children. */
export function hasUnclosedTags(xml: string): boolean {
  let open = 0;
  for (const [tag, slash] of xml.replace(COMMENTS, "").matchAll(OUTLINE_TAGS)) {
    if (slash) open--;
    else if (!tag.endsWith("/>")) open++;
  }
  return open > 0;
}
