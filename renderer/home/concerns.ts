// Which devices need the person, and why.
import type { DeviceCard, DeviceSummary, HomeLayout } from "../../core/api/types.ts";

/** The most pressing comes first. */
export const CONCERNS = ["offline", "failing", "locked", "factory-passcode"] as const;
export type Concern = (typeof CONCERNS)[number];

interface Circumstances {
  readonly status: DeviceCard["status"] | undefined;
  /** It is in a room, or a favourite. Any other may be a neighbour's, or long gone. */
  readonly isPlaced: boolean;
  /** Devices of an earlier run have had the time to answer. */
  readonly hasSearched: boolean;
}

export function concernOf(
  device: DeviceSummary,
  { status, isPlaced, hasSearched }: Circumstances,
): Concern | undefined {
  if (device.undergoing) return undefined;
  if (!device.online) {
    return isPlaced && (hasSearched || device.kind !== "remembered") ? "offline" : undefined;
  }
  if (isPlaced && (status === "failing" || status === "locked")) return status;
  return device.passcode?.isFactory ? "factory-passcode" : undefined;
}

export const placedIn = ({ rooms, favourites }: HomeLayout): Set<string> =>
  new Set([...rooms.flatMap(({ devices }) => devices), ...favourites]);
