import { useEffect, useState } from "react";
import type { Failure, WidgetOf } from "../../core/api/types.ts";
import { fromFailure, hasCode, JoyneryError, toFailure } from "../../core/base/errors.ts";
import { useAction, type Action } from "../api/use-action.ts";
import { clearFailures, failedFieldAfterWrites, onRefusalPast } from "../stores/panels.ts";
import { widgetTitle } from "../ui/words.ts";
import { useSteady } from "./use-steady.ts";
import { useView } from "./view.ts";

/** An action of the widget at this path, whose failure goes when the widget or the panel has moved on. */
export function useWidgetAction(path: string): Action {
  const { key: view, device } = useView();
  const action = useAction(`${device.id} ${path}`);
  useEffect(() => onRefusalPast(view, path, action.clearError));
  return { ...action, error: useSteady(action.error) };
}

/** Without an answer nobody knows what the device did. The message may become a notice, so it names the action. */
function withDoubt(error: unknown, action: string): unknown {
  if (!hasCode(error, "timeout", "disconnected", "unreachable")) return error;
  return fromFailure({ ...toFailure(error), message: `${action} may not have been done. ${error.message}` });
}

/** An entity can be known to stop or to lock, which a panel's action never is. */
export type ShownAction = WidgetOf<"action"> & { readonly isUrgent?: boolean };

export interface GuardedAction {
  readonly isBusy: boolean;
  readonly error: Failure | undefined;
  run(request: () => Promise<unknown>, onDone?: () => void): void;
  /** There while a failed change holds the action back. It gives that change up, and runs the action. */
  readonly insist: (() => void) | undefined;
}

/**
 * "Start" must not go without the time that was typed for it. So a failed change holds back every action that is
 * not known to be urgent, and the person can insist.
 */
export function useGuardedAction(
  widget: Pick<ShownAction, "path" | "name" | "label" | "isUrgent">,
): GuardedAction {
  const { key: view, device } = useView();
  const { path } = widget;
  const action = useWidgetAction(path);
  const [heldBack, setHeldBack] = useState<{ message: string; again(): void }>();

  const run: GuardedAction["run"] = (request, onDone) =>
    action.run(async () => {
      const field = widget.isUrgent ? undefined : await failedFieldAfterWrites(view, path);
      if (field) {
        const message = `Nothing was done, because the change to “${widgetTitle(field)}” failed.`;
        setHeldBack({ message, again: () => run(request, onDone) });
        throw new JoyneryError("invalid-value", message);
      }
      await request().catch((error: unknown) => {
        throw withDoubt(error, `“${widgetTitle(widget)}” on ${device.name}`);
      });
    }, onDone);
  const insist = () => {
    clearFailures(view, path);
    heldBack?.again();
  };
  const isHeldBack = heldBack !== undefined && heldBack.message === action.error?.message;
  return {
    isBusy: action.isBusy,
    error: action.error,
    run,
    insist: isHeldBack ? insist : undefined,
  };
}
