import { useRef, useState } from "react";
import type { Failure } from "../../core/api/types.ts";
import { noticeFailure } from "../stores/notices.ts";
import { useFailureKeeper } from "./failure-keeper.ts";
import { outcomeOf } from "./outcome.ts";

export interface Action {
  readonly isBusy: boolean;
  readonly error: Failure | undefined;
  /** Does nothing while an earlier run is under way, unless runs may overlap. */
  run<T>(request: () => Promise<T>, onDone?: (value: T) => void): void;
  clearError(): void;
  /** `onDone` is called also when the component has gone. It then has only notices to say anything with. */
  isShown(): boolean;
}

/**
 * Something that the person sets off, with its progress and its failure. A failure that the component cannot show
 * becomes a notice, which the next run on the same topic withdraws.
 */
export function useAction(topic?: string, { mayOverlap = false } = {}): Action {
  const [state, setState] = useState<{ isBusy: boolean; error?: Failure }>({ isBusy: false });
  const isRunning = useRef(false);
  const keeper = useFailureKeeper();
  return {
    isBusy: state.isBusy,
    error: state.error,
    isShown: () => keeper.isShown,
    clearError() {
      keeper.clear();
      setState(({ isBusy }) => ({ isBusy }));
    },
    run(request, onDone) {
      if (isRunning.current && !mayOverlap) return;
      isRunning.current = true;
      keeper.started(topic);
      setState({ isBusy: true });
      void outcomeOf(request()).then((outcome) => {
        isRunning.current = false;
        setState(({ error }) => ({ isBusy: false, error: outcome.ok ? error : outcome.error }));
        if (outcome.ok) onDone?.(outcome.value);
        else keeper.failed(outcome.error);
      });
    },
  };
}

/** For switches and ticks that are saved at once. No click is dropped, and a failure stays until the next click. */
export const useOverlappingAction = (): Action => useAction(undefined, { mayOverlap: true });

/** For a button that has no place to show a failure, which is therefore always a notice. */
export function useActionWithNotice(): Pick<Action, "isBusy" | "run"> {
  const action = useAction();
  return {
    isBusy: action.isBusy,
    run(request, onDone) {
      action.run(
        () => noticeFailure(request()),
        (outcome) => {
          if (outcome.ok) onDone?.(outcome.value);
        },
      );
    },
  };
}
