// A device's id is made of digests, so that none of its own text reaches a topic, a URL or a shell.
import { digest } from "../../security/derive.ts";
import { fieldText, type Announcement } from "../../services/about/announcements.ts";
import { announcedName, identityOf } from "../device.ts";
import { NAMED_TYPES } from "./named-types.ts";

const PLAIN_ID_BYTES = 5;
const SUFFIX_BYTES = 2;
const TWIN_SUFFIX = /-[0-9a-f]{4}$/;

const hash = (bytes: number, ...parts: (string | number)[]): string =>
  digest("sha256", JSON.stringify(parts)).toString("hex", 0, bytes);

/** The letter keeps JSON and YAML from reading it as a number. */
const idFrom = (...parts: string[]): string => `d${hash(PLAIN_ID_BYTES, ...parts)}`;

/**
 * The id of a device that has no twin, which is the same in every controller. The app id has no part in it
 * for a type that can be found by name, as that name holds only the device id.
 */
export function plainIdOf(announcement: Announcement): string {
  const deviceId = fieldText(announcement.fields, "DeviceId");
  const type = NAMED_TYPES.find((each) => each.recognizes(announcement));
  return type && deviceId ? idFrom(type.advertised.prefix, deviceId) : idFrom(identityOf(announcement));
}

/** The plain id if it is free. Otherwise a suffix is added, made of whatever tells the device from its twins. */
export function chooseId(
  announcement: Announcement,
  address: string | undefined,
  isTaken: (id: string) => boolean,
): string {
  const plainId = plainIdOf(announcement);
  if (!isTaken(plainId)) return plainId;
  const withSuffix = (...marks: (string | number)[]): string =>
    `${plainId}-${hash(SUFFIX_BYTES, announcedName(announcement), ...marks)}`;
  let id = withSuffix();
  if (isTaken(id)) id = withSuffix(address ?? "");
  for (let attempt = 0; isTaken(id); attempt++) id = withSuffix(announcement.busName, attempt);
  return id;
}

/** False for a stored id if the device has been given other ids since, as by importing another's settings. */
export function isIdOf(announcement: Announcement, id: string): boolean {
  const deviceId = fieldText(announcement.fields, "DeviceId");
  const byName = NAMED_TYPES.map(({ advertised }) => idFrom(advertised.prefix, deviceId));
  return [idFrom(identityOf(announcement)), ...byName].includes(id.replace(TWIN_SUFFIX, ""));
}
