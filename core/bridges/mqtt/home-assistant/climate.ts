// An air conditioner or a thermostat as one climate entity.
import type { NumberEntity } from "../../../api/types.ts";
import { own } from "../../../base/collections.ts";
import { JoyneryError } from "../../../base/errors.ts";
import type { CommandReader } from "../exposed-device.ts";
import { fanOf } from "./climate-fan.ts";
import { ClimateModes } from "./climate-modes.ts";
import { valueOf, type Composite, type DeviceTopics } from "./component.ts";
import { nameOfPart, prefixOf, type Part } from "./parts.ts";
import { readNumber } from "./steps.ts";

const UNITS = { "°C": "C", "°F": "F" };
const USUAL_STEP = 0.5;

const ACTIONS = {
  idle: "idle",
  heating: "heating",
  cooling: "cooling",
  "waiting-to-heat": "idle",
  "waiting-to-cool": "idle",
  "auxiliary-heating": "heating",
};

/** Home Assistant's names for what the state holds, each with the options for its topic and its template. */
const FIELDS = {
  mode: ["mode_state_topic", "mode_state_template"],
  action: ["action_topic", "action_template"],
  temperature: ["temperature_state_topic", "temperature_state_template"],
  current_temperature: ["current_temperature_topic", "current_temperature_template"],
  current_humidity: ["current_humidity_topic", "current_humidity_template"],
  fan_mode: ["fan_mode_state_topic", "fan_mode_state_template"],
} as const;

/** What the appliance lacks is undefined, and what is not known is null. */
type State = Record<keyof typeof FIELDS, string | number | null | undefined>;

const ifIn = (units: readonly (string | undefined)[], entity: NumberEntity | undefined) =>
  units.includes(entity?.unit) ? entity : undefined;

/** The temperature and the humidity are sensors as well, since only those have long-term statistics. */
export function climateOf(part: Part, topics: DeviceTopics): Composite | undefined {
  const target = ifIn(Object.keys(UNITS), part.findWritable("targetTemperature", "number"));
  const mode = part.find("climateMode", "choice");
  const main = target ?? mode;
  if (!main || (!mode && main.appliance !== "air-conditioner" && main.appliance !== "thermostat")) {
    return undefined;
  }
  const power = part.find("power", "switch");
  const modes = new ClimateModes(power, mode);
  if (modes.all.length === 0) return undefined;

  const current = ifIn(
    target ? [target.unit] : Object.keys(UNITS),
    part.find("currentTemperature", "number"),
  );
  const humidity = ifIn(["%"], part.find("currentHumidity", "number"));
  const activity = part.find("climateState", "choice");
  const fan = fanOf(part);
  const action = modes.current === "off" ? "off" : own(ACTIONS, String(valueOf(activity)));
  const state: State = {
    mode: modes.current,
    action: activity && (action ?? null),
    temperature: target && valueOf(target),
    current_temperature: current && valueOf(current),
    current_humidity: humidity && valueOf(humidity),
    fan_mode: fan?.current,
  };
  const readers: Record<string, CommandReader | undefined> = {
    mode: (payload) => modes.choose(payload),
    power: (payload) => modes.switch(payload),
    temperature: target && ((payload) => readNumber(target, payload)),
    fan_mode: fan && ((payload) => fan.modes.get(payload) ?? refuseFanMode()),
  };

  // It is the same whichever entities the part has at the moment, and its own dot keeps it from being one's key.
  const key = `${prefixOf(main.key)}.climate`;
  const stateTopic = topics.extra("climate", key);
  const config: Record<string, unknown> = {
    modes: modes.all,
    fan_modes: fan && [...fan.modes.keys()],
    temperature_unit: own(UNITS, (target ?? current)?.unit),
    min_temp: target?.min,
    max_temp: target?.max,
    temp_step: target && (target.step ?? USUAL_STEP),
  };
  for (const [field, [topic, template]] of Object.entries(FIELDS)) {
    if (own(state, field) === undefined) continue;
    config[topic] = stateTopic;
    config[template] = `{{ (value_json | default({})).get('${field}') }}`;
  }
  const commands: Record<string, CommandReader> = {};
  for (const [field, read] of Object.entries(readers)) {
    if (!read) continue;
    const topic = topics.extraSet(field, key);
    config[`${field}_command_topic`] = topic;
    commands[topic] = read;
  }
  return {
    platform: "climate",
    key,
    name: nameOfPart(main),
    config,
    isAvailable: [target, mode, power].some((entity) => entity?.available),
    retained: { [stateTopic]: JSON.stringify(state) },
    commands,
    covers: [power, target, activity, modes.isComplete ? mode : undefined, ...(fan?.covers ?? [])],
  };
}

function refuseFanMode(): never {
  throw new JoyneryError("invalid-value", "The fan has no such mode.");
}
