import { systemClock, type Clock } from "../net/clock.ts";
import type { RouterOptions } from "../router/router.ts";
import { allPlaySpeaker } from "./allplay.ts";
import { airConditioner, newDevice, oven, speaker, washer } from "./devices.ts";
import { lamp } from "./lamp.ts";
import { HostedDevice, type DeviceSpec } from "../device/hosted-device.ts";

const DEVICE_SPECS = {
  oven: (_, name) => oven(name),
  "air-conditioner": (_, name) => airConditioner(name),
  washer: (_, name) => washer(name),
  speaker: (_, name) => speaker(name),
  allplay: (clock, name) => allPlaySpeaker(clock, name),
  lamp,
  "new-device": newDevice,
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
