import { app, Notification } from "electron";
import type { AppApi } from "../core/api/client.ts";
import { subscribeInEachMode } from "../core/api/each-mode.ts";
import type { ListedNotification, NotificationChange } from "../core/api/types.ts";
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
    if (!deservesAlert || shown.has(key) || !Notification.isSupported()) return;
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

  /** The list comes again after a lost connection. */
  function showOnly(listed: readonly ListedNotification[]): void {
    const keys = listed.map(({ notification }) => notification.key);
    [...shown.keys()].filter((key) => !keys.includes(key)).forEach(close);
    listed.forEach(show);
  }

  function follow(change: NotificationChange): void {
    if (change.kind === "current") showOnly(change.notifications);
    else if (change.kind === "added") show(change);
    else close(change.notification.key);
  }

  const languages = [app.getLocale(), ...app.getPreferredSystemLanguages()];
  subscribeInEachMode(
    api,
    (signal) => api.notifications.watch({ languages }, follow, { signal }),
    () => showOnly([]),
  );
}
