// Applies a refinement to a control. The driver's own checks stay, so a profile can only narrow what is sent.
import { hasCode, JoyneryError } from "../../base/errors.ts";
import type { Control } from "../../drivers/driver.ts";
import type { ChoiceEntity, Entity, EntityValue, NumberEntity } from "../../drivers/entity.ts";
import { checkedValue } from "../../drivers/values.ts";
import type { Refinement } from "./profile.ts";
import { scaled, unscaled } from "./scale.ts";

export function refine<C extends Control>(control: C, refinement: Refinement): C {
  const { entity: raw, write } = control;
  const { label = raw.label, group = raw.group, readOnly } = refinement;
  const shown = withValuesRefined(raw, refinement);
  // A button that cannot be pressed would make no sense. It can be hidden.
  const writable = shown.writable && (!readOnly || raw.type === "button");
  const entity = { ...shown, label, group, writable };
  if (shown === raw) return { ...control, entity };

  const toRaw = (value: EntityValue): EntityValue =>
    raw.type === "number" && shown.type === "number" ? unscaled(Number(value), raw, refinement) : value;
  return {
    ...control,
    entity,
    check: (value) => requireDeviceTakes(control, toRaw(value)),
    write: write && ((value) => write(toRaw(value))),
  };
}

function withValuesRefined(raw: Entity, refinement: Refinement): Entity {
  if (raw.type !== "number" && raw.type !== "choice" && raw.type !== "text") return raw;
  const { unit = raw.unit, labels } = refinement;
  if (raw.type !== "text" && labels) return { ...labelled(raw, labels), unit };
  return { ...(raw.type === "number" ? scaled(raw, refinement) : raw), unit };
}

/** A value without a label stays as it is, and is none of the options. */
function labelled(raw: NumberEntity | ChoiceEntity, labels: Readonly<Record<string, string>>): ChoiceEntity {
  const named = Object.entries(labels)
    .map(([number, label]) => ({ value: Number(number), label }))
    .sort((a, b) => a.value - b.value);
  if (raw.type === "number") {
    const { min: _, max: __, step: ___, ...rest } = raw;
    return { ...rest, type: "choice", options: named };
  }
  const own = raw.options.map((option) => named.find(({ value }) => value === option.value) ?? option);
  // A device that lists what it takes is offered nothing else.
  const more = raw.writable ? [] : named.filter((option) => !own.includes(option));
  return { ...raw, options: [...own, ...more] };
}

function requireDeviceTakes(control: Control, value: EntityValue): void {
  try {
    checkedValue({ ...control, entity: { ...control.entity, key: "the device" } }, value);
  } catch (error) {
    if (!hasCode(error, "invalid-value")) throw error;
    throw new JoyneryError("invalid-value", `In its own numbers, ${error.message}`);
  }
}
