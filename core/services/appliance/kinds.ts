// What a standard appliance says that it is, and what each of its objects is.
import { variant, type Variant } from "../../wire/values.ts";
import { interfacesOf, type Announcement } from "../about/announcements.ts";

/** A kind's place in this list is its number on the wire. `root` stands for a device that is made of parts. */
export const APPLIANCE_KINDS = [
  "root",
  "other",
  "refrigerator",
  "freezer",
  "ice-maker",
  "air-conditioner",
  "thermostat",
  "humidifier",
  "dehumidifier",
  "air-purifier",
  "fan",
  "air-quality-monitor",
  "washer",
  "dryer",
  "washer-dryer",
  "dishwasher",
  "robot-cleaner",
  "oven",
  "cooker-hood",
  "hob",
  "food-probe",
  "television",
  "set-top-box",
  "lamp",
  "lock",
  "switch",
  "door-sensor",
  "window-sensor",
  "motion-sensor",
  "plug",
  "smoke-detector",
  "speaker",
  "water-sensor",
] as const;

export type ApplianceKind = (typeof APPLIANCE_KINDS)[number];

/** The reference announces the first name, and the published definition gives the second. */
const KIND_FIELDS = ["DeviceTypeDescription", "org.alljoyn.SmartSpaces.DeviceTypeDescription"] as const;

export const isAppliance = (announcement: Announcement): boolean =>
  interfacesOf(announcement).some((name) => name.startsWith("org.alljoyn.SmartSpaces."));

export interface AppliancePart {
  readonly kind: ApplianceKind;
  readonly path: string;
}

/** In the device's order. An object may be of several kinds, and one of an unknown number is `other`. */
export function partsOf({ fields }: Pick<Announcement, "fields">): AppliancePart[] {
  const pairs = KIND_FIELDS.map((name) => fields.get(name)?.as("a(uo)")).find(Boolean) ?? [];
  return pairs.map(([code, path]) => ({ kind: APPLIANCE_KINDS[code] ?? "other", path }));
}

/** The About field from which `partsOf` reads. */
export function kindField(parts: readonly AppliancePart[]): Record<string, Variant> {
  const pairs = parts.map(({ kind, path }): [number, string] => [APPLIANCE_KINDS.indexOf(kind), path]);
  return { [KIND_FIELDS[0]]: variant("a(uo)", pairs) };
}

/** What the device is as a whole: the first kind that says something. */
export function applianceKindOf(announcement: Pick<Announcement, "fields">): ApplianceKind | undefined {
  return partsOf(announcement).find(({ kind }) => kind !== "root" && kind !== "other")?.kind;
}

/** Undefined for a device of several kinds, such as a cooker hood with a lamp. */
export function soleKindOf(announcement: Pick<Announcement, "fields">): ApplianceKind | undefined {
  const parts = partsOf(announcement).filter(({ kind }) => kind !== "root");
  return parts.length === 1 ? parts[0]?.kind : undefined;
}
