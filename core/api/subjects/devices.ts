import * as z from "zod";
import { coversPatterns } from "../../base/wildcard.ts";
import { devicesMeantBy, type Device, type DeviceSummary } from "../../controller/device.ts";
import { dataUrl } from "../../controller/icon.ts";
import type { Timer } from "../../net/clock.ts";
import { interfacesOf } from "../../services/about/announcements.ts";
import { operation, subscription, type Context } from "../declare.ts";
import { listenUntil } from "../live.ts";
import { id, language, milliseconds, text } from "../schemas.ts";
import { searchDevices } from "./device-search.ts";

/** A device without a router of its own first collects offers for five seconds. */
const DEFAULT_FIND_MS = 15_000;
/** Devices answer a search in a rush, and a list is drawn once for all of them. */
const BATCH_MS = 30;

export interface DeviceListChange {
  /** `devices` is the whole list, and replaces what was known. */
  readonly isWholeList: boolean;
  readonly devices: readonly DeviceSummary[];
  /** The ids of those that have left the list. */
  readonly forgotten: readonly string[];
}

export const devices = {
  /** Those found so far, and those remembered from earlier runs. */
  list: operation({}, (_, { controller }) =>
    controller.devices.listed.map((device) => controller.describe(device)),
  ),

  get: operation({ id }, (args, { controller }) => controller.describe(controller.devices.get(args.id))),

  /**
   * Waits for the one online device that a name, an id or a bus name stands for. `anyName` also takes a name that is
   * advertised without About, which only the inspector can use.
   */
  find: operation(
    { query: text, timeoutMs: milliseconds.optional(), anyName: z.boolean().optional() },
    async ({ query, timeoutMs = DEFAULT_FIND_MS, anyName }, { host, controller, signal }) => {
      const isOnline = devicesMeantBy(controller.devices.listed, query).some(({ online }) => online);
      // The app's steady search is slow. A controller that was started for this has only just searched.
      if (!isOnline && host.description.isApp) controller.searchAgain();
      const finding = anyName
        ? controller.findInspectable(query, timeoutMs, signal)
        : controller.find(query, timeoutMs, signal);
      return controller.describe(await finding);
    },
  ),

  watch: subscription({}, (_, context: Context<DeviceListChange>) => watchDevices(context)),

  /** Those that the query stands for, online or only remembered. It waits for none. */
  named: operation({ query: text }, (args, { controller }) =>
    devicesMeantBy(controller.devices.listed, args.query)
      .map((device) => controller.describe(device))
      .filter(({ kind }) => kind !== "bare"),
  ),

  /**
   * Searches anew, and tells at once of each device that answers, with its announcement. It keeps to those with an
   * interface for each pattern. `names` adds the names that are advertised without About.
   */
  search: subscription({ patterns: z.array(text).optional(), names: z.boolean().optional() }, searchDevices),

  searchAgain: operation({}, (_, { controller }) => controller.searchAgain()),

  /** The ids of the devices that have an interface for each pattern, in which `*` is a wildcard. */
  implementing: operation({ patterns: z.array(text).max(16) }, ({ patterns }, { controller }) =>
    controller.devices.listed
      .filter(({ announcement }) => coversPatterns(interfacesOf(announcement), patterns))
      .map((device) => device.id),
  ),

  /** All that the device says about itself. */
  about: operation({ id, language }, (args, { controller }) => controller.about.read(args.id, args.language)),

  /**
   * What a maintainer needs to support the device, without its ids and names. It only reads, and leaves out what is
   * locked. A device that stops answering gives a report with `gaps`.
   */
  report: operation({ id }, (args, { controller, signal }) => controller.reporter.report(args.id, signal)),

  /** As a `data:` URL, if it has one. */
  icon: operation({ id }, async (args, { controller }) => dataUrl(await controller.about.icon(args.id))),

  /**
   * Takes an offline device off the list, with its passcode, its keys and its pins. With `evenIfOnline`, an online
   * one loses those too, and stays listed.
   */
  forget: operation({ id, evenIfOnline: z.boolean().optional() }, async (args, { controller, host }) => {
    await controller.forgetDevice(args.id, args);
    if (!controller.devices.has(args.id)) await host.bridges.choose((choices) => choices.forget(args.id));
  }),
};

async function watchDevices({ controller, emit, signal }: Context<DeviceListChange>): Promise<void> {
  const describe = (device: Device): DeviceSummary => controller.describe(device);
  const changed = new Set<Device>();
  let batch: Timer | undefined;

  function emitBatch(): void {
    const listed = new Set(controller.devices.listed);
    const present = [...changed].filter((device) => listed.has(device));
    const presentIds = new Set(present.map((device) => device.id));
    const forgotten = [...changed].map((device) => device.id).filter((each) => !presentIds.has(each));
    changed.clear();
    batch = undefined;
    emit({ isWholeList: false, devices: present.map(describe), forgotten });
  }

  function noteChange(device: Device): void {
    changed.add(device);
    batch ??= controller.clock.after(BATCH_MS, emitBatch);
  }

  emit({ isWholeList: true, devices: controller.devices.listed.map(describe), forgotten: [] });
  const sources = [controller.devices.changed, controller.devices.forgotten, controller.stateChanged];
  await listenUntil(signal, ...sources.map((source) => source.on(noteChange)));
  batch?.cancel();
}
