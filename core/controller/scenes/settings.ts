// Which entities a scene may hold. Saving and running both go by these rules.
import { fromFailure, hasCode, JoyneryError } from "../../base/errors.ts";
import { clamp } from "../../base/numbers.ts";
import type { Driver } from "../../drivers/driver.ts";
import type { DeviceState, Entity, EntityValue } from "../../drivers/entity.ts";
import { lampDriver } from "../../drivers/lamp.ts";
import { labelFromName } from "../../drivers/names.ts";
import { speakerDriver } from "../../drivers/speaker.ts";
import { checkedValue, shortList } from "../../drivers/values.ts";
import { pathOf } from "../../services/about/announcements.ts";
import { SmartSpaces } from "../../services/appliance/interfaces/index.ts";
import { soleKindOf } from "../../services/appliance/kinds.ts";
import type { Device } from "../device.ts";
import type { SceneOffer, SceneSetting, SettingKind } from "./scene.ts";

const WHITE = "#ffffff";
const SECRET_WORD = /\b(pass(word|code|phrase|key)?|pwd|pin(code)?|code|secret|token|key)\b/i;

const drives = (driver: Driver, { announcement }: Device): boolean =>
  driver.targets({ announcement, pins: [] }).length > 0;

/** One that only reports whether it is on cannot be part of "All lights off". */
const isStandardLamp = ({ announcement }: Device): boolean =>
  soleKindOf(announcement) === "lamp" && pathOf(announcement, SmartSpaces.OffControl.name) !== undefined;

export const isLight = (device: Device): boolean => drives(lampDriver, device) || isStandardLamp(device);

const isSpeaker = (device: Device): boolean =>
  drives(speakerDriver, device) || soleKindOf(device.announcement) === "speaker";

export const hasDefaults = (device: Device): boolean => isLight(device) || isSpeaker(device);

/** A key alone does not tell: an oven's panel may have a widget named `power`. */
export function kindOf(device: Device, key: string): SettingKind {
  if (isLight(device) && lampDriver.reservedKeys?.includes(key)) return "light";
  return isSpeaker(device) && speakerDriver.reservedKeys?.includes(key) ? "speaker" : "appliance";
}

/** Why no scene may hold the entity, whatever its value. It follows the entity's name in a sentence. */
export function whyNeverInScene(entity: Entity): string | undefined {
  if (entity.type === "button") return "is a button, and a scene never presses one";
  if (entity.type === "event") return "is an event, which cannot be set";
  // No device marks its secrets.
  if (entity.type === "text") return "is text, which a scene never holds, as it could be a password";
  if (entity.type === "number" && hasSecretName(entity)) return "may be a secret, which a scene never holds";
  return undefined;
}

function hasSecretName({ key, label }: Entity): boolean {
  const name = labelFromName(key.split(".").at(-1) ?? key);
  return SECRET_WORD.test(`${name} ${label}`);
}

export function valueInWords(entity: Entity, value: EntityValue): string {
  if (typeof value === "boolean") return value ? "on" : "off";
  const option = entity.type === "choice" ? entity.options.find((each) => each.value === value) : undefined;
  if (option?.label) return option.label;
  return [String(value), "unit" in entity && entity.unit].filter(Boolean).join(" ");
}

export function offerOf(device: Device, state: DeviceState): SceneOffer {
  const { id, name, loading, problem } = state;
  const settings = state.entities.flatMap((entity) => {
    const setting = settingOrReason(device, state, entity);
    return typeof setting === "string" ? [] : { ...setting, isDefault: setting.kind !== "appliance" };
  });
  return { id, name, settings, loading, problem };
}

/** The present values of these keys, or else of the default ones. It fails unless it can give them all. */
export function takeSettings(device: Device, state: DeviceState, keys?: readonly string[]): SceneSetting[] {
  const offered = offerOf(device, state).settings;
  const wanted = keys ?? offered.filter(({ isDefault }) => isDefault).map(({ key }) => key);
  if (!keys && wanted.length === 0 && state.problem) throw fromFailure(state.problem);

  return [...new Set(wanted)].map((key) => {
    const entity = state.entities.find((each) => each.key === key);
    const problem = entity ? entity.problem : state.problem;
    if (problem) throw fromFailure(problem);
    if (!entity) {
      const advice = `A scene can take: ${shortList(offered.map((each) => each.key)) || "nothing"}.`;
      throw new JoyneryError("invalid-value", `${state.name} has no entity "${key}". ${advice}`);
    }
    const setting = settingOrReason(device, state, entity);
    if (typeof setting !== "string") return setting;
    throw new JoyneryError("invalid-value", `"${key}" of ${state.name} ${setting}.`);
  });
}

function settingOrReason(device: Device, state: DeviceState, entity: Entity): SceneSetting | string {
  const { key } = entity;
  const kind = kindOf(device, key);
  const reason = whyNeverInScene(entity) ?? (kind === "light" ? whyNotInEffect(state, key) : undefined);
  if (reason) return reason;
  if (!entity.writable) return "is read-only";
  if (!entity.available) return "is not available at the moment";
  const value = restorableValue(kind === "speaker" ? onNearestStep(entity) : entity);
  if (value === undefined) return "has no value that could be set again";
  return {
    key,
    kind,
    label: distinctLabel(state, entity),
    value,
    text: valueInWords(entity, value),
    ...scalingOf(entity),
  };
}

export function scalingOf(entity: Entity): Pick<SceneSetting, "scale" | "offset"> {
  if (entity.type !== "number") return {};
  const { scale, offset } = entity;
  return { ...(scale && { scale }), ...(offset && { offset }) };
}

/** A scene shows no headings, and a fridge's two compartments may each have a "Temperature". */
function distinctLabel({ entities }: DeviceState, { key, label, group }: Entity): string {
  const hasNamesake = entities.some((each) => each.key !== key && each.label === label);
  return hasNamesake && group ? `${label} (${group})` : label;
}

/** A lamp always has a brightness, a colour and a white, but only some of them make its light. */
function whyNotInEffect({ entities }: DeviceState, key: string): string | undefined {
  const valueOf = (wanted: string) => entities.find((entity) => entity.key === wanted)?.value;
  if (key !== "power" && valueOf("power") === false) return "does not count while the light is off";
  if (valueOf("color") === undefined || valueOf("colorTemperature") === undefined) return undefined;
  // A standard lamp has no colour temperature while it shows a colour.
  const isStandard = entities.some((entity) => entity.key === "color" && entity.appliance);
  const isWhite = isStandard ? valueOf("colorTemperature") !== null : valueOf("color") === WHITE;
  if (key === "color" && isWhite) return "does not count while the light is white. Pick colorTemperature";
  if (key === "colorTemperature" && !isWhite) {
    return "does not count while the light has a colour. Pick color";
  }
  return undefined;
}

/** A speaker's own knob may stop between the steps that it declares. */
function onNearestStep(entity: Entity): Entity {
  if (entity.type !== "number" || entity.value === null) return entity;
  const { value, min = 0, max = Infinity, step = 1 } = entity;
  const steps = clamp(Math.round((value - min) / step), 0, Math.floor((max - min) / step));
  return { ...entity, value: min + steps * step };
}

/** A device may report a value that is outside its own range or options. */
function restorableValue(entity: Entity): EntityValue | undefined {
  const { value } = entity;
  if (typeof value === "object") return undefined;
  try {
    return checkedValue({ entity }, value);
  } catch (error) {
    if (hasCode(error, "invalid-value")) return undefined;
    throw error;
  }
}
