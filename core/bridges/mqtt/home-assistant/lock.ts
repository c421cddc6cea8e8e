import { JoyneryError } from "../../../base/errors.ts";
import { JSON_VALUE, type Composite, type DeviceTopics } from "./component.ts";
import { nameOfPart, type Part } from "./parts.ts";

/** Its state stays in view while its buttons are disabled. */
export function lockOf(part: Part, topics: DeviceTopics): Composite | undefined {
  const locked = part.find("locked", "switch");
  const lock = part.find("lock", "button");
  const unlock = part.find("unlock", "button");
  if (!locked || (!lock && !unlock)) return undefined;

  const command_topic = topics.extraSet("lock", locked.key);
  const buttons = new Map([
    ["LOCK", lock],
    ["UNLOCK", unlock],
  ]);
  const read = (payload: string) => {
    if (!buttons.has(payload)) throw new JoyneryError("invalid-value", "A lock takes LOCK or UNLOCK.");
    const button = buttons.get(payload);
    if (!button) {
      throw new JoyneryError("unsupported", `It can only be ${lock ? "locked" : "unlocked"} from afar.`);
    }
    return { [button.key]: null };
  };
  return {
    platform: "lock",
    key: locked.key,
    name: nameOfPart(locked),
    config: {
      state_topic: topics.state(locked),
      value_template: JSON_VALUE,
      state_locked: "True",
      state_unlocked: "False",
      command_topic,
    },
    commands: { [command_topic]: read },
    covers: [locked, lock, unlock],
  };
}
