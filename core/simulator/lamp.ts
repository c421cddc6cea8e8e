import type { Clock } from "../net/clock.ts";
import { commonFields } from "../services/about/announce.ts";
import { SimulatedLamp } from "./lamp/simulated-lamp.ts";
import type { Details } from "../services/lamp/details.ts";
import { serveLamp } from "./lamp/serve-lamp.ts";
import { LAMP_PORT } from "../services/lamp/interfaces.ts";
import { LAMP_ICON } from "./icons.ts";
import type { DeviceSpec } from "../device/hosted-device.ts";

/** An A19 bulb with an E27 base, which can do everything. */
const DETAILS = {
  Version: 1,
  Make: 2,
  Model: 1,
  Type: 1,
  LampType: 3,
  LampBaseType: 8,
  LampBeamAngle: 220,
  Dimmable: true,
  Color: true,
  VariableColorTemp: true,
  HasEffects: true,
  MinVoltage: 100,
  MaxVoltage: 240,
  Wattage: 9,
  IncandescentEquivalent: 60,
  MaxLumens: 800,
  MinTemperature: 2_200,
  MaxTemperature: 6_500,
  ColorRenderingIndex: 90,
};

export function lamp(
  clock: Clock,
  name = "Reading Lamp",
  details: Details = {},
): DeviceSpec & { bulb: SimulatedLamp } {
  const common = commonFields("LB-9", name);
  const bulb = new SimulatedLamp(clock, { ...DETAILS, LampID: String(common.DeviceId), ...details });
  const names = { DeviceName: { en: name }, AppName: "Lamp", Description: "A simulated colour bulb." };
  return {
    bulb,
    icon: LAMP_ICON,
    port: LAMP_PORT,
    multipoint: true,
    security: {},
    fields: { languages: ["en"], about: { ...common, ...names } },
    run: ({ bus }) => serveLamp(bus, bulb),
  };
}
