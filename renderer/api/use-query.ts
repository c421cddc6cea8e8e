import { useQuery as useCachedQuery } from "@tanstack/react-query";
import { useEffect, useEffectEvent, useMemo, useRef, useState } from "react";
import type { OperationOptions } from "../../core/api/client.ts";
import type { Failure } from "../../core/api/types.ts";
import { toFailure } from "../../core/base/errors.ts";
import { queryClient } from "./query-client.ts";

/** Something that a screen waits for, from a query or from a subscription. */
export interface Loading<T> {
  readonly value: T | undefined;
  /** Like the value, it stays while the next answer loads, so a refresh never pulls a form away. */
  readonly error: Failure | undefined;
  readonly isLoading: boolean;
  reload(): void;
}

/** Its value is the last good answer, which may be to earlier arguments. */
export interface Query<T> extends Loading<T> {
  /** For a newer answer that came with another request. */
  replace(value: T): void;
}

interface QueryOptions {
  /** A change of it asks again. */
  readonly revision?: unknown;
  /** Asks again at this interval, until that fails. */
  readonly refreshMs?: number;
  /** The answer outlasts the component, and is shown at its return while a new one loads. */
  readonly isKept?: boolean;
}

/** Calls an operation that only reads, when the component appears and whenever the arguments change. */
export function useQuery<Args, Result>(
  operation: (args: Args, options?: OperationOptions<never>) => Promise<Result>,
  args: NoInfer<Args>,
  { revision, refreshMs, isKept }: QueryOptions = {},
): Query<Result> {
  const queryKey = [operation.name, args];
  const { data, error, isFetching, refetch } = useCachedQuery(
    {
      queryKey,
      // It is wrapped, as the cache cannot hold undefined.
      queryFn: async ({ signal }) => ({ value: await operation(args, { signal }) }),
      refetchInterval: ({ state }) => state.error === null && (refreshMs ?? false),
      gcTime: isKept ? Infinity : 0,
    },
    queryClient,
  );

  function reload(): void {
    // An answer that is on its way may be from before the reason to ask again.
    void queryClient.cancelQueries({ queryKey, exact: true });
    void refetch();
  }
  useRevision(JSON.stringify(queryKey), JSON.stringify(revision), reload);

  const failure = useMemo(() => (error ? toFailure(error) : undefined), [error]);
  const shownData = useLastKnown(data, data !== undefined);
  return {
    value: shownData?.value,
    error: useLastKnown(failure, !isFetching),
    isLoading: isFetching,
    reload,
    replace: (value) => queryClient.setQueryData(queryKey, { value }),
  };
}

/** Reloads when the revision changes. Other arguments are a new query, which loads by itself. */
function useRevision(query: string, revision: string | undefined, reload: () => void): void {
  const last = useRef({ query, revision });
  const onRevised = useEffectEvent(reload);
  useEffect(() => {
    if (last.current.query === query && last.current.revision !== revision) onRevised();
    last.current = { query, revision };
  }, [query, revision]);
}

function useLastKnown<T>(value: T, isKnown: boolean): T {
  const [last, setLast] = useState(value);
  if (isKnown && value !== last) setLast(value);
  return isKnown ? value : last;
}
