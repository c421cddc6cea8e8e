// The entities of the bridge's own device.
import type { NotificationType } from "../../../api/types.ts";
import { fold } from "../../../base/fold.ts";
import { OFFLINE, ONLINE, type Topics } from "../topics.ts";
import { AS_JSON, type Component } from "./component.ts";

const NOTIFICATION_TYPES: readonly NotificationType[] = ["info", "warning", "emergency"];
const NOTIFICATION =
  "{% if value_json is mapping %}{{ dict(value_json, event_type=value_json.type) | tojson }}{% endif %}";

export function bridgeComponents(sceneNames: readonly string[], topics: Topics): Component[] {
  const scenes = sceneNames.map((name): Component => ({
    platform: "scene",
    key: `scene ${fold(name)}`,
    name,
    config: { command_topic: topics.runScene, payload_on: JSON.stringify(name) },
  }));
  return [
    {
      platform: "binary_sensor",
      key: "connection",
      name: "Connection",
      config: {
        state_topic: topics.bridgeAvailability,
        payload_on: ONLINE,
        payload_off: OFFLINE,
        device_class: "connectivity",
        entity_category: "diagnostic",
        // It has to say that the bridge is gone.
        availability: undefined,
      },
    },
    {
      platform: "event",
      key: "notification",
      name: "Notification",
      config: {
        state_topic: topics.notification,
        value_template: NOTIFICATION,
        event_types: NOTIFICATION_TYPES,
      },
    },
    {
      platform: "notify",
      key: "notify",
      name: "Send a notification",
      config: { command_topic: topics.sendNotification, command_template: AS_JSON },
    },
    ...scenes,
  ];
}
