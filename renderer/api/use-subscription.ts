import { useCallback, useEffect, useEffectEvent, useState } from "react";
import type { Failure } from "../../core/api/types.ts";
import { toFailure } from "../../core/base/errors.ts";
import type { Subscribe } from "./subscribe.ts";
import type { Loading } from "./use-query.ts";

interface SubscriptionOptions<Event> {
  /** Nothing is subscribed to while it is false. */
  readonly isOn?: boolean;
  /** A change of it starts the subscription anew. */
  readonly revision?: unknown;
  /** For events that are changes, and not whole values. It gets each one, and `value` stays undefined. */
  readonly onEvent?: (event: Event) => void;
}

interface Heard<Event> {
  /** The subscription that it was heard from. */
  readonly key?: string;
  readonly value?: Event;
  readonly error?: Failure;
}

/** Follows live state while the component is shown. The value is the last event, until the subscription fails. */
export function useSubscription<Args, Event>(
  subscribe: Subscribe<Args, Event>,
  args: NoInfer<Args>,
  { isOn = true, revision, onEvent }: SubscriptionOptions<NoInfer<Event>> = {},
): Loading<Event> {
  const [attempt, setAttempt] = useState(0);
  const [heard, setHeard] = useState<Heard<Event>>({});
  const key = isOn ? JSON.stringify([subscribe.name, args, revision, attempt]) : undefined;

  const hear = useEffectEvent((from: string, event: Event) => {
    onEvent?.(event);
    if (!onEvent) setHeard({ key: from, value: event });
    else if (heard.key !== from || heard.error) setHeard({ key: from });
  });
  const start = useEffectEvent((listener: (event: Event) => void, signal: AbortSignal) =>
    subscribe(args, listener, { signal }),
  );
  useEffect(() => {
    if (key === undefined) return;
    const stop = new AbortController();
    start((event) => hear(key, event), stop.signal).catch((error: unknown) => {
      if (!stop.signal.aborted) setHeard({ key, error: toFailure(error) });
    });
    return () => stop.abort();
  }, [key]);

  return {
    value: heard.value,
    error: heard.error,
    isLoading: heard.key !== key,
    reload: useCallback(() => setAttempt((count) => count + 1), []),
  };
}
