// What the bridges could offer of the house, for the person to choose from.
import { fold } from "../../base/fold.ts";
import type { Controller } from "../../controller/controller.ts";
import type { Entity } from "../../drivers/entity.ts";
import type { SelectionChange } from "./choice-store.ts";
import {
  choiceKeyOf,
  chosenKeys,
  isGroupSelected,
  isSelected,
  isSpeaker,
  type MqttChoices,
} from "./choices.ts";
import type { BridgeChoice, BridgeOffers, BridgesState } from "./views.ts";

export function offersOf(controller: Controller, { mqtt, dlna }: BridgesState): BridgeOffers {
  const devices = controller.devices.listed.map((device) => controller.describe(device));
  return {
    devices: devices
      .filter(({ capabilities }) => capabilities.includes("entities"))
      .map(({ id, name }) => ({
        id,
        name,
        isExposed: isSelected(mqtt.choices.devices, id),
        chosenCount: chosenKeys(mqtt.choices, id).length,
      })),
    speakers: devices
      .filter(isSpeaker)
      .map(({ id, name }) => ({ id, name, isOffered: isSelected(dlna.choices.speakers, id) })),
    groups: controller.groups.all.map(({ name }) => ({
      name,
      isOffered: isGroupSelected(dlna.choices, name),
    })),
  };
}

/** Makes a choice of how each listed one stands now, so that the choice for all others no longer reaches it. */
export function asTheyStand(offers: BridgeOffers, list: keyof BridgeOffers): SelectionChange[] {
  if (list === "devices") return offers.devices.map(({ id, isExposed }) => ({ key: id, isOn: isExposed }));
  if (list === "speakers") return offers.speakers.map(({ id, isOffered }) => ({ key: id, isOn: isOffered }));
  return offers.groups.map(({ name, isOffered }) => ({ key: fold(name), isOn: isOffered }));
}

/** A device's buttons and locks. */
export function choicesOf(choices: MqttChoices, id: string, entities: readonly Entity[]): BridgeChoice[] {
  const chosen = chosenKeys(choices, id);
  return entities
    .filter((entity) => choiceKeyOf(entity, entities) === entity.key)
    .map((entity) => ({
      key: entity.key,
      label: entity.label,
      group: entity.group,
      kind: entity.type === "button" ? "button" : "lock",
      question: entity.type === "button" ? entity.question : undefined,
      isChosen: chosen.includes(entity.key),
    }));
}
