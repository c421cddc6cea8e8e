// A profile in words, for a person who is about to trust it.
import { callInWords } from "../../drivers/fixed-buttons.ts";
import { deviceName, type Device } from "../device.ts";
import { matches } from "./matching.ts";
import type { Profile, ProfileMatch, ProfileSummary, Refinement } from "./profile.ts";
import { targetOf } from "./schema.ts";

export function summaryOf(profile: Profile, devices: readonly Device[]): ProfileSummary {
  const { match, entities = [], buttons = [] } = profile;
  return {
    profile,
    appliesTo: matchInWords(match),
    devices: devices.filter(({ announcement }) => matches(match, announcement)).map(deviceName),
    changes: entities.map((entry) => ({ target: targetOf(entry), text: refinementInWords(entry) })),
    buttons: buttons.map((button) => ({ key: button.key, label: button.label, call: callInWords(button) })),
  };
}

export function matchInWords({ maker, model, interface: name }: ProfileMatch): string {
  const words = model ? ["every", maker, model] : ["every device", maker && `from ${maker}`];
  return [...words, name && `with ${name}`].filter(Boolean).join(" ");
}

function refinementInWords({ hidden, label, group, readOnly, labels, ...numeric }: Refinement): string {
  const numbers = (["unit", "scale", "offset", "min", "max", "step"] as const).flatMap((field) =>
    numeric[field] === undefined ? [] : `${field} ${numeric[field]}`,
  );
  const named = Object.entries(labels ?? {}).map(([number, text]) => `${number} is "${text}"`);
  const parts = [hidden && "hidden", label && `named "${label}"`, group && `under "${group}"`];
  return [...parts, readOnly && "read-only", ...numbers, ...named].filter(Boolean).join(", ") || "unchanged";
}
