// What the person lets each bridge offer.
import { fold } from "../../base/fold.ts";
import type { DeviceSummary } from "../../controller/device.ts";
import type { Entity } from "../../drivers/entity.ts";

/** Which of some things are offered. */
export interface Selection {
  /** For all that are in neither list, such as those found later. */
  readonly includesOthers: boolean;
  readonly included: readonly string[];
  readonly excluded: readonly string[];
}

export interface MqttChoices {
  /** By id. */
  readonly devices: Selection;
  /** The keys of the buttons and locks that were chosen. */
  readonly chosen: readonly { readonly id: string; readonly keys: readonly string[] }[];
}

export interface DlnaChoices {
  /** By id. */
  readonly speakers: Selection;
  /** Saved groups, by their folded names. */
  readonly groups: Selection;
}

export function isSelected({ includesOthers, included, excluded }: Selection, key: string): boolean {
  return includesOthers ? !excluded.includes(key) : included.includes(key);
}

export const isGroupSelected = ({ groups }: DlnaChoices, name: string): boolean =>
  isSelected(groups, fold(name));

export const isSpeaker = ({ capabilities }: DeviceSummary): boolean =>
  capabilities.includes("audio") || capabilities.includes("allplay");

export const chosenKeys = ({ chosen }: MqttChoices, id: string): readonly string[] =>
  chosen.find((each) => each.id === id)?.keys ?? [];

/** The key by which a button or a lock is chosen. A lock and its two buttons are one choice. Others need none. */
export function choiceKeyOf(entity: Entity, all: readonly Entity[]): string | undefined {
  if (entity.role === "lock" || entity.role === "unlock") {
    const lock = all.find(({ role, group }) => role === "locked" && group === entity.group);
    return (lock ?? entity).key;
  }
  return entity.type === "button" || entity.role === "locked" ? entity.key : undefined;
}

/** Those of an exposed device that MQTT may show and set. */
export function exposedEntities(choices: MqttChoices, id: string, entities: readonly Entity[]): Entity[] {
  const keys = chosenKeys(choices, id);
  return entities.filter((entity) => {
    const key = choiceKeyOf(entity, entities);
    return key === undefined || keys.includes(key);
  });
}
