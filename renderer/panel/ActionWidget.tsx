import { useState } from "react";
import type { WidgetOf } from "../../core/api/types.ts";
import { Button } from "../ui/Button.tsx";
import { Modal } from "../ui/Modal.tsx";
import { widgetTitle } from "../ui/words.ts";
import { ActionProblem } from "./ActionProblem.tsx";
import { painted } from "./colors.ts";
import { Damage } from "./Damage.tsx";
import { DialogWidget } from "./DialogWidget.tsx";
import { UnreadableWidget } from "./UnreadableWidget.tsx";
import { useGuardedAction } from "./use-panel-action.ts";
import { useView, useWidget } from "./view.ts";

const sendNothing = (): Promise<void> => Promise.resolve();

/** The button may be the last thing in view. */
function reveal(problem: HTMLElement | null): void {
  const hasFocus = problem?.previousElementSibling?.contains(document.activeElement);
  if (hasFocus) problem?.scrollIntoView({ block: "nearest" });
}

export function ActionWidget({ widget, isEnabled }: { widget: WidgetOf<"action">; isEnabled: boolean }) {
  const { commands } = useView();
  const [dialogPath] = widget.children;
  const dialog = useWidget(dialogPath);
  const [isAsking, setAsking] = useState(false);
  const action = useGuardedAction(widget);
  const title = widgetTitle(widget);
  const click = () => {
    if (!isEnabled) return;
    if (dialogPath) action.run(sendNothing, () => setAsking(true));
    else action.run(() => commands.run(widget.path));
  };
  return (
    <>
      <div className="widget action">
        {/* Running it often disables it, and a button that is truly disabled would drop the keyboard. */}
        <Button
          {...painted("", widget.color)}
          isBusy={action.isBusy}
          aria-disabled={!isEnabled}
          onClick={click}
        >
          {dialogPath && !title.endsWith("…") ? `${title}…` : title}
        </Button>
        <Damage text={widget.damage} />
        {isAsking && dialog && (
          <Modal
            {...painted("", dialog.kind === "dialog" ? dialog.color : undefined)}
            title={(dialog.kind === "dialog" && dialog.label) || title}
            hasCloseButton
            onClose={() => setAsking(false)}
          >
            {(close) =>
              dialog.kind === "unreadable" ? (
                <UnreadableWidget widget={dialog} />
              ) : (
                dialog.kind === "dialog" && (
                  <DialogWidget widget={dialog} isEnabled={isEnabled && dialog.enabled} onAnswered={close} />
                )
              )
            }
          </Modal>
        )}
      </div>
      {action.error && (
        <div ref={reveal} className="widget action-problem">
          <ActionProblem action={action} />
        </div>
      )}
    </>
  );
}
