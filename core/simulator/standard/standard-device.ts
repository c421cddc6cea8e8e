import type { DeviceSpec } from "../../device/hosted-device.ts";
import { withAppliance } from "../../device/with-appliance.ts";
import { commonFields } from "../../services/about/announce.ts";
import type { Appliance } from "../../services/appliance/device-part.ts";
import { eachSecond } from "../each-second.ts";

interface StandardDevice {
  readonly name: string;
  readonly model: string;
  readonly description: string;
  readonly location: string;
  readonly parts: readonly Appliance[];
  /** Counts from 1. */
  tick?(second: number): void;
}

/** A simulated appliance of the Common Device Model. Like the reference's samples, it admits any controller. */
export function standardDevice(device: StandardDevice): DeviceSpec {
  const { name, model, description, location, parts, tick } = device;
  const names = {
    DeviceName: { en: name },
    AppName: "Appliance",
    Description: description,
    Location: location,
  };
  const spec: DeviceSpec = {
    fields: { languages: ["en"], about: { ...commonFields(model, name), ...names } },
    security: { mechanisms: ["ECDHE_NULL"] },
    run: tick && eachSecond(tick),
  };
  return withAppliance(spec, parts);
}

/** For a reading of one decimal. */
export const toTenths = (value: number): number => Math.round(value * 10) / 10;

/** Moves a value towards a target, by at most one step. */
export function approach(value: number, target: number, step: number): number {
  return value + Math.max(-step, Math.min(step, target - value));
}
