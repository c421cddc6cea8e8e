// The objects of a standard appliance: what each is, what it is called, and which belongs to which.
import type { Announcement } from "../../services/about/announcements.ts";
import { SmartSpaces } from "../../services/appliance/interfaces/index.ts";
import { applianceKindOf, partsOf, type ApplianceKind } from "../../services/appliance/kinds.ts";
import type { Interface } from "../../rpc/interface.ts";
import { labelFromName, segmentsOf, uniqueKeys } from "../names.ts";

/** Any further objects give no entities. */
const MAX_OBJECTS = 32;

const STANDARD: readonly Interface[] = Object.values(SmartSpaces);

export interface PartLayout {
  readonly path: string;
  readonly interfaces: readonly Interface[];
  readonly kind: ApplianceKind | undefined;
  /** What its keys start with. It is empty for the object that stands for the whole device. */
  readonly prefix: string;
  /** Undefined for the object that stands for the whole device. */
  readonly group: string | undefined;
}

/** The whole comes first, and then its parts in the device's order. */
export function layOut(announcement: Announcement): PartLayout[] {
  const objects = [...announcement.objects]
    .map(([path, names]) => ({ path, interfaces: STANDARD.filter(({ name }) => names.includes(name)) }))
    .filter(({ interfaces }) => interfaces.length > 0)
    .slice(0, MAX_OBJECTS);
  if (objects.length === 0) return [];

  const declared = partsOf(announcement);
  const whole =
    objects.find(({ path }) => objects.every((other) => isWithin(other.path, path))) ??
    objects.find(({ path }) => declared.some((each) => each.path === path && each.kind === "root"));
  const parts = objects.filter((object) => object !== whole);
  const prefixes = uniqueKeys(parts, ({ path }) => keySegmentsOf(path));

  const named = declared.filter(({ kind }) => kind !== "root" && kind !== "other");
  const ownKindOf = (path: string) => named.find((each) => each.path === path)?.kind;
  const groupOf = (path: string, prefix: string): string => {
    const kind = ownKindOf(path);
    const isOnlyOne = parts.filter((other) => ownKindOf(other.path) === kind).length === 1;
    return kind && isOnlyOne ? labelOfWord(kind) : nameFrom(prefix, kind);
  };
  // An object inherits its parent's kind. One of the reference's samples gives its kind to a path that it does not have.
  const kindOf = (path: string): ApplianceKind | undefined => {
    const above = named.filter((each) => isWithin(path, each.path));
    return above.sort((a, b) => b.path.length - a.path.length)[0]?.kind ?? applianceKindOf(announcement);
  };

  return (whole ? [whole, ...parts] : parts).map((object) => {
    const prefix = prefixes.get(object) ?? "";
    const group = object === whole ? undefined : groupOf(object.path, prefix);
    return { ...object, kind: kindOf(object.path), prefix, group };
  });
}

/** Whether the first part is the second, or belongs to it. */
export const belongsTo = (part: PartLayout, owner: PartLayout): boolean =>
  owner.group === undefined || isWithin(part.path, owner.path);

const isWithin = (path: string, parent: string): boolean =>
  path === parent || path.startsWith(parent === "/" ? parent : `${parent}/`);

export const keySegmentsOf = (path: string): string[] =>
  segmentsOf(path).map((segment) =>
    segment.replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (start) => start.toLowerCase()),
  );

/** `ice-maker` becomes "Ice maker". */
export const labelOfWord = (word: string): string => labelFromName(word.replace(/[-.]/g, " "));

/** "Zone 1", "Upper oven", or "Oven (left)" where the path does not say what the part is. */
export function nameFrom(prefix: string, kind?: ApplianceKind): string {
  const label = labelOfWord(prefix.replace(/([a-z])(\d)/gi, "$1 $2"));
  if (!kind || label.toLowerCase().includes(labelOfWord(kind).toLowerCase())) return label;
  return `${labelOfWord(kind)} (${label.toLowerCase()})`;
}
