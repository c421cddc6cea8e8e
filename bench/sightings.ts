// What the benchmarks of the large house share.
import { setTimeout as sleep } from "node:timers/promises";

/** A change that has not arrived by then is lost. */
export const LATE_MS = 5_000;
export const PATIENCE_MS = 180_000;

/** A lamp's brightness, and the time at which it was set or seen. All processes read the same clock. */
export type Sighting = { name: string; level: number; at: number };
export const now = () => performance.timeOrigin + performance.now();

export async function until(what: string, check: () => unknown): Promise<void> {
  for (const began = now(); !(await check()); await sleep(500)) {
    if (now() - began > PATIENCE_MS) throw new Error(`Gave up waiting for ${what}.`);
  }
}

/** For each change, the time until the last of the watchers had it. */
export function delays(changes: Sighting[], watchers: Sighting[][]): number[] {
  return changes.map(({ name, level, at }) => {
    const isIt = (each: Sighting) =>
      each.name === name && each.level === level && Math.abs(each.at - at) < LATE_MS;
    return Math.max(...watchers.map((seen) => (seen.find(isIt)?.at ?? Infinity) - at));
  });
}
