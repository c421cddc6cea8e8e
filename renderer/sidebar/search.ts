import { useMemo, useState } from "react";
import type { DeviceMatch, DeviceMatches, DeviceSummary } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { dotted, languageName } from "../ui/words.ts";

/** Above any name, and below what the API takes. */
const MAX_LENGTH = 1024;

/** By device. */
export type Matches = ReadonlyMap<string, DeviceMatch>;

export interface DeviceSearch {
  /** Undefined while nothing is searched for, and until the first answer. */
  readonly matches?: Matches;
  readonly isReading: boolean;
}

/** While the person types on, it gives the last answer. */
export function useDeviceSearch(typed: string): DeviceSearch {
  const text = typed.trim().slice(0, MAX_LENGTH);
  const isOn = text !== "";
  const [found, setFound] = useState<DeviceMatches>();
  useSubscription(api.home.search, { text }, { isOn, onEvent: setFound });
  // The next search must not start with this one's answer.
  if (!isOn && found) setFound(undefined);
  const matches = useMemo(() => found && new Map(found.matches.map((match) => [match.id, match])), [found]);
  return { matches, isReading: found?.isReading ?? false };
}

/** Why a device was found, if its listed name does not show that. */
export function matchInWords({ otherName, room }: Omit<DeviceMatch, "id"> = {}): string | undefined {
  return dotted(otherName && `${otherName.name} (${languageName(otherName.language)})`, room) || undefined;
}

/** Without case and accents, so that "kuche" finds "Küche". */
const fold = (text: string): string =>
  text
    .normalize("NFD")
    .replace(/\p{Diacritic}/gu, "")
    .toLowerCase();

/** A summary is replaced when its device changes, so each is folded once. */
const texts = new WeakMap<DeviceSummary, string>();

function textOf(device: DeviceSummary): string {
  const { name, appName, manufacturer, model, deviceId } = device;
  const text = texts.get(device) ?? fold([name, appName, manufacturer, model, deviceId].join(" "));
  texts.set(device, text);
  return text;
}

export function matchingSearch(devices: readonly DeviceSummary[], search: string): readonly DeviceSummary[] {
  const words = fold(search).split(/\s+/).filter(Boolean);
  if (words.length === 0) return devices;
  return devices.filter((device) => words.every((word) => textOf(device).includes(word)));
}
