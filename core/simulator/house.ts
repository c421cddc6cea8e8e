import { systemClock, type Clock } from "../net/clock.ts";
import type { RouterOptions } from "../router/router.ts";
import { allPlaySpeaker } from "./allplay.ts";
import { coffeeMachine } from "./coffee-machine.ts";
import { airConditioner, newDevice, oven, speaker, washer } from "./devices.ts";
import { lamp } from "./lamp.ts";
import { dishwasher } from "./standard/dishwasher.ts";
import { fridge } from "./standard/fridge.ts";
import { lock, plug, sensor } from "./standard/small-devices.ts";
import { thermostat } from "./standard/thermostat.ts";
import { HostedDevice, type DeviceSpec } from "../device/hosted-device.ts";

export const DEVICE_SPECS = {
  oven: (_, name) => oven(name),
  "air-conditioner": (_, name) => airConditioner(name),
  washer: (_, name) => washer(name),
  speaker: (_, name) => speaker(name),
  allplay: (clock, name) => allPlaySpeaker(clock, name),
  lamp,
  "new-device": newDevice,
  thermostat: (_, name) => thermostat(name),
  dishwasher: (_, name) => dishwasher(name),
  fridge: (_, name) => fridge(name),
  plug: (_, name) => plug(name),
  lock: (_, name) => lock(name),
  sensor: (_, name) => sensor(name),
  "coffee-machine": (_, name) => coffeeMachine(name),
} satisfies Record<string, (clock: Clock, name?: string) => DeviceSpec>;

export type DeviceKind = keyof typeof DEVICE_SPECS;
export const DEVICE_KINDS = Object.keys(DEVICE_SPECS) as DeviceKind[];

const HOUSE: [DeviceKind, name?: string][] = [
  ["oven"],
  ["air-conditioner"],
  ["washer"],
  ["speaker"],
  ["speaker", "Bedroom Speaker"],
  ["allplay"],
  ["allplay", "Patio AllPlay"],
  ["lamp"],
  ["thermostat"],
  ["coffee-machine"],
  ["new-device"],
];

export function simulate(
  kind: DeviceKind,
  name: string | undefined,
  options: RouterOptions,
): Promise<HostedDevice> {
  return HostedDevice.start(DEVICE_SPECS[kind](options.clock ?? systemClock, name), options);
}

export function simulateHouse(options: RouterOptions): Promise<HostedDevice[]> {
  return Promise.all(HOUSE.map(([kind, name]) => simulate(kind, name, options)));
}
