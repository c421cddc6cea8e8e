import type { ButtonEntity } from "../../../api/types.ts";
import { PRESS } from "../topics.ts";
import type { Component, DeviceTopics } from "./component.ts";

/**
 * Home Assistant cannot ask a button's question, which is why the person has to choose each button. Each of a device's
 * own answers becomes a button. A select would not do, as Home Assistant's scenes would set it again.
 */
export function buttonComponents(entity: ButtonEntity, name: string, topics: DeviceTopics): Component[] {
  const button = (key: string, label: string, payload_press: string): Component => ({
    platform: "button",
    key,
    entityKey: entity.key,
    name: label,
    config: { command_topic: topics.set(entity), payload_press },
    isAvailable: entity.available,
  });
  if (!entity.options) return [button(entity.key, name, PRESS)];
  return entity.options.map(({ value, label }) =>
    button(JSON.stringify([entity.key, value]), `${name}: ${label || value}`, JSON.stringify(value)),
  );
}
