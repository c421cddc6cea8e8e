// The app id and the device id of devices that Joynery hosts.
import { hostname } from "node:os";
import { machineId } from "../../base/machine-id.ts";
import { digest } from "../../security/derive.ts";
import { variant, type Variant } from "../../wire/values.ts";
import { fieldText, type Announcement } from "./announcements.ts";

export const ID_BYTES = 16;
const MACHINE_DEVICE_ID = /^([0-9a-f]{32})-([0-9a-f]{16})$/;

export type DeviceIds = Readonly<{ AppId: Variant; DeviceId: string }>;

const shortDigest = (...parts: string[]): string =>
  digest("sha256", parts.join("\n")).toString("hex", 0, ID_BYTES);

export function idsFrom(appId: string, deviceId = appId): DeviceIds {
  return { AppId: variant("ay", Buffer.from(appId, "hex")), DeviceId: deviceId };
}

/** The same at every start, and on every computer with this host name. The first release had only these. */
export function hostNameIds(model: string, name: string): DeviceIds {
  return idsFrom(shortDigest(hostname(), model, name));
}

/** The same at every start, but on no other computer. The device id starts with that of `hostNameIds`. */
export function machineIds(model: string, name: string, machine = machineId()): DeviceIds {
  const former = shortDigest(hostname(), model, name);
  const appId = shortDigest(former, machine);
  return idsFrom(appId, `${former}-${appId.slice(0, 16)}`);
}

/** For a maker's device. A device id of the maker's own tells units apart already, so its app id stays as it was. */
export function defaultIds(model: string, name: string, about: object = {}): DeviceIds {
  return "DeviceId" in about ? hostNameIds(model, name) : machineIds(model, name);
}

/** The announcement as the first release made it. Undefined unless the device has `machineIds`. */
export function withFormerIds(announcement: Announcement): Announcement | undefined {
  const { fields } = announcement;
  const [, former, appIdStart] = MACHINE_DEVICE_ID.exec(fieldText(fields, "DeviceId")) ?? [];
  if (!former || !appIdStart) return undefined;
  const formerFields = new Map(fields).set("DeviceId", variant("s", former));
  // Any other is the maker's own.
  if (fieldText(fields, "AppId").startsWith(appIdStart)) formerFields.set("AppId", idsFrom(former).AppId);
  return { ...announcement, fields: formerFields };
}
