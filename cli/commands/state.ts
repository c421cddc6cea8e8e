import type { Command } from "commander";
import type { DeviceState, Failure, StateChange } from "../../core/api/types.ts";
import { fromFailure, LOCKED } from "../../core/base/errors.ts";
import { answerInEnvironment } from "../challenges.ts";
import { changeLines, stateLines } from "../entities/lines.ts";
import { markFailed } from "../failure.ts";
import { onInterrupt } from "../lifetime.ts";
import { note, report, showProgress } from "../terminal.ts";
import { unlocked, withApi, withDevice, type Context, type DeviceContext } from "../with-api.ts";

/** Enough for a device without a router, which collects offers for five seconds before it attaches. */
const SEARCH_ALONE_MS = 8_000;
/** This delays a command only beside an app that has just started. */
const SEARCH_IN_APP_MS = 1_500;
const WATCHING = "Watching for changes. Press Ctrl-C to stop.";

export function addState(program: Command): void {
  program
    .command("state")
    .description("show a device's entities and their values, or those of every device")
    .argument("[device]")
    .option("--watch", "then print each change, until interrupted or --timeout")
    .action((device: string | undefined, flags: { watch?: boolean }, command: Command) => {
      const carriesOn = flags.watch;
      if (device === undefined) {
        return withApi(command, flags.watch ? watch : showAll, { usesDemo: true, carriesOn });
      }
      return withDevice(command, device, flags.watch ? watchOne : showOne, { carriesOn });
    });
}

async function showOne(context: DeviceContext): Promise<void> {
  const state = await readUnlocked(context);
  const { entities, problem } = state;
  if (problem && entities.length === 0) throw fromFailure(problem);
  report(context.settings, state, entities.length > 0 ? stateLines(state) : []);
  if (entities.length === 0) {
    note(`${state.name} has no entities. To see what it has, run: joynery introspect`);
  }
  if (!problem) return;
  if (isLocked(problem)) {
    note(`${problem.message} Set JOYNERY_PASSCODE to see the rest.`);
  } else {
    note(problem.message);
    markFailed(problem);
  }
}

/** A device that shows something without its passcode is not asked for one. A passcode that is given must be right. */
function readUnlocked(context: DeviceContext): Promise<DeviceState> {
  const { api, id } = context;
  const { passcode, fingerprint } = answerInEnvironment();
  return unlocked(context, async () => {
    const state = await api.entities.read({ id });
    const { entities, problem } = state;
    const mayStayLocked = !passcode && !fingerprint && entities.some((entity) => !entity.problem);
    if (problem && isLocked(problem) && !mayStayLocked) throw fromFailure(problem);
    return state;
  });
}

/** A device's problem is part of its state, and fails nothing. */
async function showAll({ api, settings }: Context): Promise<void> {
  showProgress("Searching…");
  const { timeoutMs } = settings;
  const { isApp } = await api.host.describe();
  const searchMs = isApp ? SEARCH_IN_APP_MS : (timeoutMs ?? SEARCH_ALONE_MS);
  const states = await api.entities.list({ searchMs, timeoutMs });
  states.sort((a, b) => a.name.localeCompare(b.name));
  const lines = states.flatMap((state) => ["", ...stateLines(state)]);
  report(settings, states, lines.slice(1));
  for (const { online, problem } of states) {
    if (online && problem) note(problem.message);
  }
  if (states.length === 0) note("No devices with entities were found. To learn why, run: joynery doctor");
}

async function watchOne(context: DeviceContext): Promise<void> {
  await readUnlocked(context);
  await watch(context, context.id);
}

/** With `--json`, each line is the whole state of one device. */
async function watch({ api, settings }: Context, id?: string): Promise<void> {
  const printed = new Map<string, DeviceState>();
  const print = (state: DeviceState): void => {
    const before = printed.get(state.id);
    if (state.loading || JSON.stringify(state) === JSON.stringify(before)) return;
    printed.set(state.id, state);
    report(settings, state, before ? timedChanges(before, state) : stateLines(state));
    if (!before && state.online && state.problem) note(state.problem.message);
  };
  const onChange = ({ devices, forgotten }: StateChange): void => {
    devices.forEach(print);
    for (const each of forgotten) printed.delete(each);
    showProgress(WATCHING);
  };

  const finished = new AbortController();
  const finish = (): void => finished.abort();
  const stopListening = onInterrupt(finish);
  const timer = settings.timeoutMs === undefined ? undefined : setTimeout(finish, settings.timeoutMs);
  try {
    await api.entities.watch({ id }, onChange, { signal: finished.signal });
  } finally {
    clearTimeout(timer);
    stopListening();
  }
}

function timedChanges(before: DeviceState, after: DeviceState): string[] {
  const time = new Date().toISOString();
  return changeLines(before, after).map((line) => `${time}  ${after.name}  ${line}`);
}

const isLocked = ({ code }: Failure): boolean => LOCKED.includes(code);
