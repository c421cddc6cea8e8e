// The edits that a person makes on a device's page. They go to the profile that decides for that device.
import { isDeepStrictEqual } from "node:util";
import { JoyneryError } from "../../base/errors.ts";
import { holdsSecret } from "../../base/secret-names.ts";
import { entityKeyOf, requireArguments } from "../../drivers/fixed-buttons.ts";
import { pathsOf } from "../../services/about/announcements.ts";
import type { Json } from "../../wire/json-values.ts";
import { deviceName, isSameName, type Device } from "../device.ts";
import type { DeviceList } from "../devices/device-list.ts";
import type { DeviceControl } from "../entities/changes.ts";
import type { DeviceEntities } from "../entities/device-entities.ts";
import type { EntityStore } from "../entities/entity-store.ts";
import type { Inspector } from "../inspector/inspector.ts";
import { allMembers, fullName, isUsable, type MemberAddress } from "../inspector/members.ts";
import { asSentence, checkProfile } from "./faults.ts";
import { entryFor, matches, profilesFor, scopesFor } from "./matching.ts";
import { MAX_PROFILE_BYTES, profileTooLarge } from "./profile-bytes.ts";
import { loadProfileFile, type ProfileStore } from "./profile-store.ts";
import type {
  Customization,
  OfferedMethod,
  Profile,
  ProfileEntry,
  ProfileMatch,
  Refinement,
} from "./profile.ts";
import { isStandardInterface, MAX_TEXT_LENGTH, targetOf } from "./schema.ts";
import { matchInWords, summaryOf } from "./summary.ts";

export interface NewButton {
  readonly label: string;
  readonly address: Omit<MemberAddress, "kind">;
  readonly arguments: readonly Json[];
}

const invalid = (message: string): JoyneryError => new JoyneryError("invalid-value", message);

export class ProfileEditor {
  constructor(
    private readonly store: ProfileStore,
    private readonly devices: DeviceList,
    private readonly entities: EntityStore,
    private readonly inspector: Inspector,
  ) {}

  describe(device: Device, entities: DeviceEntities): Customization {
    const profiles = this.store.of(device);
    const [first, ...others] = profiles;
    const offered = scopesFor(device.announcement);
    const chosen = first?.match ?? offered[0];
    const isChosen = (match: ProfileMatch): boolean => isDeepStrictEqual(match, chosen);
    const scopes = first && !offered.some(isChosen) ? [first.match, ...offered] : offered;
    const shown = new Map(entities.state.entities.map((entity) => [entity.key, entity]));
    const stored = first && summaryOf(first, this.devices.listed);
    return {
      stored,
      scopes: scopes.map((match) => ({ match, text: matchInWords(match), isChosen: isChosen(match) })),
      others: others.map(({ name }) => name),
      entities: entities.unrefined.map(({ entity: raw, member }) => ({
        raw,
        shown: shown.get(raw.key),
        member: member && fullName(member),
        refinement: refinementIn(entryFor(profiles, { key: raw.key, member })),
        ownButton: stored?.buttons.find(({ key }) => entityKeyOf(key) === raw.key),
      })),
      isLoading: entities.state.loading ?? false,
    };
  }

  /** It takes the place of all that was said of the entity before. */
  async refine(id: string, key: string, refinement: Refinement): Promise<void> {
    const device = this.devices.get(id);
    const controls = await this.entities.use(id, async (entities) => {
      if (!entities.unrefined.some(({ entity }) => entity.key === key)) await entities.loaded();
      return entities.unrefined;
    });
    const control = controls.find(({ entity }) => entity.key === key);
    if (!control) throw invalid(`${deviceName(device)} has no entity "${key}" to change.`);
    const subject = { key, member: control.member };
    const given = Object.entries(refinement).filter(([, value]) => value !== undefined && value !== false);

    await this.#edit(device, (profile, others) => {
      const earlier = entryFor([profile], subject);
      const target = earlier?.path
        ? { member: earlier.member, path: earlier.path }
        : targetFor(control, controls);
      const entry = { ...target, ...Object.fromEntries(given) };
      const isReplaced = (each: ProfileEntry): boolean => [targetOf(target), key].includes(targetOf(each));
      const all = profile.entities ?? [];
      const entities = all.filter((each) => !isReplaced(each));
      // An entry that says nothing is needed only to overrule another.
      if (given.length > 0 || entryFor([{ ...profile, entities }, ...others], subject)) {
        entities.splice(all.some(isReplaced) ? all.findIndex(isReplaced) : all.length, 0, entry);
      }
      return { ...profile, entities: unlessEmpty(entities) };
    });
  }

  async methods(id: string): Promise<OfferedMethod[]> {
    const methods: OfferedMethod[] = [];
    for (const { path, interfaces, problem } of (await this.inspector.tree(id)).objects) {
      if (problem || interfaces.every(isStandardInterface)) continue;
      for (const located of allMembers(await this.inspector.object(id, path)).filter(isUsable)) {
        const { address, member } = located;
        if (member.kind === "method" && !isStandardInterface(address.interface)) {
          methods.push({ address, args: member.args });
        }
      }
    }
    return methods;
  }

  /** The arguments are checked against the method, which is not called. */
  async addButton(id: string, { label, address, arguments: args }: NewButton): Promise<void> {
    const device = this.devices.get(id);
    if (isStandardInterface(address.interface)) {
      throw invalid("A profile cannot add a button for one of AllJoyn's own services.");
    }
    const method = { ...address, kind: "method" } as const;
    const { member } = await this.inspector.locate(id, method);
    requireArguments(
      member.name,
      member.args.map(({ signature }) => signature),
      args,
    );
    const secret = member.args.find(
      ({ name }, index) => args[index] !== "" && holdsSecret(name, args[index]),
    );
    if (secret) {
      throw invalid(`${secret.name} may be a secret, which a profile never holds. Use the inspector.`);
    }
    const isOnlyPath = isDeepStrictEqual(pathsOf(device.announcement, address.interface), [address.path]);

    await this.#edit(device, (profile, others) => {
      const taken = [profile, ...others].flatMap(({ buttons = [] }) => buttons.map(({ key }) => key));
      const button = {
        key: unused(keyFrom(label) ?? keyFrom(member.name) ?? "button", "", taken),
        label,
        method: fullName(method),
        path: isOnlyPath ? undefined : address.path,
        arguments: unlessEmpty(args),
      };
      return { ...profile, buttons: [...(profile.buttons ?? []), button] };
    });
  }

  removeButton(id: string, key: string): Promise<void> {
    return this.#edit(this.devices.get(id), (profile) => {
      const all = profile.buttons ?? [];
      const buttons = all.filter((button) => button.key !== key);
      if (buttons.length === all.length) throw invalid(`"${profile.name}" has no button "${key}".`);
      const entities = profile.entities?.filter((entry) => entry.key !== entityKeyOf(key));
      return { ...profile, entities: unlessEmpty(entities), buttons: unlessEmpty(buttons) };
    });
  }

  async setMatch(id: string, match: ProfileMatch): Promise<void> {
    const device = this.devices.get(id);
    if (!matches(match, device.announcement)) throw invalid(`That would not apply to ${deviceName(device)}.`);
    await this.#edit(device, (profile) => ({ ...profile, match }));
  }

  async #edit(device: Device, change: (profile: Profile, others: Profile[]) => Profile): Promise<void> {
    const { formatProfile } = await loadProfileFile();
    await this.store.update((stored) => {
      const [first, ...others] = profilesFor(stored, device.announcement);
      const edited = checkProfile(change(first ?? newProfile(device, stored), others));
      if (Array.isArray(edited)) throw invalid(asSentence(capitalized(edited[0]?.cause ?? "")));
      // What can be stored can also be exported, and imported again.
      if (Buffer.byteLength(formatProfile(edited)) > MAX_PROFILE_BYTES) throw profileTooLarge("The result");
      return first ? stored.map((each) => (each === first ? edited : each)) : [...stored, edited];
    });
  }
}

const unlessEmpty = <T>(items?: readonly T[]) => (items?.length ? items : undefined);

const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

function refinementIn({ member: _, path: __, key: ___, ...refinement }: ProfileEntry = {}): Refinement {
  return refinement;
}

/** A path is given only where it is needed, as another model may have other paths. */
function targetFor({ entity, member }: DeviceControl, all: readonly DeviceControl[]): ProfileEntry {
  if (!member) return { key: entity.key };
  const name = fullName(member);
  const isShared = all.some(
    (each) => each.member && fullName(each.member) === name && each.member.path !== member.path,
  );
  return isShared ? { member: name, path: member.path } : { member: name };
}

/** It is named after the model, and never after the device, whose name is private. */
function newProfile(device: Device, stored: readonly Profile[]): Profile {
  const [match] = scopesFor(device.announcement);
  if (!match) {
    const message = `${deviceName(device)} announces no maker, model or interface by which a profile could know it.`;
    throw new JoyneryError("unsupported", message);
  }
  const stem = Object.values(match)
    .join(" ")
    .slice(0, MAX_TEXT_LENGTH - " 100".length);
  return {
    name: unused(
      stem,
      " ",
      stored.map(({ name }) => name),
    ),
    match,
  };
}

/** "Quick wash" gives `quickWash`. */
function keyFrom(label: string): string | undefined {
  const [first, ...others] =
    label
      .normalize("NFD")
      .replace(/\p{M}/gu, "")
      .match(/[A-Za-z\d]+/g) ?? [];
  if (!first || /^\d/.test(first)) return undefined;
  return [first.toLowerCase(), ...others.map(capitalized)].join("").slice(0, 60);
}

function unused(stem: string, separator: string, taken: readonly string[]): string {
  let name = stem;
  for (let count = 2; taken.some((each) => isSameName(each, name)); count++) name = stem + separator + count;
  return name;
}
