import { JoyneryError } from "../../base/errors.ts";
import { cancelled, sleep, withinTime, type Clock } from "../../net/clock.ts";
import { fieldText } from "../../services/about/announcements.ts";
import { deviceName, devicesMeantBy, isIdFor, isMeantBy, type Device } from "../device.ts";
import type { DeviceList } from "./device-list.ts";
import type { DeviceMatcher } from "./device-matcher.ts";

/** Devices answer a search together, so a second one of the same name shows up within this time of the first. */
const NAMESAKE_WAIT_MS = 400;
const MAX_NAMES_IN_ERROR = 8;

/**
 * Resolves as soon as the condition holds, and otherwise when the time is up. After its first time the
 * condition is given the device that has changed, so that it need not look through them all.
 */
export async function waitForDevices(
  devices: DeviceList,
  clock: Clock,
  timeoutMs: number,
  isEnough: (changed?: Device) => boolean,
  signal?: AbortSignal,
): Promise<void> {
  if (isEnough()) return;
  let unsubscribe = (): void => {};
  const enough = new Promise<void>((resolve) => {
    unsubscribe = devices.changed.on((device) => {
      if (isEnough(device)) resolve();
    });
  });
  await withinTime(clock, timeoutMs, enough, signal);
  unsubscribe();
}

/**
 * How long after the start the devices of an earlier run may take to answer. One without a router of its own pauses
 * for five seconds when it loses ours, and then collects offers for five more.
 */
export const FIRST_SEARCH_MS = 12_000;

export interface SearchOptions {
  readonly timeoutMs: number;
  readonly signal?: AbortSignal;
  readonly takesBareNames?: boolean;
}

/** Finds the device that a person names. */
export class DeviceSearch {
  constructor(
    private readonly devices: DeviceList,
    private readonly matcher: DeviceMatcher,
    private readonly clock: Clock,
  ) {}

  /** Waits for the one online device that an id, a name, a device id, an app id or a bus name stands for. */
  async find(query: string, { timeoutMs, signal, takesBareNames = false }: SearchOptions): Promise<Device> {
    const isEligible = ({ online, source }: Device): boolean =>
      online && (takesBareNames || source.kind !== "bare");
    const matches = (): Device[] => devicesMeantBy(this.devices.listed, query).filter(isEligible);
    const isFound = (changed?: Device): boolean =>
      (!changed || (isEligible(changed) && isMeantBy(changed, query))) && matches().length > 0;
    await waitForDevices(this.devices, this.clock, timeoutMs, isFound, signal);

    const bare = matches().find(({ source }) => source.kind === "bare");
    if (bare) return bare;
    const [first] = matches();
    if (first && first.announcement.busName !== query) await this.#waitForNamesakes(first, query, signal);
    if (signal?.aborted) throw cancelled();

    const found = matches();
    if (found.length > 1) throw ambiguous(query, found);
    if (!found[0]) throw this.#unknown(query, timeoutMs);
    return found[0];
  }

  async #waitForNamesakes(device: Device, query: string, signal?: AbortSignal): Promise<void> {
    const leftMs = isIdFor(device, query) ? 0 : NAMESAKE_WAIT_MS - this.devices.onlineForMs(device);
    if (leftMs > 0) await sleep(this.clock, leftMs, signal);
    if (!signal?.aborted) await this.matcher.untilTwinsAreListed(device);
  }

  #unknown(query: string, timeoutMs: number): JoyneryError {
    const online = this.devices.all.filter((device) => device.online);
    const names = online.slice(0, MAX_NAMES_IN_ERROR).map((device) => `"${deviceName(device)}"`);
    if (online.length > names.length) names.push(`and ${online.length - names.length} more`);
    const advice =
      names.length > 0
        ? `Found: ${names.join(", ")}.`
        : "Check that it is on, and on this computer's network.";
    const message = `No device called "${query}" was found in ${timeoutMs / 1000} s. ${advice}`;
    return new JoyneryError("unknown-device", message);
  }
}

function ambiguous(query: string, devices: readonly Device[]): JoyneryError {
  const candidates = devices.map((device) => {
    const { fields, busName } = device.announcement;
    const details = `"${deviceName(device)}", device id ${fieldText(fields, "DeviceId")}, bus name ${busName}`;
    return `${device.id} (${details})`;
  });
  const message = `"${query}" could be ${candidates.join(" or ")}. Use one of these ids, such as ${devices[0]?.id}.`;
  return new JoyneryError("ambiguous-device", message);
}
