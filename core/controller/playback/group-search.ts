import { JoyneryError } from "../../base/errors.ts";
import type { Clock } from "../../net/clock.ts";
import type { DeviceList } from "../devices/device-list.ts";
import { waitForDevices } from "../devices/device-search.ts";
import type { Groups } from "./groups.ts";

/** Once one speaker of a group has answered, the others get this long. */
const STRAGGLER_MS = 3_000;

export interface GroupSpeakers {
  /** Those that are online. */
  readonly found: readonly { readonly id: string; readonly name: string }[];
  /** The names of the others. */
  readonly missing: readonly string[];
}

export async function findGroupSpeakers(
  { groups, devices, clock }: { groups: Groups; devices: DeviceList; clock: Clock },
  groupName: string,
  timeoutMs: number,
  signal: AbortSignal,
): Promise<GroupSpeakers> {
  function look(): GroupSpeakers {
    const found = [];
    const missing = [];
    for (const { id, name } of groups.find(groupName)?.speakers ?? []) {
      if (id !== undefined && devices.get(id).online) found.push({ id, name });
      else missing.push(name);
    }
    return { found, missing };
  }

  groups.require(groupName);
  await waitForDevices(devices, clock, timeoutMs, () => look().found.length > 0, signal);
  if (look().found.length === 0) {
    throw new JoyneryError("unknown-device", `No speaker of ${groupName} was found. Check that they are on.`);
  }
  await waitForDevices(devices, clock, STRAGGLER_MS, () => look().missing.length === 0, signal);
  return look();
}
