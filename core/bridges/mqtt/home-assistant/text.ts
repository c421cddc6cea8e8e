// Text, and what Home Assistant can only take as text: dates, times, and colours that are no lamp's.
import type { ColorEntity, DateEntity, TextEntity, TimeEntity } from "../../../api/types.ts";
import { isSecret } from "../secrets.ts";
import { AS_JSON, READING, type Component, type DeviceTopics } from "./component.ts";

/** A device whose clock was never set may say 0000-00-00. */
const DATE = "{{ value_json if value_json is string and as_datetime(value_json, None) else None }}";
/** A field has no way to be unknown, so it is empty. */
const FIELD = "{{ value_json[:255] if value_json is string else '' }}";

/** Home Assistant holds the state to the pattern too, so each allows an empty field and a device's impossible date. */
const PATTERNS = {
  text: undefined,
  date: String.raw`^(\d+-\d+-\d+)?$`,
  time: String.raw`^(\d+:\d+(:\d+)?)?$`,
  color: "^(#?[0-9a-fA-F]{6})?$",
};

export function textComponent(
  entity: TextEntity | DateEntity | TimeEntity | ColorEntity,
  name: string,
  topics: DeviceTopics,
): Component {
  const { key, type } = entity;
  const state_topic = topics.state(entity);
  if (!entity.writable) {
    const config =
      type === "date" ? { value_template: DATE, device_class: "date" } : { value_template: READING };
    return { platform: "sensor", key, name, config: { state_topic, ...config } };
  }
  const mode = isSecret(entity) ? "password" : undefined;
  const command = { command_topic: topics.set(entity), command_template: AS_JSON };
  const config = { state_topic, value_template: FIELD, ...command, pattern: PATTERNS[type], mode };
  return { platform: "text", key, name, config, isAvailable: entity.available };
}
