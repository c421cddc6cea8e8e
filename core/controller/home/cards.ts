// What the home screen shows of a device: the few entities that matter at a glance.
import { isDeepStrictEqual } from "node:util";
import { LOCKED, type Failure } from "../../base/errors.ts";
import type { DeviceDescription, Driver } from "../../drivers/driver.ts";
import type {
  ChoiceEntity,
  DeviceAlert,
  DeviceState,
  Entity,
  NumberEntity,
  StateChange,
  SwitchEntity,
  TextEntity,
} from "../../drivers/entity.ts";
import { lampDriver } from "../../drivers/lamp.ts";
import { PINNED_GROUP } from "../../drivers/pins.ts";
import { speakerDriver } from "../../drivers/speaker.ts";
import { soleKindOf, type ApplianceKind } from "../../services/appliance/kinds.ts";
import type { DeviceList } from "../devices/device-list.ts";
import type { EntityStore } from "../entities/entity-store.ts";

const MAX_READINGS = 3;
const MAX_APPLIANCE_READINGS = 64;
/** Longer text is a sentence or a list, and not a state. */
const MAX_TEXT_LENGTH = 40;
const CAPTION_END = /[:：]$/;
/** A slow device does not hold up the others' cards for longer. */
const FIRST_REPORT_MS = 100;

/**
 * What a stray tap may change. It goes by the driver, and not by the key alone: a panel's widget that is called
 * `power` may start a heater, and one that is called `volume` may open a tap.
 */
const HARMLESS = new Map<Driver, readonly string[]>([
  [lampDriver, ["power", "brightness", "color"]],
  [speakerDriver, ["volume", "mute"]],
]);

/** The same for a standard appliance that is only one of these. Any other may heat or move when it is switched on. */
const HARMLESS_BY_KIND: Partial<Record<ApplianceKind, readonly string[]>> = {
  lamp: ["power", "brightness", "color"],
  speaker: ["power", "volume", "mute"],
  plug: ["power"],
  switch: ["power"],
};

export type CardReading = SwitchEntity | NumberEntity | ChoiceEntity | TextEntity;

export interface DeviceCard {
  readonly id: string;
  /** A device that is `locked` or `failing` has nothing that works. One that is so only in part is `ready`. */
  readonly status: "loading" | "ready" | "offline" | "locked" | "failing";
  /** Safe to offer: a lamp's `power`, `brightness` and `color`, a speaker's `volume` and `mute`, and a plug's `power`. */
  readonly controls: readonly Entity[];
  /** Only to be shown, even if they are writable. A standard appliance gives all that have a role. */
  readonly readings: readonly CardReading[];
  /** The gravest of its alerts. */
  readonly alert?: DeviceAlert;
  /** Why it is `locked` or `failing`. */
  readonly problem?: Failure;
}

export interface CardChange {
  /** `cards` is all that there are, and replaces what was known. */
  readonly isWholeList: boolean;
  readonly cards: readonly DeviceCard[];
  /** The ids of devices that no longer have one. */
  readonly forgotten: readonly string[];
}

function cardOf(state: DeviceState, device: DeviceDescription): DeviceCard {
  const harmless = [...HARMLESS].flatMap(([driver, keys]) => (driver.targets(device).length > 0 ? keys : []));
  const controls = [
    ...state.entities.filter(({ key }) => harmless.includes(key)),
    ...applianceControls(state, device),
  ];
  // A lamp's or a speaker's other entities are settings, unless the person has pinned them.
  const others = state.entities.filter(({ group }) => harmless.length === 0 || group === PINNED_GROUP);
  const status = statusOf(state);
  const problem = status === "locked" || status === "failing" ? state.problem : undefined;
  const alert = state.alerts?.[0];
  const readings = chooseReadings(others);
  return { id: state.id, status, controls, readings, ...(alert && { alert }), ...(problem && { problem }) };
}

function applianceControls({ entities }: DeviceState, { announcement }: DeviceDescription): Entity[] {
  const kind = soleKindOf(announcement);
  const keys = (kind && HARMLESS_BY_KIND[kind]) ?? [];
  return entities.filter(({ key, appliance, writable }) => appliance && writable && keys.includes(key));
}

function statusOf({ online, loading, problem, entities }: DeviceState): DeviceCard["status"] {
  if (!online) return "offline";
  if (entities.some(({ available }) => available)) return "ready";
  if (loading) return "loading";
  if (!problem) return "ready";
  return LOCKED.includes(problem.code) ? "locked" : "failing";
}

/** Text that can be written is left out, as it may be a password. So is a caption, such as "Temperature:". */
function isReading(entity: Entity): entity is CardReading {
  if (entity.value === null) return false;
  if (entity.type !== "text") return ["switch", "number", "choice"].includes(entity.type);
  const text = entity.value.trim();
  return !entity.writable && text !== "" && text.length <= MAX_TEXT_LENGTH && !CAPTION_END.test(text);
}

/** One whose value is not known counts too, as it still says what kind of thing the device is. */
function isStandardReading(entity: Entity): entity is CardReading {
  return Boolean(entity.appliance && entity.role) && ["switch", "number", "choice"].includes(entity.type);
}

/**
 * What the person has pinned comes first. A standard appliance's roles follow. Any other device gives its first group,
 * where makers put what matters: what it reports, and after that what it has been set to.
 */
function chooseReadings(entities: readonly Entity[]): CardReading[] {
  const readings = entities.filter(isReading);
  const pinned = readings.filter(({ group }) => group === PINNED_GROUP);
  const standard = entities.filter(isStandardReading).slice(0, MAX_APPLIANCE_READINGS);
  if (standard.length > 0) return [...pinned.slice(0, MAX_READINGS), ...standard];
  const own = readings.filter(({ group }) => group !== PINNED_GROUP);
  const first = own.filter(({ group }) => group === own[0]?.group);
  const reported = first.filter(({ writable }) => !writable);
  const settings = first.filter(({ writable }) => writable);
  return [...pinned, ...reported, ...settings].slice(0, MAX_READINGS);
}

/** Tells the card of each device that has entities, and then only those cards that change, until the signal aborts. */
export function watchCards(
  { devices, entities }: { devices: DeviceList; entities: EntityStore },
  listener: (change: CardChange) => void,
  signal: AbortSignal,
): Promise<void> {
  const told = new Map<string, DeviceCard>();
  function report({ isWholeList, devices: states, forgotten }: StateChange): void {
    const cards = states
      .filter(({ id }) => devices.has(id))
      .map((state) => cardOf(state, { announcement: devices.get(state.id).announcement, pins: [] }))
      .filter((card) => !isDeepStrictEqual(card, told.get(card.id)));
    for (const card of cards) told.set(card.id, card);
    for (const id of forgotten) told.delete(id);
    if (isWholeList || cards.length + forgotten.length > 0) listener({ isWholeList, cards, forgotten });
  }
  return entities.watch(undefined, report, signal, { isPassive: true, waitMs: FIRST_REPORT_MS });
}
