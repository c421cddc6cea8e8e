import { join } from "node:path";
import * as z from "zod";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import { JsonFile } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import type { FixedButton } from "../../drivers/driver.ts";
import { isSameName, type Device } from "../device.ts";
import { profilesFor } from "./matching.ts";
import type { Profile } from "./profile.ts";
import { profileSchema } from "./schema.ts";

const MAX_PROFILES = 100;

export interface ProfilesFile {
  readonly version: 1;
  readonly profiles: readonly Profile[];
}

export const profilesFile: z.ZodType<ProfilesFile> = z.object({
  version: z.literal(1),
  profiles: z.array(profileSchema),
});

/** The parser is loaded only for a file, as most runs need none. */
export const loadProfileFile = () => import("./profile-file.ts");

function profileNamed(profiles: readonly Profile[], name: string): Profile {
  const profile = profiles.find((each) => isSameName(each.name, name));
  if (profile) return profile;
  throw new JoyneryError("invalid-value", `There is no profile "${name}".`);
}

/** The stored profiles, oldest first. They belong to kinds of devices, so forgetting a device removes none. */
export class ProfileStore {
  readonly changed = new Emitter();
  #profiles: readonly Profile[] = [];
  #file: JsonFile<ProfilesFile> | undefined;

  /** Without this they are not stored. */
  async keepIn(dataDir: string, warn: Warn): Promise<void> {
    this.#file = new JsonFile({ path: join(dataDir, "profiles.json"), schema: profilesFile, warn });
    this.#profiles = (await this.#file.read())?.profiles ?? [];
  }

  get all(): readonly Profile[] {
    return this.#profiles;
  }

  get(name: string): Profile {
    return profileNamed(this.#profiles, name);
  }

  has(name: string): boolean {
    return this.#profiles.some((each) => isSameName(each.name, name));
  }

  /** Those that match. The one that decides comes first. */
  of({ announcement }: Device): Profile[] {
    return profilesFor(this.#profiles, announcement);
  }

  buttonsOf(device: Device): FixedButton[] {
    const all = this.of(device).flatMap(({ buttons = [] }) => buttons);
    return all.filter((button) => all.find(({ key }) => key === button.key) === button);
  }

  /** It replaces one of the same name. */
  add(profile: Profile): Promise<void> {
    return this.update((profiles) => [
      ...profiles.filter(({ name }) => !isSameName(name, profile.name)),
      profile,
    ]);
  }

  remove(name: string): Promise<void> {
    return this.update((profiles) => {
      const doomed = profileNamed(profiles, name);
      return profiles.filter((profile) => profile !== doomed);
    });
  }

  /** `change` is given what is stored now, so that two edits at once both hold. */
  async update(change: (profiles: readonly Profile[]) => readonly Profile[]): Promise<void> {
    const next = (before: readonly Profile[] = []): ProfilesFile => {
      const profiles = change(before);
      if (profiles.length <= MAX_PROFILES) return { version: 1, profiles };
      throw new JoyneryError("too-large", `There can be ${MAX_PROFILES} profiles. Remove one first.`);
    };
    const written = this.#file
      ? await this.#file.update((stored) => next(stored?.profiles))
      : next(this.#profiles);
    this.#profiles = written.profiles;
    this.changed.emit();
  }
}
