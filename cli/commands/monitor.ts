import type { Command } from "commander";
import { JoyneryError } from "../../core/base/errors.ts";
import {
  allMembers,
  fullName,
  isStandard,
  isUsable,
  type Located,
} from "../../core/controller/inspector/members.ts";
import type { Unheard } from "../../core/controller/inspector/signal-routes.ts";
import type { Observation } from "../../core/controller/inspector/watch.ts";
import type { Timer } from "../../core/net/clock.ts";
import { About } from "../../core/services/about/interfaces.ts";
import { onInterrupt } from "../lifetime.ts";
import { objectPath, portOption, withInspected } from "../members.ts";
import { wholeNumber } from "../options.ts";
import { note, report } from "../terminal.ts";
import { unlocked, type DeviceContext } from "../with-controller.ts";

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

async function choose({ controller: { inspector }, id, name }: DeviceContext, path?: string, only?: string) {
  const entries = path ? [{ path, problem: undefined }] : (await inspector.tree(id)).objects;
  const members: Located[] = [];
  for (const entry of entries) {
    if (entry.problem) {
      note(`${entry.path} is left out. ${entry.problem}`);
      continue;
    }
    const object = await inspector.object(id, entry.path);
    if (object.damage) note(`${entry.path}: ${object.damage}`);
    members.push(...allMembers(object).filter(isUsable));
  }
  const chosen = members.filter(({ address, member }) => {
    if (only ? only !== address.interface && only !== fullName(address) : isStandard(address.interface)) {
      return false;
    }
    // Its announcement would always come first, and is no news.
    if (!path && address.interface === About.name) return false;
    if (member.kind !== "property") return member.kind === "signal";
    return member.access !== "write" && (path || (member.emitsChanged && member.emitsChanged !== "const"));
  });
  if (chosen.length > 0) return chosen;
  const problem = `${path ?? name} has no signal or property to watch${only ? ` under ${only}` : ""}`;
  throw new JoyneryError("unsupported", `${problem}. joynery introspect lists what there is.`);
}

async function monitor(
  { controller, id, name, settings }: DeviceContext,
  members: Located[],
  count = Infinity,
) {
  const finished = new AbortController();
  let seen = 0;
  let timer: Timer | undefined;
  let isTimedOut = false;
  const started = (unheard: readonly Unheard[]): void => {
    const warnings = unheard.map(({ address, reason }) => `${fullName(address)} cannot be heard. ${reason}`);
    for (const warning of new Set(warnings)) note(warning);
    note(`Watching ${name}. Press Ctrl-C to stop.`);
    if (settings.timeoutMs === undefined) return;
    timer = controller.clock.after(settings.timeoutMs, () => {
      isTimedOut = true;
      finished.abort();
    });
  };
  const observed = (observation: Observation): void => {
    const time = new Date(observation.time).toISOString();
    const what = "value" in observation ? JSON.stringify(observation.value) : `# ${observation.problem}`;
    const line = [time, observation.kind.padEnd(8), observation.path, fullName(observation), what].join(" ");
    report(settings, { ...observation, time }, [line]);
    if (++seen >= count) finished.abort();
  };
  const stopListening = onInterrupt(() => finished.abort());
  try {
    const addresses = members.map(({ address }) => address);
    await controller.inspector.watch(id, addresses, { started, observed }, finished.signal);
  } finally {
    timer?.cancel();
    stopListening();
  }
  if (isTimedOut && count !== Infinity) {
    throw new JoyneryError("timeout", `Received ${seen} of ${count}. Give a longer --timeout.`);
  }
}
