// Which of a device's interfaces are left to other drivers and services.
import { DescribedIntrospectable } from "../../rpc/introspection.ts";
import type { Announcement } from "../../services/about/announcements.ts";
import { SmartSpaces } from "../../services/appliance/interfaces/index.ts";
import { isObjectPath, MAX_NAME_LENGTH } from "../../wire/names.ts";
import type { Driver } from "../driver.ts";

/** Each stands for itself and all names below it. */
const OF_THE_BUS = [
  "org.freedesktop",
  "org.alljoyn.Bus",
  "org.alljoyn.Daemon",
  "org.alljoyn.sl",
  DescribedIntrospectable.name,
];
const OF_SERVICES = [
  "org.alljoyn.About",
  "org.alljoyn.Icon",
  "org.alljoyn.Config",
  "org.alljoyn.Onboarding",
  "org.alljoyn.Notification",
  "org.alljoyn.ControlPanel",
  "org.alljoyn.Stream",
  "org.alljoyn.Control.Volume",
  "org.allseen.LSF",
  "org.joynery.Stream",
  "net.allplay",
  // It moves the configuration file of Microsoft's bridge.
  "com.microsoft.alljoynmanagement",
];
const OF_APPLIANCES = new Set(Object.values(SmartSpaces).map(({ name }) => name));

export type IsKnown = (interfaceName: string) => boolean;

const isAmong = (name: string, families: readonly string[]): boolean =>
  families.some((family) => `${name}.`.startsWith(`${family}.`));

/** Keys are made of it, and a path may be of any length. */
export const isUsablePath = (path: string): boolean => path.length <= MAX_NAME_LENGTH && isObjectPath(path);

export const knownTo =
  (drivers: readonly Driver[]): IsKnown =>
  (name) =>
    isAmong(name, OF_THE_BUS) ||
    isAmong(name, OF_SERVICES) ||
    OF_APPLIANCES.has(name) ||
    drivers.some(({ interfaces }) => interfaces?.includes(name));

/**
 * The announced objects that are worth introspecting, each with its unknown interfaces, in the order of their names.
 * An object with Events and Actions may announce only that it has descriptions.
 */
export function unknownObjects({ objects }: Announcement, isKnown: IsKnown): Map<string, string[]> {
  const found = new Map<string, string[]>();
  for (const [path, names] of objects) {
    const unknown = [...new Set(names.filter((name) => name.length <= MAX_NAME_LENGTH && !isKnown(name)))];
    const isOnlyDescribed =
      names.includes(DescribedIntrospectable.name) && names.every((name) => isAmong(name, OF_THE_BUS));
    if ((unknown.length > 0 || isOnlyDescribed) && isUsablePath(path)) found.set(path, unknown.sort());
  }
  return new Map([...found].sort(([a], [b]) => (a < b ? -1 : 1)));
}
