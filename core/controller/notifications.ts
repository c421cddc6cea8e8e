import { own } from "../base/collections.ts";
import type { DeviceAlert } from "../drivers/entity.ts";
import { bestLanguage } from "../services/about/language.ts";
import type { ReceivedNotification, Removal } from "../services/notification/consumer.ts";
import type { Connections } from "./connections.ts";
import type { DeviceList } from "./devices/device-list.ts";
import { fetchIcon, type Image } from "./icon.ts";

/** One from the network, or a device's alert. */
export interface CurrentNotification extends ReceivedNotification {
  /** Only an alert has it, with the id of its device. */
  readonly alert?: { readonly device: string; readonly severity: DeviceAlert["severity"] };
}

export interface NotificationRemoval {
  readonly notification: CurrentNotification;
  /** A notification is displaced when there are too many. Only an alert is cleared. */
  readonly reason: Removal["reason"] | "cleared";
}

export interface LocalizedNotification extends CurrentNotification {
  /** Who to name as its sender. */
  readonly source: string;
  /** Of `texts`, the one that suits the person best. */
  readonly language: string;
  readonly text: string;
}

export const senderName = ({ deviceName, appName, sender }: ReceivedNotification): string =>
  deviceName || appName || sender;

export function localize(
  notification: CurrentNotification,
  preferred: readonly string[],
): LocalizedNotification {
  const { texts } = notification;
  const language = bestLanguage(preferred, Object.keys(texts)) ?? "";
  return {
    ...notification,
    source: senderName(notification),
    language,
    text: own(texts, language) ?? "",
  };
}

/** Undefined if it has none, or if its sender is no listed device, whose address could be asked for. */
export async function notificationIcon(
  { iconUrl, sender }: ReceivedNotification,
  devices: DeviceList,
  connections: Connections,
): Promise<Image | undefined> {
  const device = devices.all.find(({ announcement }) => announcement.busName === sender);
  if (!iconUrl || !device) return undefined;
  return fetchIcon(iconUrl, await connections.use(device.id, ({ session }) => session.hostAddress()));
}
