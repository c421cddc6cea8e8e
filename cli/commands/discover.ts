import { Option, type Command } from "commander";
import { JoyneryError } from "../../core/base/errors.ts";
import { coversPatterns } from "../../core/base/wildcard.ts";
import { deviceName, summarize, type Device } from "../../core/controller/device.ts";
import { waitForDevices } from "../../core/controller/devices/device-search.ts";
import { interfacesOf } from "../../core/services/about/announcements.ts";
import { toJson } from "../../core/wire/json-values.ts";
import { untilInterrupted } from "../lifetime.ts";
import { collect, wholeNumber } from "../options.ts";
import { outputLost } from "../terminal-streams.ts";
import { note, report, showProgress, table } from "../terminal.ts";
import { DEFAULT_FIND_MS, withController, type Context } from "../with-controller.ts";

/** Enough for a device without a router, which collects offers for five seconds before it attaches. */
const DEFAULT_LISTEN_MS = 8_000;
const WATCHING = "Watching for changes. Press Ctrl-C to stop.";

interface Flags {
  count?: number;
  implements?: string[];
  watch?: boolean;
  names?: boolean;
}

type Filter = (device: Device) => boolean;

export function addDiscover(program: Command): void {
  program
    .command("discover")
    .description("list the devices on the network")
    .option("--count <n>", "return once this many are seen, and fail if they are not", wholeNumber(1, 4096))
    .option(
      "--implements <interface>",
      "only devices with this interface; * is a wildcard (repeatable)",
      collect,
    )
    .addOption(
      new Option("--names", "also list the names that are advertised without About").conflicts("implements"),
    )
    .option("--watch", "print each change until interrupted")
    .action((flags: Flags, command: Command) =>
      withController(command, async (context) => {
        if (flags.names) await context.controller.bareNames.searchAll();
        const filter: Filter = ({ announcement }) =>
          coversPatterns(interfacesOf(announcement), flags.implements ?? []);
        return (flags.watch ? watch : list)(context, filter, flags.count);
      }),
    );
}

async function list(context: Context, filter: Filter, count: number | undefined): Promise<void> {
  const found = await search(context, filter, count, (seen) => showProgress(`Searching… ${seen} found`));
  found.sort(
    (a, b) => Number(isBareName(a)) - Number(isBareName(b)) || deviceName(a).localeCompare(deviceName(b)),
  );
  const rows = [["NAME", "MAKER", "MODEL", "CAN", "BUS NAME"], ...found.map(toRow)];
  report(context.settings, found.map(toEntry), found.length > 0 ? table(rows) : []);
  if (found.length === 0) {
    note("No devices were found. To learn why, run: joynery doctor");
  }
}

async function watch(context: Context, filter: Filter, count: number | undefined): Promise<void> {
  const { controller, settings } = context;
  const lastPrinted = new WeakMap<Device, string>();
  const show = (device: Device): void => {
    const entry = { ...toEntry(device), online: device.online };
    if (!filter(device) || lastPrinted.get(device) === JSON.stringify(entry)) return;
    lastPrinted.set(device, JSON.stringify(entry));
    report(settings, entry, table([[device.online ? "online " : "offline", ...toRow(device)]]));
    showProgress(WATCHING);
  };
  showProgress(WATCHING);
  [...controller.devices.all, ...controller.devices.bare].forEach(show);
  controller.devices.changed.on(show);
  if (count === undefined && settings.timeoutMs === undefined) await untilInterrupted();
  else await search(context, filter, count, () => {});
}

async function search(
  { controller, settings }: Context,
  filter: Filter,
  count: number | undefined,
  onSeen: (seen: number) => void,
) {
  const timeoutMs = settings.timeoutMs ?? (count ? DEFAULT_FIND_MS : DEFAULT_LISTEN_MS);
  const found = new Set<Device>();
  const isEnough = (changed?: Device): boolean => {
    for (const device of changed ? [changed] : controller.devices.listed) {
      if (device.online && filter(device)) found.add(device);
      else found.delete(device);
    }
    onSeen(found.size);
    return found.size >= (count ?? Infinity);
  };
  await waitForDevices(controller.devices, controller.clock, timeoutMs, isEnough, outputLost);
  const devices = [...found];
  if (devices.length >= (count ?? 0) || outputLost.aborted) return devices;
  const advice = "Check that they are on and on this computer's network, or give a longer --timeout.";
  throw new JoyneryError(
    "timeout",
    `Found ${devices.length} of ${count} devices in ${timeoutMs / 1000} s. ${advice}`,
  );
}

const isBareName = (device: Device): boolean => summarize(device).kind === "bare";

function toEntry(device: Device) {
  const { busName, port, fields, objects, names } = device.announcement;
  const about = toJson(fields);
  return {
    busName,
    port: isBareName(device) ? null : port,
    about,
    objects: Object.fromEntries(objects),
    names,
  };
}

function toRow(device: Device): string[] {
  const { name, manufacturer, model, capabilities, busName } = summarize(device);
  return [
    isBareName(device) ? "(name only)" : name,
    manufacturer,
    model,
    capabilities.join(", "),
    busName ?? "",
  ];
}
