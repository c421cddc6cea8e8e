// An air conditioner with a control panel says nothing of what its widgets mean, but some are plain from their values.
import type { Entity, EntityRole } from "../../../api/types.ts";
import { isModeWord } from "./climate-modes.ts";
import { prefixOf } from "./parts.ts";

const valuesOf = (entity: Entity) =>
  entity.type === "choice" ? entity.options.map(({ value }) => value) : [];
const isTemperature = (entity: Entity): boolean =>
  entity.type === "number" && (entity.unit === "°C" || entity.unit === "°F");

const isMode = (entity: Entity): boolean =>
  entity.writable && valuesOf(entity).includes("cool") && valuesOf(entity).every(isModeWord);

/** They go by keys and values, as labels change with the language. */
const SIGNS: readonly (readonly [EntityRole, (entity: Entity) => boolean])[] = [
  ["climateMode", isMode],
  ["targetTemperature", (entity) => entity.writable && isTemperature(entity)],
  ["currentTemperature", (entity) => !entity.writable && isTemperature(entity)],
  ["power", ({ type, key }) => type === "switch" && /(^|\.)power$/i.test(key)],
  ["fanSpeed", ({ writable, key }) => writable && /(^|\.)fan_?speed$/i.test(key)],
];

/** Gives roles if there is a choice of cooling and a temperature to set. A role that several would fit goes to none. */
export function withClimateRoles(entities: readonly Entity[]): readonly Entity[] {
  const mode = entities.find(isMode);
  if (!mode || entities.some(({ role }) => role)) return entities;
  const siblings = entities.filter(({ key }) => prefixOf(key) === prefixOf(mode.key));
  const roles = new Map<Entity, EntityRole>();
  for (const [role, fits] of SIGNS) {
    const [only, other] = siblings.filter(fits);
    if (only && !other) roles.set(only, role);
    else if (role === "climateMode" || role === "targetTemperature") return entities;
  }
  return entities.map((entity) =>
    roles.has(entity) ? { ...entity, role: roles.get(entity), appliance: "air-conditioner" } : entity,
  );
}
