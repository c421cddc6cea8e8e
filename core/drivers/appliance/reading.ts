// When an appliance is read. It may be small and have fifty interfaces, so it gets one call at a time.
import { hasCode } from "../../base/errors.ts";
import { sleep } from "../../net/clock.ts";
import type { DriverContext } from "../driver.ts";
import { POLL_MS } from "../followed-object.ts";
import type { FollowedInterface } from "./followed-interface.ts";

const MAX_READS_PER_POLL = 4;
const RETRY_MS = 60_000;
/** After so many in a row, it is the device that is silent, and not one of its interfaces. */
const MAX_TIMEOUTS = 3;

export async function readInTurn(interfaces: readonly FollowedInterface[]): Promise<void> {
  let timeouts = 0;
  for (const each of interfaces) {
    await each.read();
    const error = each.object.lastRead?.error;
    timeouts = hasCode(error, "timeout") ? timeouts + 1 : 0;
    if (timeouts === MAX_TIMEOUTS) throw error;
  }
}

/** Lasts until the driver is closed. */
export async function poll(interfaces: readonly FollowedInterface[], context: DriverContext): Promise<void> {
  const { clock, signal } = context;
  for (;;) {
    await sleep(clock, POLL_MS, signal);
    if (signal.aborted) return;
    await readInTurn(dueOf(interfaces, context).slice(0, MAX_READS_PER_POLL));
  }
}

/** While a person is looking, the stalest one is always due. That finds a device whose signals never come. */
function dueOf(interfaces: readonly FollowedInterface[], context: DriverContext): FollowedInterface[] {
  const ageOf = ({ object }: FollowedInterface): number => context.clock.now() - (object.lastRead?.time ?? 0);
  const stalestFirst = [...interfaces].sort((a, b) => ageOf(b) - ageOf(a));
  const spotCheck = context.isAskedFor() && stalestFirst.find(({ problem }) => !problem);
  return stalestFirst.filter((each) =>
    each.problem ? ageOf(each) >= RETRY_MS : each.object.needsPolling || each === spotCheck,
  );
}
