// A lamp as one light, in Home Assistant's JSON schema, so that one command changes all of it at once.
import * as z from "zod";
import type {
  ColorEntity,
  EntityValue,
  EntityValues,
  NumberEntity,
  SwitchEntity,
} from "../../../api/types.ts";
import { JoyneryError } from "../../../base/errors.ts";
import { clamp } from "../../../base/numbers.ts";
import { valueOf, type Composite, type DeviceTopics } from "./component.ts";
import { nameOfPart, type Part } from "./parts.ts";
import { nearestStep } from "./steps.ts";

const WHITE = "#ffffff";

const channel = z.int().min(0).max(255);
const COMMAND = z.object({
  state: z.enum(["ON", "OFF"]),
  brightness: z.number().min(0).max(100).optional(),
  color: z.object({ r: channel, g: channel, b: channel }).optional(),
  color_temp: z.number().positive().optional(),
});

interface Lamp {
  readonly power: SwitchEntity;
  readonly brightness?: NumberEntity;
  readonly color?: ColorEntity;
  readonly kelvin?: NumberEntity;
}

/** A number that a profile has given another unit stays a number. */
function lampOf(part: Part): Lamp | undefined {
  const power = part.findWritable("power", "switch");
  // Outside the standard appliances, only a lamp has this role.
  if (!power || (power.appliance ?? "lamp") !== "lamp") return undefined;
  const brightness = part.findWritable("brightness", "number");
  const kelvin = part.findWritable("colorTemperature", "number");
  const hasWhites = kelvin?.unit === "K" && (kelvin.min ?? 0) >= 1 && kelvin.max !== undefined;
  return {
    power,
    brightness: brightness?.unit === "%" && (brightness.max ?? Infinity) <= 100 ? brightness : undefined,
    color: part.findWritable("color", "color"),
    kelvin: hasWhites ? kelvin : undefined,
  };
}

export function lightOf(part: Part, topics: DeviceTopics): Composite | undefined {
  const lamp = lampOf(part);
  if (!lamp) return undefined;
  const { power, brightness, color, kelvin } = lamp;
  const state_topic = topics.extra("light", power.key);
  const command_topic = topics.extraSet("light", power.key);
  return {
    platform: "light",
    key: power.key,
    name: nameOfPart(power),
    config: {
      schema: "json",
      state_topic,
      command_topic,
      supported_color_modes: colorModes(lamp),
      brightness: brightness !== undefined,
      brightness_scale: 100,
      color_temp_kelvin: true,
      min_kelvin: kelvin?.min && Math.round(kelvin.min),
      max_kelvin: kelvin?.max && Math.round(kelvin.max),
      flash: false,
      transition: false,
    },
    isAvailable: power.available,
    retained: { [state_topic]: JSON.stringify(stateOf(lamp)) },
    commands: { [command_topic]: (payload) => readCommand(lamp, payload) },
    covers: [power, brightness, color, kelvin],
  };
}

/** The two plain modes may not stand beside another. */
function colorModes({ brightness, color, kelvin }: Lamp): string[] {
  const modes = [color && "rgb", kelvin && "color_temp"].filter((mode) => mode !== undefined);
  if (modes.length > 0) return modes;
  return [brightness ? "brightness" : "onoff"];
}

function stateOf(lamp: Lamp): object {
  const isOn = valueOf(lamp.power);
  const word = isOn ? "ON" : "OFF";
  const percent = valueOf(lamp.brightness);
  // Home Assistant ignores a brightness of 0, and would go on showing the one before.
  const brightness = percent === null ? undefined : clamp(percent, 1, 100);
  return { state: isOn === null ? null : word, brightness, ...tintOf(lamp) };
}

/** A lamp shows its white only while it has no colour. */
function tintOf(lamp: Lamp): object | undefined {
  const hex = valueOf(lamp.color);
  const kelvin = valueOf(lamp.kelvin);
  if (kelvin && (hex ?? WHITE) === WHITE) return { color_mode: "color_temp", color_temp: Math.round(kelvin) };
  if (hex === null) return undefined;
  const [r, g, b] = Buffer.from(hex.slice(1), "hex");
  return { color_mode: "rgb", color: { r, g, b } };
}

/** Home Assistant offers brightness for any light with a colour, so what a lamp lacks is passed over. */
function readCommand({ power, brightness, color, kelvin }: Lamp, payload: string): EntityValues {
  const command = parseCommand(payload);
  const values: Record<string, EntityValue> = { [power.key]: command.state === "ON" };
  if (brightness && command.brightness !== undefined) {
    values[brightness.key] = nearest(brightness, command.brightness);
  }
  if (color && command.color) {
    const { r, g, b } = command.color;
    values[color.key] = `#${Buffer.from([r, g, b]).toString("hex")}`;
  } else if (kelvin && command.color_temp !== undefined) {
    if (color) values[color.key] = WHITE;
    values[kelvin.key] = nearest(kelvin, command.color_temp);
  }
  return values;
}

/** Home Assistant sends one white to all the lamps of a room, whatever their ranges. */
const nearest = (entity: NumberEntity, value: number): number =>
  nearestStep(entity, clamp(value, entity.min ?? 0, entity.max ?? Infinity));

function parseCommand(payload: string): z.infer<typeof COMMAND> {
  try {
    return COMMAND.parse(JSON.parse(payload));
  } catch {
    throw new JoyneryError("invalid-value", 'A light takes JSON, such as {"state": "ON", "brightness": 40}.');
  }
}
