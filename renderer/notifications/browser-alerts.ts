// The system's notifications in browser mode. In the desktop app the main process shows them.
import type { LocalizedNotification } from "../../core/api/types.ts";
import { shell } from "../api/shell.ts";
import { IS_TOUCH } from "../ui/touch.ts";

const shown = new Map<string, Notification>();

const permission = (): NotificationPermission =>
  shell || !isSecureContext || !("Notification" in window) ? "denied" : Notification.permission;

/** Phones show alerts only through a service worker, which the page does not have. */
export const needsPermission = (): boolean => !IS_TOUCH && permission() === "default";

export function showAlert({ key, type, source, text }: LocalizedNotification, onClick: () => void): void {
  if (permission() !== "granted") return;
  let alert: Notification;
  try {
    alert = new Notification(source, { body: text, tag: key, requireInteraction: type === "emergency" });
  } catch {
    // Chrome on Android refuses even with permission. The notification centre still has it.
    return;
  }
  alert.addEventListener("click", () => {
    window.focus();
    onClick();
  });
  shown.set(key, alert);
}

export function closeAlert(key: string): void {
  shown.get(key)?.close();
  shown.delete(key);
}
