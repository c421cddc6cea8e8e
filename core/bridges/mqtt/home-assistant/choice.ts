// Home Assistant shows and sends an option's label, and knows nothing of its value.
import type { ChoiceEntity, EntityOption, EntityValue } from "../../../api/types.ts";
import { JoyneryError } from "../../../base/errors.ts";
import { shorten } from "../../../base/shorten.ts";
import { READING, UNKNOWN, valueOf, type Component, type DeviceTopics } from "./component.ts";

/** Home Assistant takes these, in any case, for having no value. */
const RESERVED = /^(none|unknown|unavailable)$/i;

/** Control characters would also be refused by some brokers. */
const labelOf = (text: string): string => shorten(text.replace(/[\s\p{Cc}\p{Cs}]+/gu, " ").trim());

/** Values by their labels, each of which is made unique. */
export function byLabel(options: readonly EntityOption[]): Map<string, EntityValue> {
  const values = new Map<string, EntityValue>();
  for (const [index, { value, label }] of options.entries()) {
    let unique = labelOf(label) || labelOf(String(value));
    while (unique === "" || RESERVED.test(unique) || values.has(unique)) {
      unique = `${unique} (${index + 1})`.trim();
    }
    values.set(unique, value);
  }
  return values;
}

/** A value that the device did not list is unknown. Home Assistant would log it, and go on showing the one before. */
export function choiceComponent(entity: ChoiceEntity, name: string, topics: DeviceTopics): Component {
  const { key } = entity;
  const values = byLabel(entity.options);
  const options = [...values.keys()];
  if (options.length === 0) {
    return {
      platform: "sensor",
      key,
      name,
      config: { state_topic: topics.state(entity), value_template: READING },
    };
  }
  const label = options.find((each) => values.get(each) === valueOf(entity)) ?? UNKNOWN;
  const state_topic = topics.extra(entity.writable ? "select" : "label", key);
  const retained = { [state_topic]: label };
  if (!entity.writable) {
    return {
      platform: "sensor",
      key,
      name,
      config: { state_topic, device_class: "enum", options },
      retained,
    };
  }

  const command_topic = topics.extraSet("select", key);
  const read = (payload: string) => {
    const chosen = values.get(payload);
    if (chosen === undefined) throw new JoyneryError("invalid-value", `${key} has no such option.`);
    return { [key]: chosen };
  };
  return {
    platform: "select",
    key,
    name,
    config: { state_topic, command_topic, options },
    isAvailable: entity.available,
    retained,
    commands: { [command_topic]: read },
  };
}
