// Entities as lines for people.
import type { DeviceAlert, DeviceState, Entity, EntityOption, NumberEntity } from "../../core/api/types.ts";
import { indented, table } from "../terminal.ts";

/** A heading, and a table of its entities. */
export function stateLines(state: DeviceState): string[] {
  const rows = state.entities.map((entity) => [
    entity.key,
    entity.label,
    valueText(entity),
    [takes(entity), obstacle(entity)].filter(Boolean).join("  "),
  ]);
  const body = rows.length > 0 ? table([["KEY", "LABEL", "VALUE", "TAKES"], ...rows]) : [];
  return [headingOf(state), ...indented([...(state.alerts ?? []).map(alertLine), ...body])];
}

const alertLine = ({ severity, text }: DeviceAlert): string => `${severity}: ${text}`;

const alertsMissingFrom = (other: DeviceState, { alerts = [] }: DeviceState): DeviceAlert[] =>
  alerts.filter(({ key }) => !other.alerts?.some((each) => each.key === key));

function headingOf({ name, online, loading }: DeviceState): string {
  if (!online) return `${name} (offline)`;
  return loading ? `${name} (no answer yet)` : name;
}

/** A line for each thing that differs between two states of a device. */
export function changeLines(before: DeviceState, after: DeviceState): string[] {
  if (before.online && !after.online) return ["offline"];
  const lines = before.online === after.online ? [] : ["online"];
  const { problem } = after;
  if (after.online && problem && problem.message !== before.problem?.message) lines.push(problem.message);
  lines.push(...alertsMissingFrom(before, after).map(alertLine));
  // A device that cannot be read shows no alerts, which does not mean that they are over.
  const cleared = problem || after.loading ? [] : alertsMissingFrom(after, before);
  lines.push(...cleared.map(({ text }) => `cleared: ${text}`));

  const earlier = new Map(before.entities.map((entity) => [entity.key, entity]));
  for (const entity of after.entities) {
    const old = earlier.get(entity.key);
    earlier.delete(entity.key);
    // The device's problem has one line, and not one for each entity.
    const isExplained = entity.problem !== undefined && entity.problem.message === problem?.message;
    if (!isExplained && (!old || differs(old, entity))) lines.push(`${entity.key}  ${statusOf(entity)}`);
  }
  return [...lines, ...[...earlier.keys()].map((key) => `${key}  [removed]`)];
}

function differs(before: Entity, after: Entity): boolean {
  return statusOf(before) !== statusOf(after) || JSON.stringify(before.value) !== JSON.stringify(after.value);
}

const statusOf = (entity: Entity): string =>
  [valueText(entity), obstacle(entity)].filter(Boolean).join("  ") || "[available]";

export function valueText(entity: Entity): string {
  if (entity.type === "button") return "";
  if (entity.value === null) return "-";
  switch (entity.type) {
    case "switch": {
      const state = entity.value ? "on" : "off";
      return entity.states ? `${state} (${entity.states[state]})` : state;
    }
    case "event": {
      const { time, args } = entity.value;
      const values = Object.keys(args).length > 0 ? ` ${JSON.stringify(args)}` : "";
      return new Date(time).toISOString() + values;
    }
    case "choice": {
      const label = entity.options.find(({ value }) => value === entity.value)?.label;
      const addition = label && label !== String(entity.value) && `(${label})`;
      return [String(entity.value), entity.unit, addition].filter(Boolean).join(" ");
    }
    case "number":
    case "text":
      return [String(entity.value) || '""', entity.unit].filter(Boolean).join(" ");
    default:
      return entity.value;
  }
}

function takes(entity: Entity): string {
  if (!entity.writable) return "";
  switch (entity.type) {
    case "switch":
      return "on | off";
    case "number":
      return rangeText(entity);
    case "choice":
      return entity.options.map(optionText).join(" | ");
    case "button":
      return entity.options ? `an answer: ${answersText(entity.options)}` : "a press";
    case "date":
      return "YYYY-MM-DD";
    case "time":
      return "HH:MM[:SS]";
    case "color":
      return "#rrggbb";
    default:
      return "text";
  }
}

/** A word explains itself, and a number does not. */
const optionText = ({ value, label }: EntityOption): string =>
  typeof value === "number" && label && label !== String(value) ? `${value} (${label})` : String(value);

const answersText = (options: readonly EntityOption[]): string =>
  options.map(({ value, label }) => label || value).join(" | ");

function rangeText({ min, max, step }: NumberEntity): string {
  if (min === undefined || max === undefined) return "a number";
  return step === undefined || step === 1 ? `${min} to ${max}` : `${min} to ${max} by ${step}`;
}

const obstacle = ({ available }: Entity): string => (available ? "" : "[unavailable]");
