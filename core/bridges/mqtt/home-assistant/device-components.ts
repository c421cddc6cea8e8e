// Which of Home Assistant's entities a device becomes.
import type { Entity } from "../../../api/types.ts";
import { groupBy } from "../../../base/collections.ts";
import { buttonComponents } from "./button.ts";
import { choiceComponent } from "./choice.ts";
import { climateOf } from "./climate.ts";
import type { Component, DeviceTopics } from "./component.ts";
import { eventComponent } from "./event.ts";
import { lightOf } from "./light.ts";
import { lockOf } from "./lock.ts";
import { numberComponent } from "./number.ts";
import { withClimateRoles } from "./panel-climate.ts";
import { nameOfPart, partsOf } from "./parts.ts";
import { switchComponent } from "./switch.ts";
import { textComponent } from "./text.ts";

export function deviceComponents(exposed: readonly Entity[], topics: DeviceTopics): Component[] {
  const entities = withClimateRoles(exposed);
  const composites = partsOf(entities).flatMap((part) =>
    [lightOf, climateOf, lockOf].flatMap((compose) => compose(part, topics) ?? []),
  );
  const covered = new Set(composites.flatMap(({ covers }) => covers));
  const rest = entities.filter((entity) => !covered.has(entity));
  const byLabel = groupBy(rest, ({ label }) => label);
  const singles = rest.flatMap((entity) => {
    const hasNamesake = byLabel.get(entity.label)?.length !== 1;
    return componentsOf(entity, nameOf(entity, hasNamesake), topics);
  });
  return [...composites, ...singles];
}

/** Home Assistant has no headings, and allows a unit only on a number. */
function nameOf(entity: Entity, hasNamesake: boolean): string {
  const label = entity.label.trim() || entity.key;
  const heading = hasNamesake ? entity.group : entity.appliance && nameOfPart(entity);
  const name = heading ? `${heading}: ${label}` : label;
  const unit = entity.type === "choice" || entity.type === "text" ? entity.unit : undefined;
  return unit ? `${name} (${unit})` : name;
}

function componentsOf(entity: Entity, name: string, topics: DeviceTopics): Component | Component[] {
  switch (entity.type) {
    case "switch":
      return switchComponent(entity, name, topics);
    case "number":
      return numberComponent(entity, name, topics);
    case "choice":
      return choiceComponent(entity, name, topics);
    case "button":
      return buttonComponents(entity, name, topics);
    case "event":
      return eventComponent(entity, name, topics);
    default:
      return textComponent(entity, name, topics);
  }
}
