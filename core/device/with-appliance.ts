import { JoyneryError } from "../base/errors.ts";
import type { Bus } from "../bus/bus.ts";
import { PASSCODE_MECHANISMS, usesPasscode } from "../security/mechanisms.ts";
import type { Appliance } from "../services/appliance/device-part.ts";
import { serveAppliance, withApplianceFields } from "../services/appliance/device.ts";
import type { DeviceSpec } from "./hosted-device.ts";

/** Makes a device a standard appliance with these parts. */
export function withAppliance(spec: DeviceSpec, parts: readonly Appliance[]): DeviceSpec {
  const extend = (bus: Bus): void => {
    serveAppliance(bus, parts, spec.fields.languages);
    spec.extend?.(bus);
  };
  return { ...spec, fields: withApplianceFields(spec.fields, parts), extend };
}

/** An appliance heats, moves or unlocks, so it never falls back on the factory passcode that everyone knows. */
export function checkApplianceAccess({
  passcode,
  security = {},
}: Pick<DeviceSpec, "passcode" | "security">): void {
  const { mechanisms = PASSCODE_MECHANISMS } = security;
  const listed = typeof mechanisms === "function" ? mechanisms() : mechanisms;
  const takesPasscode = listed.some(usesPasscode);
  if (!takesPasscode || passcode !== undefined || security.passcode) return;
  throw new JoyneryError(
    "invalid-value",
    'An appliance needs a passcode. To admit every controller instead, give security: { mechanisms: ["ECDHE_NULL"] }.',
  );
}
