import type { Command } from "commander";
import type { MemberAddress, MemberChange, Observation, Unheard } from "../../core/api/types.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { onInterrupt } from "../lifetime.ts";
import { objectPath, portOption, withInspected } from "../members.ts";
import { wholeNumber } from "../options.ts";
import { note, report } from "../terminal.ts";
import { unlocked, type DeviceContext } from "../with-api.ts";

export function addMonitor(program: Command): void {
  program
    .command("monitor")
    .description("print a device's signals and changes of properties, until interrupted or --timeout")
    .argument("<device>")
    .argument(
      "[path]",
      "only this object; its properties that announce no changes are then polled",
      objectPath,
    )
    .argument("[interface[.member]]", "only this interface, signal or property")
    .option(
      "--count <n>",
      "return after this many, and fail if --timeout comes first",
      wholeNumber(1, 1_000_000),
    )
    .addOption(portOption())
    .action(
      (
        device: string,
        path: string | undefined,
        only: string | undefined,
        flags: { count?: number },
        command: Command,
      ) =>
        withInspected(command, device, (context) =>
          unlocked(context, async () => monitor(context, await choose(context, path, only), flags.count)),
        ),
    );
}

const fullName = (address: MemberAddress): string => `${address.interface}.${address.name}`;

async function choose({ api, id, name }: DeviceContext, path?: string, only?: string) {
  const addresses = await api.inspector.findWatchable({ id, path, only }, { onProgress: note });
  if (addresses.length > 0) return addresses;
  const problem = `${path ?? name} has no signal or property to watch${only ? ` under ${only}` : ""}`;
  throw new JoyneryError("unsupported", `${problem}. joynery introspect lists what there is.`);
}

async function monitor(
  { api, id, name, settings }: DeviceContext,
  addresses: MemberAddress[],
  count = Infinity,
) {
  const finished = new AbortController();
  let seen = 0;
  let timer: NodeJS.Timeout | undefined;
  let isTimedOut = false;

  function onStarted(unheard: readonly Unheard[]): void {
    const warnings = unheard.map(({ address, reason }) => `${fullName(address)} cannot be heard. ${reason}`);
    for (const warning of new Set(warnings)) note(warning);
    note(`Watching ${name}. Press Ctrl-C to stop.`);
    if (settings.timeoutMs === undefined) return;
    timer ??= setTimeout(() => {
      isTimedOut = true;
      finished.abort();
    }, settings.timeoutMs);
  }

  function print(observation: Observation): void {
    const time = new Date(observation.time).toISOString();
    const what = "value" in observation ? JSON.stringify(observation.value) : `# ${observation.problem}`;
    const line = [time, observation.kind.padEnd(8), observation.path, fullName(observation), what].join(" ");
    report(settings, { ...observation, time }, [line]);
    seen++;
    if (seen >= count) finished.abort();
  }

  const onChange = (change: MemberChange): void =>
    change.kind === "started" ? onStarted(change.unheard) : change.observations.forEach(print);
  const stopListening = onInterrupt(() => finished.abort());
  try {
    await api.inspector.watch({ id, addresses }, onChange, { signal: finished.signal });
  } finally {
    clearTimeout(timer);
    stopListening();
  }
  if (isTimedOut && count !== Infinity) {
    throw new JoyneryError("timeout", `Received ${seen} of ${count}. Give a longer --timeout.`);
  }
}
