import { BellOff, History, X } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { useBackToClose } from "../navigation/history.ts";
import { showPage } from "../stores/devices.ts";
import { dismissNotification, showCentre, useNotifications } from "../stores/notifications.ts";
import { Button, IconButton } from "../ui/Button.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";
import { BELL_ID } from "./Bell.tsx";
import { needsPermission } from "./browser-alerts.ts";
import { NotificationItem } from "./NotificationItem.tsx";

function close(): void {
  showCentre(false);
  document.getElementById(BELL_ID)?.focus();
}

function showHistory(): void {
  close();
  showPage("history");
}

export function NotificationCentre() {
  const { notifications, centre } = useNotifications();
  const aside = useRef<HTMLElement>(null);
  // One that came up by itself leaves the keyboard where it is.
  useEffect(() => {
    if (centre === "open") aside.current?.focus();
  }, [centre]);
  useBackToClose(centre !== "closed", close);
  if (centre === "closed") return null;

  const dismiss = (keys: readonly string[]) => {
    // The button is about to go, and the keyboard's place would go with it.
    aside.current?.focus();
    keys.forEach(dismissNotification);
  };
  const emergenciesFirst = notifications.toSorted(
    (a, b) => +(b.type === "emergency") - +(a.type === "emergency"),
  );
  return (
    <aside
      ref={aside}
      className={`centre ${centre}`}
      aria-label="Notifications"
      tabIndex={-1}
      onKeyDown={({ key, target }) => key === "Escape" && aside.current?.contains(target as Node) && close()}
    >
      <div className="centre-header">
        <h2 className="grow">Notifications</h2>
        {notifications.length > 1 && (
          <Button onClick={() => dismiss(notifications.map(({ key }) => key))}>Dismiss all</Button>
        )}
        <IconButton label="History" onClick={showHistory}>
          <History />
        </IconButton>
        <IconButton label="Close" onClick={close}>
          <X />
        </IconButton>
      </div>
      <div className="centre-list" aria-live="polite">
        {emergenciesFirst.map((each) => (
          <NotificationItem key={each.key} notification={each} onDismiss={() => dismiss([each.key])} />
        ))}
        {notifications.length === 0 && (
          <Placeholder icon={<BellOff />} tone="absent" title="Nothing to report">
            What your devices have to say appears here.
          </Placeholder>
        )}
      </div>
      <PermissionOffer />
    </aside>
  );
}

function PermissionOffer() {
  const [isNeeded, setNeeded] = useState(needsPermission);
  if (!isNeeded) return null;
  return (
    <div className="centre-footer">
      <span className="muted small grow">Show warnings and emergencies outside this tab too?</span>
      <Button onClick={() => void Notification.requestPermission().then(() => setNeeded(needsPermission()))}>
        Allow
      </Button>
    </div>
  );
}
