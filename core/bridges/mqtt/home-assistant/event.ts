import type { EventEntity } from "../../../api/types.ts";
import type { Component, DeviceTopics } from "./component.ts";

const OCCURRENCE =
  "{% if value_json is mapping %}{{ {'event_type': 'occurred', 'args': value_json.args} | tojson }}{% endif %}";

export function eventComponent(entity: EventEntity, name: string, topics: DeviceTopics): Component {
  const config = { state_topic: topics.event(entity), value_template: OCCURRENCE, event_types: ["occurred"] };
  return { platform: "event", key: entity.key, name, config };
}
