// Scenes as plain data, for clients.
import type { Failure } from "../../base/errors.ts";
import type { EntityValue } from "../../drivers/entity.ts";

/** Which side of a device an entity is of. A panel's widgets and pinned members are all `appliance`. */
export type SettingKind = "light" | "speaker" | "appliance";

/** One entity, with the value that a scene gives it. */
export interface SceneSetting {
  readonly key: string;
  readonly kind: SettingKind;
  readonly label: string;
  readonly value: EntityValue;
  /** The value for people, such as "on" or "180 °C". */
  readonly text: string;
  /** Those of a profile. With others, the value would mean something else to the device. */
  readonly scale?: number;
  readonly offset?: number;
}

export interface SceneDevice {
  /** Its id in the device list, or the one that it had if it is not listed. */
  readonly id: string;
  readonly name: string;
  readonly settings: readonly SceneSetting[];
}

export interface Scene {
  readonly name: string;
  readonly devices: readonly SceneDevice[];
}

export interface ScenesState {
  readonly scenes: readonly Scene[];
  /** The house has a light, so "All lights off" has something to do. */
  readonly hasLights: boolean;
}

/** What a scene could save of a device at this moment. */
export interface SceneOffer {
  readonly id: string;
  readonly name: string;
  /** Those with `isDefault` are saved if no keys are picked. */
  readonly settings: readonly (SceneSetting & { readonly isDefault: boolean })[];
  /** The device is still being read, so settings may be missing. */
  readonly loading?: true;
  /** Why settings are missing. */
  readonly problem?: Failure;
}

/** Like `StateChange`. */
export interface SceneOfferChange {
  readonly isWholeList: boolean;
  readonly devices: readonly SceneOffer[];
  readonly forgotten: readonly string[];
}

/** What to save of one device. */
export interface ScenePick {
  readonly id: string;
  /** Without them it takes a light's and a speaker's entities, and nothing of an appliance. */
  readonly keys?: readonly string[];
  /** Takes the values from the scene that is being edited, and does not ask the device. */
  readonly keepsValues?: boolean;
}

export interface SavedScene extends Scene {
  /** The names of the devices of which nothing was picked, and nothing is taken by default. */
  readonly leftOut: readonly string[];
}

export interface SceneDeviceOutcome {
  readonly id: string;
  readonly name: string;
  /** Why it did not follow. The message names the device. */
  readonly problem?: Failure;
}

export interface SceneOutcome {
  readonly name: string;
  /** Every device followed. */
  readonly ok: boolean;
  readonly devices: readonly SceneDeviceOutcome[];
}
