// A device profile, and what clients see of it. This file has only types, so that any client can use it.
import type { FixedButton } from "../../drivers/driver.ts";
import type { Entity } from "../../drivers/entity.ts";
import type { Argument, MemberAddress } from "../inspector/members.ts";

/** A device must fit every field that is given. */
export interface ProfileMatch {
  readonly maker?: string;
  readonly model?: string;
  readonly interface?: string;
}

/** How one entity is shown. An entity that is named by its key takes only the first three. */
export interface Refinement {
  readonly hidden?: boolean;
  readonly label?: string;
  readonly group?: string;
  readonly readOnly?: boolean;
  readonly unit?: string;
  /** What is shown is the device's number times `scale`, plus `offset`. */
  readonly scale?: number;
  readonly offset?: number;
  /** These three are in the units that are shown. */
  readonly min?: number;
  readonly max?: number;
  readonly step?: number;
  /** Words for the device's numbers. */
  readonly labels?: Readonly<Record<string, string>>;
}

/** It names either a member or a key. */
export interface ProfileEntry extends Refinement {
  /** With its interface, as in `com.example.Washer.Temp`. */
  readonly member?: string;
  /** Without it, the member of every object is meant. */
  readonly path?: string;
  readonly key?: string;
}

export interface Profile {
  /** Unique among the stored ones, in any case. */
  readonly name: string;
  readonly description?: string;
  readonly match: ProfileMatch;
  readonly entities?: readonly ProfileEntry[];
  readonly buttons?: readonly FixedButton[];
}

/** A profile, and in words what it does. */
export interface ProfileSummary {
  readonly profile: Profile;
  /** Such as "every Acme W-100". */
  readonly appliesTo: string;
  /** The names of the listed devices that it matches. */
  readonly devices: readonly string[];
  /** One for each of its entries. */
  readonly changes: readonly { readonly target: string; readonly text: string }[];
  readonly buttons: readonly { readonly key: string; readonly label: string; readonly call: string }[];
}

export interface ProfilePreview extends ProfileSummary {
  /** A stored profile has its name, and would be replaced. */
  readonly replaces: boolean;
}

export interface CustomizedEntity {
  /** As its driver gives it. */
  readonly raw: Entity;
  /** Missing while it is hidden. */
  readonly shown?: Entity;
  /** With its interface. An entity without one can only be hidden, renamed and grouped. */
  readonly member?: string;
  readonly refinement: Refinement;
  /** It is a button of the profile that takes the edits. */
  readonly ownButton?: ProfileSummary["buttons"][number];
}

/** A method that a button may call. */
export interface OfferedMethod {
  readonly address: MemberAddress;
  readonly args: readonly Argument[];
}

/** All that an editor shows of one device. */
export interface Customization {
  /** The profile that takes the edits. The first edit makes one. */
  readonly stored?: ProfileSummary;
  /** Whom the edits apply to, or could. */
  readonly scopes: readonly {
    readonly match: ProfileMatch;
    readonly text: string;
    readonly isChosen: boolean;
  }[];
  /** The names of other profiles that match, and apply where that one is silent. */
  readonly others: readonly string[];
  readonly entities: readonly CustomizedEntity[];
  readonly isLoading: boolean;
}
