import type { SwitchEntity } from "../../../api/types.ts";
import { own } from "../../../base/collections.ts";
import { JSON_VALUE, type Component, type DeviceTopics } from "./component.ts";
import { meaningOf, nameOfPart } from "./parts.ts";

const BY_MEANING = { power: "power", locked: "lock", closed: "door", charging: "battery_charging" };
const DETECTORS = { "motion-sensor": "motion", "smoke-detector": "smoke", "water-sensor": "moisture" };

function sensorClassOf(entity: SwitchEntity): string | undefined {
  if (entity.role === "triggered") return own(DETECTORS, entity.appliance);
  if (entity.role === "closed" && entity.appliance === "window-sensor") return "window";
  return own(BY_MEANING, meaningOf(entity));
}

export function switchComponent(entity: SwitchEntity, name: string, topics: DeviceTopics): Component {
  const { key, role, appliance } = entity;
  const state = { state_topic: topics.state(entity), value_template: JSON_VALUE };
  if (!entity.writable) {
    // In Home Assistant, on means open and unlocked.
    const [payload_on, payload_off] =
      role === "closed" || role === "locked" ? ["False", "True"] : ["True", "False"];
    const config = { ...state, payload_on, payload_off, device_class: sensorClassOf(entity) };
    return { platform: "binary_sensor", key, name, config };
  }

  const isPlug = role === "power" && appliance === "plug";
  return {
    platform: "switch",
    key,
    name: role === "power" ? nameOfPart(entity) : name,
    config: {
      ...state,
      state_on: "True",
      state_off: "False",
      command_topic: topics.set(entity),
      payload_on: "true",
      payload_off: "false",
      device_class: isPlug ? "outlet" : undefined,
    },
    isAvailable: entity.available,
  };
}
