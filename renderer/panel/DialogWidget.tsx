import { useState } from "react";
import type { WidgetOf } from "../../core/api/types.ts";
import { Button } from "../ui/Button.tsx";
import { ActionProblem } from "./ActionProblem.tsx";
import { Damage } from "./Damage.tsx";
import { useGuardedAction } from "./use-panel-action.ts";
import { useView } from "./view.ts";

interface DialogWidgetProps {
  widget: WidgetOf<"dialog">;
  isEnabled: boolean;
  onAnswered?(): void;
}

/** A device's question. No button stands out, as nothing says which is the safe one. */
export function DialogWidget({ widget, isEnabled, onAnswered }: DialogWidgetProps) {
  const { path, message, buttons, damage } = widget;
  const { commands } = useView();
  const action = useGuardedAction(widget);
  const [pressed, setPressed] = useState<number>();
  const press = (button: number) =>
    action.run(() => {
      setPressed(button);
      return commands.press(path, button);
    }, onAnswered);
  return (
    <div className="stack question">
      <p className="lines" dir="auto">
        {message}
      </p>
      <Damage text={damage} />
      <ActionProblem action={action} />
      <div className="buttons">
        {buttons.map((label, index) => (
          <Button
            key={index}
            disabled={!isEnabled}
            isBusy={action.isBusy && pressed === index}
            onClick={() => press(index)}
          >
            {label || (buttons.length === 1 ? "OK" : `Choice ${index + 1}`)}
          </Button>
        ))}
      </div>
    </div>
  );
}
