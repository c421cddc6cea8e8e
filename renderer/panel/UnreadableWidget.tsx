import { CircleAlert, LockKeyhole } from "lucide-react";
import { useState } from "react";
import type { WidgetOf } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { needsPasscode } from "../device/needs-passcode.ts";
import { UnlockDialog } from "../device/UnlockForm.tsx";
import { widgetAddress } from "../stores/panels.ts";
import { Button } from "../ui/Button.tsx";
import { ProblemText } from "../ui/Problem.tsx";
import { widgetTitle } from "../ui/words.ts";
import { useView } from "./view.ts";

export function UnreadableWidget({ widget }: { widget: WidgetOf<"unreadable"> }) {
  const { key: view, device, reopen } = useView();
  const action = useAction();
  const [isUnlocking, setUnlocking] = useState(false);
  const isLocked = needsPasscode(widget.error);
  // A session that has failed one handshake gets no second.
  const retry = () =>
    widget.error.code === "authentication-failed"
      ? reopen()
      : action.run(() => api.panels.reload(widgetAddress(view, widget.path)));
  return (
    <div className="widget unreadable">
      <span className={isLocked ? "badge" : "badge error"}>
        {isLocked ? <LockKeyhole /> : <CircleAlert />}
      </span>
      <div className="grow">
        <div className="strong">{widgetTitle(widget)}</div>
        <div className="muted">{isLocked ? "This is locked." : <ProblemText error={widget.error} />}</div>
      </div>
      {isLocked ? (
        <Button onClick={() => setUnlocking(true)}>Unlock…</Button>
      ) : (
        <Button isBusy={action.isBusy} onClick={retry}>
          Try again
        </Button>
      )}
      {isUnlocking && (
        <UnlockDialog device={device} onUnlocked={reopen} onClose={() => setUnlocking(false)} />
      )}
    </div>
  );
}
