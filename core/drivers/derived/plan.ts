// Chooses the members that become entities, and names them.
import { mayBeSecret } from "../../base/secret-names.ts";
import type { DescribedMember, PinnedMember } from "../driver.ts";
import { idOf, type MemberState } from "../member-control.ts";
import { labelFromName } from "../names.ts";
import { findCompanions, meaningFrom } from "./companions.ts";
import { topicOf } from "./prefixes.ts";
import type { FoundInterface } from "./survey.ts";

const MAX_ENTITIES = 256;
/** Every interface is told to have one. */
const VERSION = /^(Interface)?Version$/i;
/** Bytes may be a whole file, and a handle means nothing on another computer. */
const UNSHOWABLE = /ay|h/;
/** A button has nowhere to show an answer. */
const QUERY = /^(Get|Is|Has|List|Read|Query)(?![a-z])/;

/** These are never offered on the strength of their name alone. */
const DRASTIC =
  /\b(reset|factory|erase|delete|remove|clear|format|wipe|firmware|up(date|grade)|reboot|restart|test)/i;

export interface FollowedMember extends MemberState {
  readonly description: DescribedMember;
}

export interface PlannedEntity {
  readonly key: string;
  readonly label: string;
  readonly group?: string;
  readonly state: FollowedMember;
  /** The properties that describe it. */
  readonly companions: readonly FollowedMember[];
  /** What those say at present. */
  learned(): ReturnType<typeof meaningFrom>;
}

/** `isOnlyDriver` says that the device shows nothing but these entities. */
export function planEntities(
  interfaces: readonly FoundInterface[],
  pins: readonly PinnedMember[],
  isOnlyDriver: boolean,
): { entities: PlannedEntity[]; omitted: number } {
  const pinned = new Set(pins.map(idOf));
  const counts = new Map<string, number>();
  const withOwnKey = (entity: PlannedEntity): PlannedEntity => {
    const count = (counts.get(entity.key) ?? 0) + 1;
    counts.set(entity.key, count);
    return count === 1 ? entity : { ...entity, key: `${entity.key}-${count}` };
  };
  const described = interfaces.flatMap((each) => planInterface(each, isUseful));
  // Some devices, such as a thermostat with a method for each preset, have only methods and describe none.
  const isBlank = isOnlyDriver && described.length === 0;
  const chosen = isBlank ? interfaces.flatMap((each) => planInterface(each, isPlainCommand)) : described;
  const all = chosen.map(withOwnKey).filter(({ state }) => !pinned.has(idOf(state.address)));
  const kept = all.slice(0, MAX_ENTITIES);
  // What has no heading would otherwise seem to belong to the one above it.
  const entities = [...kept.filter(({ group }) => !group), ...kept.filter(({ group }) => group)];
  return { entities, omitted: all.length - kept.length };
}

function planInterface(
  { name, prefix, members }: FoundInterface,
  isWanted: (member: DescribedMember) => boolean,
): PlannedEntity[] {
  const topic = prefix.length > 0 ? prefix : [topicOf(name)];
  const useful = members.filter(isWanted);
  const companions = findCompanions(useful.filter(({ address }) => address.kind === "property"));
  const shown = useful.filter((each) => !isSecret(each) && !companions.some(({ member }) => member === each));
  return shown.map((member) => {
    // Such a property is named by its object or its interface.
    const isBare = member.address.name === "Value";
    const words = isBare ? topic : [...prefix, member.address.name];
    const own = companions
      .filter(({ subject, aspect }) => subject === member && aspect !== "nothing")
      .map(({ member, aspect }) => ({ aspect, state: stateOf(member) }));
    // Two switches of one device have the same `Label`, and only their objects' names differ.
    const number = /_(\d+)$/.exec(topic.at(-1) ?? "")?.[1];
    return {
      key: words.join("."),
      label: isBare ? labelOf(topic) : labelFromName(member.address.name),
      group: prefix.length === 0 || (isBare && shown.length === 1) ? undefined : labelOf(prefix),
      state: stateOf(member),
      companions: own.map(({ state }) => state),
      learned() {
        const meaning = meaningFrom(member, new Map(own.map(({ aspect, state }) => [aspect, state.value])));
        return meaning.label && number ? { ...meaning, label: `${meaning.label} ${number}` } : meaning;
      },
    };
  });
}

const stateOf = (description: DescribedMember): FollowedMember => ({
  address: description.address,
  description,
});

const labelOf = (words: readonly string[]): string => labelFromName(words.join("_"));

/** An undescribed signal is harmless to show. An undescribed method could do anything, and stays in the inspector. */
function isUseful({
  address: { kind, name },
  signatures,
  hasResults,
  annotations,
}: DescribedMember): boolean {
  if (annotations.deprecated) return false;
  if (kind === "property") return !VERSION.test(name) && !UNSHOWABLE.test(signatures.join(""));
  if (kind === "signal") return true;
  return (
    signatures.length === 0 && annotations.description !== undefined && !(hasResults && QUERY.test(name))
  );
}

function isPlainCommand({ address, signatures, hasResults, annotations }: DescribedMember): boolean {
  const isBare = address.kind === "method" && signatures.length === 0 && !hasResults;
  return isBare && !annotations.deprecated && !DRASTIC.test(labelFromName(address.name));
}

/** An entity's value is shown on the home screen, kept in the history and published. A switch gives nothing away. */
function isSecret({ address, signatures }: DescribedMember): boolean {
  if (address.kind !== "property" || signatures[0] === "b") return false;
  return mayBeSecret(address.name === "Value" ? `${address.path} ${address.interface}` : address.name);
}
