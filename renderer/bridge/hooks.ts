import { useCallback, useEffect, useRef, useState } from "react";
import type { ArgsOf, Failure, Outcome, RequestName, ResultOf } from "../../core/app/contract.ts";
import { bridge } from "./bridge.ts";
import { FailureKeeper } from "./failure-keeper.ts";

export interface Query<T> {
  /** The last good answer. */
  readonly value: T | undefined;
  /** Like the value, it stays while the next answer loads, so a refresh never pulls a form away. */
  readonly error: Failure | undefined;
  readonly isLoading: boolean;
  reload(): void;
  /** For a newer answer that came with another request. */
  replace(value: T): void;
}

/** Asks when the component appears, and again whenever the arguments or the revision change. */
export function useQuery<K extends RequestName>(
  name: K,
  args: ArgsOf<K>,
  revision?: unknown,
): Query<ResultOf<K>> {
  const [attempt, setAttempt] = useState(0);
  const [answer, setAnswer] = useState<{ question?: string; value?: ResultOf<K>; error?: Failure }>({});
  const question = JSON.stringify([args, revision, attempt]);

  useEffect(() => {
    let isCurrent = true;
    const [askedWith] = JSON.parse(question) as [ArgsOf<K>];
    void bridge.request(name, askedWith).then((outcome) => {
      if (!isCurrent) return;
      setAnswer(({ value }) =>
        outcome.ok ? { question, value: outcome.value } : { question, value, error: outcome.error },
      );
    });
    return () => void (isCurrent = false);
  }, [name, question]);

  return {
    isLoading: answer.question !== question,
    value: answer.value,
    error: answer.error,
    reload: useCallback(() => setAttempt((count) => count + 1), []),
    replace: (value) => setAnswer((previous) => ({ question: previous.question, value })),
  };
}

export interface Action {
  readonly isBusy: boolean;
  readonly error: Failure | undefined;
  /** Does nothing while an earlier run is under way. */
  run<T>(request: () => Promise<Outcome<T>>, onDone?: (value: T) => void): void;
  clearError(): void;
  /** `onDone` is called also when the component has gone. It then has only notices to say anything with. */
  isShown(): boolean;
}

/**
 * Something that the person sets off, with its progress and its failure. A failure that the component cannot show
 * becomes a notice, which the next run on the same topic withdraws.
 */
export function useAction(topic?: string): Action {
  const [state, setState] = useState<{ isBusy: boolean; error?: Failure }>({ isBusy: false });
  const isRunning = useRef(false);
  const [keeper] = useState(() => new FailureKeeper());
  useEffect(() => {
    keeper.screenCame();
    return () => keeper.screenWent();
  }, [keeper]);
  return {
    isBusy: state.isBusy,
    error: state.error,
    isShown: () => keeper.isShown,
    clearError() {
      keeper.clear();
      setState(({ isBusy }) => ({ isBusy }));
    },
    run(request, onDone) {
      if (isRunning.current) return;
      isRunning.current = true;
      keeper.started(topic);
      setState({ isBusy: true });
      void request().then((outcome) => {
        isRunning.current = false;
        setState({ isBusy: false, error: outcome.ok ? undefined : outcome.error });
        if (outcome.ok) onDone?.(outcome.value);
        else keeper.failed(outcome.error);
      });
    },
  };
}
