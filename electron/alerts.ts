import { app, Notification } from "electron";
import type { AppApi } from "../core/api/client.ts";
import type { ListedNotification, NotificationChange } from "../core/api/types.ts";
import { subscribeInEachMode } from "./client.ts";
import type { AppWindow } from "./window.ts";

/** Linux's notification servers read the body as markup. */
const asText = (body: string): string =>
  process.platform === "linux"
    ? body.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;")
    : body;

/** Shows the system's notification for each of the devices' that deserves one, until that is dismissed anywhere. */
export function setUpAlerts(api: AppApi, window: AppWindow): void {
  const shown = new Map<string, Notification>();

  function show({ notification: { key, type, source, text }, deservesAlert }: ListedNotification): void {
    if (!deservesAlert || !Notification.isSupported()) return;
    const alert = new Notification({
      title: source,
      body: asText(text),
      urgency: type === "emergency" ? "critical" : "normal",
    });
    alert.on("click", () => {
      window.bringForward();
      window.tell({ kind: "alert-clicked" });
    });
    shown.set(key, alert);
    alert.show();
  }

  function close(key: string): void {
    shown.get(key)?.close();
    shown.delete(key);
  }

  function follow(change: NotificationChange): void {
    if (change.kind === "current") change.notifications.forEach(show);
    else if (change.kind === "added") show(change);
    else close(change.notification.key);
  }

  const languages = [app.getLocale(), ...app.getPreferredSystemLanguages()];
  subscribeInEachMode(
    api,
    () => api.notifications.watch({ languages }, follow),
    () => [...shown.keys()].forEach(close),
  );
}
