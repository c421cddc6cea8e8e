import type { AppApi, LaunchState } from "../core/api/client.ts";

/** On a first run, this waits for the person's choice. */
export function untilRunning(api: AppApi): Promise<void> {
  const stop = new AbortController();
  const stopIfRunning = ({ phase }: LaunchState): void => {
    if (phase === "running") stop.abort();
  };
  return api.launch.watch({}, stopIfRunning, { signal: stop.signal });
}
