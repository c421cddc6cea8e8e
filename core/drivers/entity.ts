// The one model of a device. It is all plain JSON, and this file has only types, so that any client can use it.
import type { Failure } from "../base/errors.ts";
import type { ApplianceKind } from "../services/appliance/kinds.ts";
import type { Json } from "../wire/json-values.ts";

/** What an entity can be set to. */
export type EntityValue = boolean | number | string;

export interface EntityOption {
  readonly value: EntityValue;
  readonly label: string;
}

/**
 * What an entity means, where its driver knows. Screens and bridges go by this, as the keys of a device with several
 * parts have prefixes.
 */
export type EntityRole =
  // Switches. `power` and `locked` are read-only where the buttons below change them.
  | "power"
  | "mute"
  | "locked"
  | "closed"
  | "triggered"
  | "remoteControl"
  // Numbers. Unless a profile gives another unit, temperatures are in °C, `powerUse` in W, `energyUse` in kWh, and
  // `timeLeft` in seconds.
  | "targetTemperature"
  | "currentTemperature"
  | "targetHumidity"
  | "currentHumidity"
  | "powerUse"
  | "energyUse"
  | "battery"
  | "timeLeft"
  | "brightness"
  | "colorTemperature"
  | "volume"
  | "fanSpeed"
  | "color"
  // Choices. The values of all but the phase are fixed words, such as `cool`, `heating` and `working`.
  | "climateMode"
  | "climateState"
  | "cycleState"
  | "cyclePhase"
  // Buttons.
  | "switchOn"
  | "switchOff"
  | "lock"
  | "unlock"
  | "start"
  | "pause"
  | "resume"
  | "stop"
  | "acknowledgeAlerts";

interface EntityBase {
  /** Unique within its device. It is the same in every language, and after a restart. */
  readonly key: string;
  /** For people. It may come from the device. */
  readonly label: string;
  readonly writable: boolean;
  /** False while the device has it disabled, or it cannot be read. Its value is then the last known. */
  readonly available: boolean;
  /** A heading that it shares with the entities next to it. */
  readonly group?: string;
  readonly role?: EntityRole;
  /** The kind of standard appliance, or of its part, that it belongs to. */
  readonly appliance?: ApplianceKind;
  /** No driver knows it: it was made from the device's description of itself, or from a profile. */
  readonly derived?: true;
  /** A sentence about it. It may come from the device. */
  readonly description?: string;
  /** Why it is unavailable, unless the device has simply disabled it. */
  readonly problem?: Failure;
}

export interface SwitchEntity extends EntityBase {
  readonly type: "switch";
  readonly value: boolean | null;
  /** Words for its two states, where "On" and "Off" do not fit. */
  readonly states?: { readonly on: string; readonly off: string };
}

export interface NumberEntity extends EntityBase {
  readonly type: "number";
  readonly value: number | null;
  readonly unit?: string;
  readonly min?: number;
  readonly max?: number;
  /** Counted from `min`, or else from 0. */
  readonly step?: number;
  /** What a profile has multiplied the device's own number by, and then added. The other fields have both already. */
  readonly scale?: number;
  readonly offset?: number;
}

/** It is set by an option's value or label. A device may report a value that is none of its options. */
export interface ChoiceEntity extends EntityBase {
  readonly type: "choice";
  readonly value: EntityValue | null;
  readonly options: readonly EntityOption[];
  readonly unit?: string;
}

/** It also carries what no other type can: a 64-bit integer as digits, and a list or a structure as JSON. */
export interface TextEntity extends EntityBase {
  readonly type: "text";
  readonly value: string | null;
  readonly unit?: string;
}

export interface DateEntity extends EntityBase {
  readonly type: "date";
  /** As in `2016-05-17`. */
  readonly value: string | null;
}

export interface TimeEntity extends EntityBase {
  readonly type: "time";
  /** As in `18:30:00`. It can be set without the seconds. */
  readonly value: string | null;
}

export interface ColorEntity extends EntityBase {
  readonly type: "color";
  /** As in `#ff8800`. */
  readonly value: string | null;
}

/** Setting it to null or true presses it. One with `options` is set to one of those instead. */
export interface ButtonEntity extends EntityBase {
  readonly type: "button";
  readonly value: null;
  /** What to ask the person before it is pressed. */
  readonly question?: string;
  /** The device's own answers to the question. Which of them cancels is known only to the device. */
  readonly options?: readonly EntityOption[];
}

export interface Occurrence {
  /** Unix milliseconds. */
  readonly time: number;
  /** Counts from 1 in each connection. Occurrences in quick succession are reported as one, with the last's values. */
  readonly count: number;
  readonly args: Readonly<Record<string, Json>>;
}

export interface EventEntity extends EntityBase {
  readonly type: "event";
  /** The last time that it happened. */
  readonly value: Occurrence | null;
}

/** One thing that a device shows, or lets a person change. A value that is not known is null. */
export type Entity =
  | SwitchEntity
  | NumberEntity
  | ChoiceEntity
  | TextEntity
  | DateEntity
  | TimeEntity
  | ColorEntity
  | ButtonEntity
  | EventEntity;

/** New values by key. Any may be given as text, such as "on" or "42". Null presses a button. */
export type EntityValues = Readonly<Record<string, EntityValue | null>>;

/** Something that a device wants a person to know, for as long as it lasts. */
export interface DeviceAlert {
  /** Unique within its device, and the same for as long as the alert lasts. */
  readonly key: string;
  readonly severity: "warning" | "alarm" | "fault";
  readonly text: string;
}

export interface DeviceState {
  readonly id: string;
  readonly name: string;
  readonly online: boolean;
  /** In the order of display. */
  readonly entities: readonly Entity[];
  /** The gravest first. It is left out while there are none. */
  readonly alerts?: readonly DeviceAlert[];
  /** The device is still being read, so entities may be missing. */
  readonly loading?: true;
  /** Why entities are missing or unavailable: the device is offline or failed, or it wants its passcode. */
  readonly problem?: Failure;
}

/** What a watch reports. */
export interface StateChange {
  /** `devices` is all that is watched, and replaces what was known. The first report is such a one. */
  readonly isWholeList: boolean;
  /** The whole state of each device that has changed. */
  readonly devices: readonly DeviceState[];
  /** The ids of those that have left the device list, or have no entities any more. */
  readonly forgotten: readonly string[];
}
