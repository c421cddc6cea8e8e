import type { Bus } from "../bus/bus.ts";
import type { Appliance } from "../services/appliance/device-part.ts";
import { serveAppliance, withApplianceFields } from "../services/appliance/device.ts";
import type { DeviceSpec } from "./hosted-device.ts";

/** Makes a device a standard appliance with these parts. */
export function withAppliance(spec: DeviceSpec, parts: readonly Appliance[], location?: string): DeviceSpec {
  const extend = (bus: Bus): void => {
    serveAppliance(bus, parts, spec.fields.languages);
    spec.extend?.(bus);
  };
  return { ...spec, fields: withApplianceFields(spec.fields, parts, location), extend };
}
