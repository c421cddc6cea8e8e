import { Option, type Command } from "commander";
import type { FoundDevice } from "../../core/api/types.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { onInterrupt } from "../lifetime.ts";
import { collect, wholeNumber } from "../options.ts";
import { outputLost } from "../terminal-streams.ts";
import { note, report, showProgress, table } from "../terminal.ts";
import { DEFAULT_FIND_MS, withApi, type Context } from "../with-api.ts";

/** Enough for a device without a router, which collects offers for five seconds before it attaches. */
const DEFAULT_LISTEN_MS = 8_000;
const WATCHING = "Watching for changes. Press Ctrl-C to stop.";

interface Flags {
  count?: number;
  implements?: string[];
  watch?: boolean;
  names?: boolean;
}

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
    .action((flags: Flags, command: Command) => {
      const work = flags.watch ? watch : list;
      return withApi(command, (context) => work(context, flags), { carriesOn: flags.watch });
    });
}

async function list(context: Context, flags: Flags): Promise<void> {
  const timeoutMs = context.settings.timeoutMs ?? (flags.count ? DEFAULT_FIND_MS : DEFAULT_LISTEN_MS);
  const showCount = (count: number): void => showProgress(`Searching… ${count} found`);
  showCount(0);
  const found = await search(context, flags, timeoutMs, (_, count) => showCount(count));
  found.sort((a, b) => Number(isBareName(a)) - Number(isBareName(b)) || a.name.localeCompare(b.name));
  const rows = [["NAME", "MAKER", "MODEL", "CAN", "BUS NAME"], ...found.map(toRow)];
  report(context.settings, found.map(toEntry), found.length > 0 ? table(rows) : []);
  if (found.length === 0) note("No devices were found. To learn why, run: joynery doctor");
}

async function watch(context: Context, flags: Flags): Promise<void> {
  const { settings } = context;
  const timeoutMs = settings.timeoutMs ?? (flags.count ? DEFAULT_FIND_MS : undefined);
  showProgress(WATCHING);
  await search(context, flags, timeoutMs, (device) => {
    const { online } = device;
    report(
      settings,
      { ...toEntry(device), online },
      table([[online ? "online " : "offline", ...toRow(device)]]),
    );
    showProgress(WATCHING);
  });
}

/** Resolves to the devices that are online at its end. Without a timeout it lasts until it is interrupted. */
async function search(
  { api }: Context,
  { count, implements: patterns, names }: Flags,
  timeoutMs: number | undefined,
  onChange: (device: FoundDevice, onlineCount: number) => void,
): Promise<FoundDevice[]> {
  const finished = new AbortController();
  const finish = (): void => finished.abort();
  const online = new Map<string, FoundDevice>();
  /** They were online before the search resumed on another controller, which has yet to find them. */
  const unconfirmed = new Set<string>();
  let confirmation: NodeJS.Timeout | undefined;

  function update(device: FoundDevice): void {
    unconfirmed.delete(device.id);
    const known = online.get(device.id);
    if (known && printedAs(known) === printedAs(device)) return;
    if (device.online) online.set(device.id, device);
    else online.delete(device.id);
    onChange(device, online.size);
    if (online.size === count) finish();
  }

  function awaitConfirmation(): void {
    for (const id of online.keys()) unconfirmed.add(id);
    clearTimeout(confirmation);
    confirmation = setTimeout(() => {
      const gone = [...online.values()].filter(({ id }) => unconfirmed.has(id));
      for (const device of gone) update({ ...device, online: false });
    }, DEFAULT_LISTEN_MS);
  }

  const deadline = timeoutMs === undefined ? undefined : setTimeout(finish, timeoutMs);
  const stopListening = timeoutMs === undefined ? onInterrupt(finish) : undefined;
  outputLost.addEventListener("abort", finish);
  try {
    await api.devices.search(
      { patterns, names },
      (event) => (event.kind === "started" ? awaitConfirmation() : update(event.device)),
      { signal: finished.signal },
    );
  } finally {
    clearTimeout(deadline);
    clearTimeout(confirmation);
    stopListening?.();
    outputLost.removeEventListener("abort", finish);
  }

  const isTooFew = count !== undefined && online.size < count && !outputLost.aborted;
  if (!isTooFew || timeoutMs === undefined) return [...online.values()];
  const advice = "Check that they are on and on this computer's network, or give a longer --timeout.";
  throw new JoyneryError(
    "timeout",
    `Found ${online.size} of ${count} devices in ${timeoutMs / 1000} s. ${advice}`,
  );
}

const isBareName = ({ kind }: FoundDevice): boolean => kind === "bare";

const printedAs = (device: FoundDevice): string => JSON.stringify([toEntry(device), device.online]);

function toEntry({ id, busName, port, about, objects, names }: FoundDevice) {
  return { busName, port: port ?? null, about, objects, names, id };
}

function toRow(device: FoundDevice): string[] {
  const { name, manufacturer, model, capabilities, busName } = device;
  return [isBareName(device) ? "(name only)" : name, manufacturer, model, capabilities.join(", "), busName];
}
