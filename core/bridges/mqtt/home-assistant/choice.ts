// Home Assistant shows and sends an option's label, and knows nothing of its value.
import type { ChoiceEntity, EntityOption, EntityValue } from "../../../api/types.ts";
import { JoyneryError } from "../../../base/errors.ts";
import { shorten } from "../../../base/shorten.ts";
import { UNKNOWN, valueOf, type Component, type DeviceTopics } from "./component.ts";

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

export function choiceComponent(entity: ChoiceEntity, name: string, topics: DeviceTopics): Component {
  const { key } = entity;
  const value = valueOf(entity);
  const isSelect = entity.writable && entity.options.length > 0;
  // A sensor can show what the device did not list. A select would offer it.
  const isUnlisted = !isSelect && value !== null && !entity.options.some((each) => each.value === value);
  const values = byLabel(isUnlisted ? [...entity.options, { value, label: "" }] : entity.options);
  const options = [...values.keys()];
  const state_topic = topics.extra("label", key);
  const retained = { [state_topic]: options.find((label) => values.get(label) === value) ?? UNKNOWN };
  if (!isSelect) {
    const listed = entity.options.length > 0 && { device_class: "enum", options };
    return { platform: "sensor", key, name, config: { state_topic, ...listed }, retained };
  }

  const command_topic = topics.extraSet("label", key);
  const read = (label: string) => {
    const chosen = values.get(label);
    if (chosen === undefined) {
      throw new JoyneryError("invalid-value", `${key} has no option with that label.`);
    }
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
