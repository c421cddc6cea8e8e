import { ignoreFailure } from "../base/log.ts";
import type { AppApi, Mode } from "./client.ts";

/**
 * Runs `subscribe` each time that the network or the demo house starts. Its signal aborts when that mode ends. After a
 * lost connection the subscriptions resume by themselves, so it is not run again for that.
 */
export function subscribeInEachMode(
  api: AppApi,
  subscribe: (signal: AbortSignal) => Promise<unknown>,
  onEnded?: () => void,
): void {
  let current: { mode: Mode; stop: AbortController } | undefined;

  function follow(mode: Mode | undefined): void {
    if (mode === current?.mode) return;
    if (current) {
      current.stop.abort();
      onEnded?.();
    }
    current = mode && { mode, stop: new AbortController() };
    if (current) void ignoreFailure(subscribe(current.stop.signal));
  }

  const watching = api.launch.watch({}, (state) =>
    follow(state.phase === "running" ? state.mode : undefined),
  );
  void ignoreFailure(watching);
}
