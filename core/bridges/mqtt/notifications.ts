// Notifications, from the network to the broker and back.
import * as z from "zod";
import type { DeviceSummary, LocalizedNotification } from "../../api/types.ts";
import { JoyneryError } from "../../base/errors.ts";
import { follow, type BridgeContext } from "./bridge-context.ts";
import { parseJson, readText } from "./payloads.ts";
import type { PublishedDevices } from "./published-devices.ts";

/** An alarm is still worth hearing after the broker has restarted. */
const NOTIFICATION_LIFE_MS = 300_000;

const request = z.strictObject({
  text: z.string(),
  type: z.enum(["info", "warning", "emergency"]).optional(),
  language: z.string().optional(),
  ttlSeconds: z.number().optional(),
});

/** Only new ones, and none of a hidden device. One that has no entities cannot be hidden. */
export function publishNotifications(context: BridgeContext, devices: PublishedDevices): void {
  const { api, outbox, topics } = context;
  follow(context, api.notifications.watch, { skipsRepeats: true }, (change) => {
    if (change.kind !== "added") return;
    const { text, type, receivedAt, source, language, alert } = change.notification;
    const device = senderOf(change.notification, [...devices.summaries.values()]);
    const deviceId = alert?.device ?? device?.id;
    const canBeHidden = alert !== undefined || device?.capabilities.includes("entities");
    if (canBeHidden && deviceId !== undefined && !devices.isExposed(deviceId)) return;
    const message = {
      text,
      type,
      time: receivedAt,
      sender: source,
      deviceId,
      language: language || undefined,
      severity: alert?.severity,
    };
    outbox.send(topics.notification, JSON.stringify(message), NOTIFICATION_LIFE_MS);
  });
}

/** A notification can come before its sender's announcement, and so before its bus name is known. */
function senderOf(
  { sender, deviceId }: LocalizedNotification,
  all: DeviceSummary[],
): DeviceSummary | undefined {
  const isRemembered = (device: DeviceSummary): boolean =>
    !device.online && deviceId !== "" && device.deviceId === deviceId;
  return all.find(({ busName }) => busName === sender) ?? all.find(isRemembered);
}

export function readNotification(payload: string): z.infer<typeof request> {
  const json = parseJson(payload);
  if (typeof json !== "object") return { text: readText(payload) };
  const parsed = request.safeParse(json);
  if (parsed.success) return parsed.data;
  const example = '{"text": "The washing is done", "type": "warning"}';
  throw new JoyneryError("invalid-value", `A notification is text, or JSON such as ${example}.`);
}
