// The system's notifications in browser mode. In the desktop app the main process shows them.
import type { LocalizedNotification } from "../../core/api/types.ts";
import { shell } from "../api/shell.ts";

const shown = new Map<string, Notification>();

const permission = (): NotificationPermission =>
  shell || !("Notification" in window) ? "denied" : Notification.permission;

export const needsPermission = (): boolean => permission() === "default";

export function showAlert({ key, type, source, text }: LocalizedNotification, onClick: () => void): void {
  if (permission() !== "granted") return;
  const alert = new Notification(source, { body: text, tag: key, requireInteraction: type === "emergency" });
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
