import { JoyneryError } from "../base/errors.ts";
import { hexOfHue, hueOfHex } from "../services/lamp/color.ts";
import { SCALES, type Light } from "../services/lamp/light.ts";
import { LAMP, type LampView } from "../services/lamp/lamp-client.ts";
import { color, number, toggle } from "./controls.ts";
import type { Control, Driver } from "./driver.ts";
import type { EntityValue } from "./entity.ts";

export const lampDriver: Driver = {
  name: "lamp",
  reservedKeys: ["power", "brightness", "color", "colorTemperature"],
  targets: ({ announcement }) => (LAMP.recognizes(announcement) ? ["lamp"] : []),

  async open(context) {
    const lamp = await context.client(LAMP);
    context.onClose(lamp.changed.on(context.changed));
    return {
      controls: () => controlsOf(lamp.view),
      writeTogether: (values) =>
        lamp.run({ kind: "change", to: lightFrom(values, lamp.view) }, { paced: false }),
      readBack: async () => lamp.readBack?.(),
    };
  },
};

function controlsOf({ light, features }: LampView): Control[] {
  const source = <T>(value: T) => ({ value, writable: true });
  const controls = [toggle("power", { label: "Power", role: "power", value: source(light.on) })];
  if (features.dims) {
    const { min, max } = SCALES.brightness;
    const value = source(light.brightness);
    controls.push(
      number("brightness", { label: "Brightness", role: "brightness", value, unit: "%", min, max, step: 1 }),
    );
  }
  if (features.hasColor) {
    const value = { ...source(hexOfHue(light)), check: refuseBlack };
    controls.push(color("color", { label: "Colour", role: "color", value }));
  }
  if (features.whites) {
    const range = { ...features.whites, step: 1, unit: "K" };
    controls.push(
      number("colorTemperature", {
        label: "Colour temperature",
        role: "colorTemperature",
        value: source(light.kelvin),
        ...range,
      }),
    );
  }
  return controls;
}

/** A colour gives only a hue and a saturation, so black would come out as white. */
export function refuseBlack(hex: string): void {
  if (hex === "#000000") throw new JoyneryError("invalid-value", "For no light, set power to off.");
}

function lightFrom(values: ReadonlyMap<string, EntityValue>, { features }: LampView): Partial<Light> {
  const { power, brightness, color: hex, colorTemperature } = Object.fromEntries(values);
  const light: { -readonly [K in keyof Light]?: Light[K] } = {};
  if (typeof power === "boolean") light.on = power;
  if (typeof brightness === "number") light.brightness = brightness;
  if (typeof colorTemperature === "number") {
    light.kelvin = colorTemperature;
    // A lamp shows its white only while it has no colour.
    if (features.hasColor) light.saturation = 0;
  }
  if (typeof hex === "string") {
    const { hue, saturation } = hueOfHex(hex);
    light.saturation = saturation;
    if (saturation > 0) light.hue = hue;
  }
  return light;
}
