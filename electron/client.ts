import { createClient, type AppApi, type LaunchState } from "../core/api/client.ts";
import { Connection } from "../core/api/connection.ts";
import { inProcess } from "../core/api/in-process.ts";
import type { Launcher } from "../core/app/launcher.ts";
import { ignoreFailure } from "../core/base/log.ts";

/** The main process is a client of the API like any other. */
export const openClient = (launcher: Launcher): AppApi =>
  createClient(new Connection(inProcess(launcher)), {});

/** Runs `subscribe` each time that a controller starts. A change of mode ends its subscriptions, and calls `onEnded`. */
export function subscribeInEachMode(
  api: AppApi,
  subscribe: () => Promise<unknown>,
  onEnded: () => void,
): void {
  const watching = api.launch.watch({}, ({ phase }) => {
    if (phase === "running") void ignoreFailure(subscribe()).then(onEnded);
  });
  void ignoreFailure(watching);
}

/** On a first run, this waits for the person's choice. */
export function untilRunning(api: AppApi): Promise<void> {
  const stop = new AbortController();
  const stopIfRunning = ({ phase }: LaunchState): void => {
    if (phase === "running") stop.abort();
  };
  return api.launch.watch({}, stopIfRunning, { signal: stop.signal });
}
