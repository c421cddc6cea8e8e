import { Bell as BellIcon } from "lucide-react";
import { showCentre, useNotifications } from "../stores/notifications.ts";
import { IconButton } from "../ui/Button.tsx";

export const BELL_ID = "notification-bell";

export function useBellLabel(): string {
  const count = useNotifications(({ notifications }) => notifications.length);
  return count > 0 ? `Notifications: ${count}` : "Notifications";
}

export function Bell() {
  const centre = useNotifications((state) => state.centre);
  return (
    <IconButton
      id={BELL_ID}
      className="bell"
      label={useBellLabel()}
      aria-expanded={centre !== "closed"}
      onClick={() => showCentre(centre === "closed")}
    >
      <BellIcon />
      <NotificationCount />
    </IconButton>
  );
}

export function NotificationCount() {
  const notifications = useNotifications((state) => state.notifications);
  const { length } = notifications;
  if (length === 0) return null;
  const isUrgent = notifications.some(({ type }) => type !== "info");
  return <span className={isUrgent ? "count urgent" : "count"}>{length > 99 ? "99+" : length}</span>;
}
