// Entities as a panel's widgets, so that both are drawn, changed and guarded by the same code.
import type {
  ButtonEntity,
  Entity,
  EventEntity,
  Failure,
  Hint,
  NumberEntity,
  PanelWidget,
  WidgetOf,
} from "../../core/api/types.ts";
import { needsPasscode } from "../device/needs-passcode.ts";
import type { ShownProperty } from "../panel/choose-control.ts";
import type { ShownAction } from "../panel/use-panel-action.ts";
import { counted, directionsEscaped, nameInWords } from "../ui/words.ts";
import { isLongTime, readingInWords } from "./readings.ts";

/** Options that are this few and this short stand side by side. Others get a menu. */
const SIDE_BY_SIDE = { count: 4, letters: 28 };
const ON_OR_OFF = [
  { value: false, label: "Off" },
  { value: true, label: "On" },
];
const MAX_EVENT_LENGTH = 300;
const URGENT_ROLES: readonly Entity["role"][] = ["stop", "pause", "switchOff", "lock"];

type ValueEntity = Exclude<Entity, ButtonEntity>;
type Look = Pick<WidgetOf<"action">, "path" | "name" | "label" | "enabled" | "children" | "damage">;

export const pathOf = ({ key }: Entity): string => `/${key.replaceAll("%", "%25").replaceAll("/", "%2F")}`;
export const questionPathOf = (entity: Entity): string => `${pathOf(entity)}/question`;

/** `shared` problems are shown once for all, and so are left out here. */
export function widgetsOf(entity: Entity, ...shared: (Failure | undefined)[]): PanelWidget[] {
  const { key, label, available, problem } = entity;
  const isOwnProblem = !needsPasscode(problem) && !shared.some((each) => each?.message === problem?.message);
  const look: Look = {
    path: pathOf(entity),
    name: key,
    label,
    enabled: available,
    children: [],
    damage: isOwnProblem ? problem?.message : undefined,
  };
  if (entity.type === "button") return buttonWidgets(entity, look);
  const { writable } = entity;
  return [{ ...look, kind: "property", writable, unit: "", hints: [], ...valuePart(entity) }];
}

/** The buttons under a question. One without an answer only closes it. */
export function answersOf({ label, options }: ButtonEntity) {
  return (
    options ?? [
      { label: "Cancel", value: undefined },
      { label, value: true },
    ]
  );
}

function buttonWidgets(entity: ButtonEntity, look: Look): PanelWidget[] {
  if (entity.question === undefined && !entity.options) {
    const action: ShownAction = { ...look, kind: "action", isUrgent: URGENT_ROLES.includes(entity.role) };
    return [action];
  }
  const path = questionPathOf(entity);
  const buttons = answersOf(entity).map(({ label }) => label);
  return [
    { ...look, kind: "action", children: [path] },
    { ...look, kind: "dialog", path, damage: undefined, message: entity.question ?? "", buttons },
  ];
}

type ValuePart = Pick<ShownProperty, "type" | "value"> & Partial<ShownProperty>;

const readout = (value: string): ValuePart => ({ type: "string", value, writable: false });

function valuePart(entity: ValueEntity): ValuePart {
  if (needsPasscode(entity.problem)) return readout("Needs the passcode");
  if (entity.type === "event") return readout(describeEvent(entity));
  if (entity.value === null && !(entity.writable && entity.available)) return readout("");

  switch (entity.type) {
    case "switch":
      if (entity.states && !entity.writable) return readout(readingInWords(entity));
      // A switch would claim a state that is not known.
      if (entity.value === null) {
        return { type: "string", value: "", choices: ON_OR_OFF, hints: ["radiobutton"] };
      }
      return { type: "boolean", value: entity.value };
    case "number":
      return !entity.writable && isLongTime(entity) ? readout(readingInWords(entity)) : numberPart(entity);
    case "choice": {
      const { options, value, unit = "" } = entity;
      const letters = options.map(({ label }) => label).join("").length;
      const isShort = options.length <= SIDE_BY_SIDE.count && letters <= SIDE_BY_SIDE.letters && !unit;
      // Only a menu can show a value that is none of the options.
      const isListed = options.some((option) => option.value === value);
      const hints: Hint[] = entity.writable && isShort && isListed ? ["radiobutton"] : [];
      return { type: "string", value: value ?? "", unit, choices: options, hints };
    }
    case "text":
      return { type: "string", value: entity.value ?? "", unit: entity.unit ?? "" };
    case "date":
    case "time":
      return { type: entity.type, value: entity.value ?? "" };
    case "color":
      return { type: "string", value: entity.value ?? "", isColor: true };
  }
}

/** A level such as a hob zone's means nothing without the highest. */
function unitOf({ unit, appliance, writable, max }: NumberEntity): string {
  return unit ?? (appliance && !writable && max !== undefined ? `of ${max}` : "");
}

function numberPart(entity: NumberEntity): ValuePart {
  const { key, value, min, max, step = 0 } = entity;
  const unit = unitOf(entity);
  const isWhole = step > 0 && Number.isInteger(step) && Number.isInteger(min ?? 0);
  const type = isWhole ? "int32" : "double";
  // A slider would have to stand somewhere, so a value that is not known gets an empty field.
  if (value === null) return { type, value: "", unit };
  const range = min === undefined || max === undefined ? undefined : { min, max, step };
  // It has thousands of steps, but nobody wants one of them exactly.
  const hints: Hint[] = key === "colorTemperature" ? ["slider"] : [];
  return { type, value, unit, range, hints };
}

function describeEvent({ value }: EventEntity): string {
  if (!value) return "Not yet";
  const time = new Date(value.time).toLocaleTimeString("en", { timeStyle: "medium" });
  const when = value.count > 1 ? `${counted(value.count, "time")}, last at ${time}` : `At ${time}`;
  const args = Object.entries(value.args).map(
    ([name, arg]) => `${nameInWords(name)}: ${JSON.stringify(arg)}`,
  );
  const text = directionsEscaped([when, ...args].join(" · "));
  return text.length > MAX_EVENT_LENGTH ? `${text.slice(0, MAX_EVENT_LENGTH)}…` : text;
}
