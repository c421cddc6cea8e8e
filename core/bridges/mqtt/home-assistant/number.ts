import type { NumberEntity } from "../../../api/types.ts";
import { JSON_VALUE, UNKNOWN, valueOf, type Component, type DeviceTopics } from "./component.ts";
import { readNumber } from "./steps.ts";
import { measureOf, stateClassOf } from "./units.ts";

/** Home Assistant takes no smaller step, and no number without a range. */
const MIN_STEP = 0.001;
const NO_LIMIT = Number.MAX_SAFE_INTEGER;

export function numberComponent(entity: NumberEntity, name: string, topics: DeviceTopics): Component {
  const { key, min = -NO_LIMIT, max = NO_LIMIT, step = 0 } = entity;
  const measure = measureOf(entity);
  if (!entity.writable || min > max) {
    const state_class = stateClassOf(entity, measure.device_class);
    const config = { state_topic: topics.state(entity), value_template: JSON_VALUE, ...measure, state_class };
    return { platform: "sensor", key, name, config };
  }

  const state_topic = topics.extra("number", key);
  const command_topic = topics.extraSet("number", key);
  const value = valueOf(entity);
  // Home Assistant would log an error, and go on showing the value before.
  const isInRange = value !== null && value >= min && value <= max;
  const mode = step >= MIN_STEP ? "auto" : "box";
  return {
    platform: "number",
    key,
    name,
    config: { state_topic, command_topic, min, max, step: Math.max(step, MIN_STEP), mode, ...measure },
    isAvailable: entity.available,
    retained: { [state_topic]: isInRange ? String(value) : UNKNOWN },
    commands: { [command_topic]: (payload) => readNumber(entity, payload) },
  };
}
