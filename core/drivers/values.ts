// What each type of entity can be set to. Every client's values pass through here.
import { fromFailure, hasCode, JoyneryError } from "../base/errors.ts";
import { fold } from "../base/fold.ts";
import { isOnStep, parseValue, type ValueType } from "../services/control-panel/values.ts";
import type { Control } from "./driver.ts";
import type { ButtonEntity, Entity, EntityOption, EntityValue, NumberEntity } from "./entity.ts";

const MAX_NAMES_IN_ERROR = 24;

/** The value that the input means for this control. An error never quotes the input, which may be a secret. */
export function checkedValue(control: Control, input: EntityValue | null): EntityValue {
  const { entity } = control;
  requireSettable(entity);
  const value = entity.type === "button" ? parsePress(entity, input) : parse(entity, input);
  if (value === undefined) throw new JoyneryError("invalid-value", `${entity.key} ${expectation(entity)}.`);
  try {
    control.check?.(value);
  } catch (error) {
    if (!hasCode(error, "invalid-value", "too-large")) throw error;
    const reason = error.message.replace(/\.?$/, ".");
    throw new JoyneryError("invalid-value", `${entity.key} cannot take that. ${reason}`);
  }
  return value;
}

function requireSettable({ key, writable, available, problem }: Entity): void {
  if (problem) throw fromFailure(problem);
  if (!writable) throw new JoyneryError("unsupported", `${key} is read-only.`);
  if (!available) throw new JoyneryError("unsupported", `${key} is not available at the moment.`);
}

/** Undefined if the entity does not take it. */
function parse(entity: Exclude<Entity, ButtonEntity>, input: EntityValue | null): EntityValue | undefined {
  if (input === null) return undefined;
  switch (entity.type) {
    case "switch":
      return parseAs("boolean", input);
    case "number": {
      const value = parseAs("double", input);
      return typeof value === "number" && isInRange(entity, value) ? value : undefined;
    }
    case "choice":
      return findOption(entity.options, input)?.value;
    case "text":
      return String(input);
    case "date":
    case "time":
      return parseAs(entity.type, input);
    case "color":
      return parseColor(String(input));
    case "event":
      return undefined;
  }
}

function parsePress({ options }: ButtonEntity, input: EntityValue | null): EntityValue | undefined {
  if (options) return input === null ? undefined : findOption(options, input)?.value;
  const isPress = input === null || parseAs("boolean", input) === true;
  return isPress ? true : undefined;
}

function parseAs(type: ValueType, input: EntityValue): EntityValue | undefined {
  try {
    return parseValue(type, input);
  } catch (error) {
    if (hasCode(error, "invalid-value")) return undefined;
    throw error;
  }
}

/** The `#` is optional, as it would start a comment in some shells. */
function parseColor(input: string): string | undefined {
  const digits = /^#?([\da-f]{6})$/i.exec(input.trim())?.[1];
  return digits && `#${digits.toLowerCase()}`;
}

function isInRange({ min, max = Infinity, step = 0 }: NumberEntity, value: number): boolean {
  return value >= (min ?? -Infinity) && value <= max && isOnStep(value, min ?? 0, step);
}

/** By its value, or else by a label that only it has. */
function findOption(options: readonly EntityOption[], input: EntityValue): EntityOption | undefined {
  const byValue = options.find(({ value }) => String(value) === String(input));
  if (byValue) return byValue;
  const wanted = fold(String(input));
  const byLabel = options.filter(({ label }) => wanted !== "" && fold(label) === wanted);
  return byLabel.length === 1 ? byLabel[0] : undefined;
}

/** What follows the key, in an error about its value. */
function expectation(entity: Entity): string {
  switch (entity.type) {
    case "switch":
      return "takes on or off";
    case "number":
      return `takes ${numberWords(entity)}`;
    case "choice":
      return `takes one of ${optionWords(entity.options)}`;
    case "text":
      return "takes text";
    case "date":
      return "takes a real date, as in 2016-05-17";
    case "time":
      return "takes a time of day, as in 18:30 or 18:30:15";
    case "color":
      return "takes a colour, as in #ff8800";
    case "button":
      if (!entity.options) return "is a button, and takes no value";
      return `asks: "${entity.question ?? ""}" Answer with one of ${optionWords(entity.options)}`;
    case "event":
      return "is read-only";
  }
}

function numberWords({ min, max, step }: NumberEntity): string {
  const isWhole = step === 1 && Number.isInteger(min ?? 0);
  const kind = isWhole ? "a whole number" : "a number";
  const from = min === undefined ? "" : ` from ${min}`;
  const to = max === undefined ? "" : ` ${from ? "to" : "up to"} ${max}`;
  const steps = step && !isWhole ? `, in steps of ${step}` : "";
  return kind + from + to + steps;
}

function optionWords(options: readonly EntityOption[]): string {
  return shortList(options.map(({ value, label }) => `${value} (${label})`));
}

/** For an error, which should not grow with the device. */
export function shortList(names: readonly string[]): string {
  const shown = names.slice(0, MAX_NAMES_IN_ERROR).join(", ");
  return names.length > MAX_NAMES_IN_ERROR ? `${shown} and ${names.length - MAX_NAMES_IN_ERROR} more` : shown;
}
