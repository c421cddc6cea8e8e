// Which profiles apply to a device, and which of them decides.
import { fold } from "../../base/fold.ts";
import type { PinnedMember } from "../../drivers/driver.ts";
import { fieldText, interfacesOf, type Announcement } from "../../services/about/announcements.ts";
import { fullName, isDottedName } from "../inspector/members.ts";
import type { Profile, ProfileEntry, ProfileMatch } from "./profile.ts";
import { asProfileText, isCommonInterface } from "./schema.ts";

const MAX_INTERFACE_SCOPES = 32;

/** An entity, as far as a profile can name it. */
interface Subject {
  readonly key?: string;
  readonly member?: PinnedMember;
}

const textOf = ({ fields }: Announcement, key: string): string | undefined =>
  asProfileText(fieldText(fields, key)) || undefined;

export function matches(match: ProfileMatch, announcement: Announcement): boolean {
  const fits = (wanted: string | undefined, key: string): boolean =>
    wanted === undefined || fold(wanted) === fold(textOf(announcement, key) ?? "");
  return (
    fits(match.maker, "Manufacturer") &&
    fits(match.model, "ModelNumber") &&
    (match.interface === undefined || interfacesOf(announcement).includes(match.interface))
  );
}

/** A model counts for more than a maker, and a maker for more than an interface. */
const rankOf = ({ match }: Profile): number =>
  (match.model ? 4 : 0) + (match.maker ? 2 : 0) + (match.interface ? 1 : 0);

/** The one that decides comes first: the most exact, and of equals the one that was added last. */
export function profilesFor(stored: readonly Profile[], announcement: Announcement): Profile[] {
  const matching = stored.filter(({ match }) => matches(match, announcement));
  return matching.reverse().sort((a, b) => rankOf(b) - rankOf(a));
}

/** The entry that decides all about an entity: the most exact one of the first profile that names it. */
export function entryFor(profiles: readonly Profile[], { key, member }: Subject): ProfileEntry | undefined {
  const name = member && fullName(member);
  for (const { entities = [] } of profiles) {
    const ofMember = name === undefined ? [] : entities.filter((entry) => entry.member === name);
    const found =
      ofMember.find(({ path }) => path === member?.path) ??
      ofMember.find(({ path }) => path === undefined) ??
      entities.find((entry) => key !== undefined && entry.key === key);
    if (found) return found;
  }
  return undefined;
}

/** The matches that a person can choose from for this device. The first is the usual one. */
export function scopesFor(announcement: Announcement): ProfileMatch[] {
  const maker = textOf(announcement, "Manufacturer");
  const model = textOf(announcement, "ModelNumber");
  const interfaces = interfacesOf(announcement).filter(
    (name) => isDottedName(name) && !isCommonInterface(name),
  );
  return [
    ...(model ? [{ ...(maker && { maker }), model }] : []),
    ...interfaces.slice(0, MAX_INTERFACE_SCOPES).map((name) => ({ interface: name })),
    ...(maker ? [{ maker }] : []),
  ];
}
