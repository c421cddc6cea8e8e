import { JoyneryError } from "../../base/errors.ts";
import { sleep, withinTime, type Clock } from "../../net/clock.ts";
import { fieldText } from "../../services/about/announcements.ts";
import { deviceName, isMeantBy, type Device } from "../device.ts";
import type { DeviceList } from "./device-list.ts";

/** Devices answer a search together, so a second one of the same name shows up within this time. */
const NAMESAKE_WAIT_MS = 400;
const MAX_NAMES_IN_ERROR = 8;

/**
 * Resolves as soon as the condition holds, and otherwise when the time is up. After its first time the
 * condition is given the row that has changed, so that it need not look through them all.
 */
export async function waitForDevices(
  devices: DeviceList,
  clock: Clock,
  timeoutMs: number,
  isEnough: (changed?: Device) => boolean,
  signal?: AbortSignal,
): Promise<void> {
  if (isEnough()) return;
  let end = (): void => {};
  const enough = new Promise<void>((resolve) => (end = resolve));
  const unsubscribe = devices.changed.on((device) => isEnough(device) && end());
  await withinTime(clock, timeoutMs, enough, signal);
  unsubscribe();
}

/** Waits for the one device that a name, a device id, an app id or a bus name stands for. */
export async function findDevice(
  devices: DeviceList,
  clock: Clock,
  query: string,
  timeoutMs: number,
  takesBareNames = false,
): Promise<Device> {
  const online = (): Device[] => devices.all.filter((device) => device.online);
  const isMatch = (device: Device): boolean =>
    device.online &&
    (device.isBare ? takesBareNames && device.announcement.busName === query : isMeantBy(device, query));
  const matches = (): Device[] => devices.listed.filter(isMatch);
  await waitForDevices(devices, clock, timeoutMs, (changed) =>
    changed ? isMatch(changed) : matches().length > 0,
  );
  const bare = matches().find(({ isBare }) => isBare);
  if (bare) return bare;
  if (matches().some(({ announcement }) => announcement.busName !== query)) {
    await sleep(clock, NAMESAKE_WAIT_MS);
  }

  const [device] = matches();
  if (!device) {
    const seen = online()
      .map((each) => `"${deviceName(each)}"`)
      .slice(0, MAX_NAMES_IN_ERROR);
    const next =
      seen.length > 0 ? `Found: ${seen.join(", ")}.` : "Check that it is on, and on this computer's network.";
    throw new JoyneryError(
      "unknown-device",
      `No device called "${query}" was found in ${timeoutMs / 1000} s. ${next}`,
    );
  }
  if (matches().length === 1) return device;
  const candidates = matches().map(
    (each) =>
      `"${deviceName(each)}" (device id ${fieldText(each.announcement.fields, "DeviceId")}, bus name ${each.announcement.busName})`,
  );
  throw new JoyneryError(
    "ambiguous-device",
    `"${query}" could be ${candidates.join(" or ")}. Use a device id or a bus name.`,
  );
}
