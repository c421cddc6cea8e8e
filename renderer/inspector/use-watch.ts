import type { Failure, MemberAddress, MemberChange, Observation } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { useInspection } from "./store.ts";

interface WatchState {
  isStarted?: boolean;
  error?: Failure;
}

/** Watches a signal or a property for as long as the component is shown and is on. */
export function useWatch(
  id: string,
  address: MemberAddress,
  onObserved: (observations: readonly Observation[], skipped: number) => void,
  isOn = true,
): WatchState & { retry(): void } {
  const unlocks = useInspection(id, ({ unlocks }) => unlocks);
  const onEvent = (change: MemberChange): void => {
    if (change.kind === "observed") {
      onObserved(change.observations, change.skipped);
      return;
    }
    const time = Date.now();
    for (const { reason } of change.unheard) {
      onObserved([{ ...address, time, problem: `It cannot be heard. ${reason}` }], 0);
    }
  };
  const { error, isLoading, reload } = useSubscription(
    api.inspector.watch,
    { id, addresses: [address], newestOnly: true },
    { isOn, revision: unlocks, onEvent },
  );
  return { ...(isLoading ? {} : { isStarted: !error, error }), retry: reload };
}
