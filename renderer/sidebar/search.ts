import { useMemo, useState } from "react";
import type { DeviceMatch, DeviceMatches, DeviceSummary } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { dotted, languageName } from "../ui/words.ts";

/** Above any name, and below what the API takes. */
const MAX_LENGTH = 1024;

/** By device. */
export type Matches = ReadonlyMap<string, DeviceMatch>;

interface DeviceSearch {
  /** Undefined while nothing is searched for, and until the first answer. */
  readonly matches?: Matches;
  readonly isReading: boolean;
}

/** While the person types on, it gives the last answer. */
export function useMatches(typed: string): DeviceSearch {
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

export const matching = (devices: readonly DeviceSummary[], matches: Matches | undefined) =>
  matches ? devices.filter(({ id }) => matches.has(id)) : devices;
