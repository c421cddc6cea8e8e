// Makes the log's entries, each of a limited size whatever a device sends.
import type { Entity, Occurrence } from "../../drivers/entity.ts";
import { bestLanguage, systemLanguage } from "../../services/about/language.ts";
import type { ReceivedNotification } from "../../services/notification/consumer.ts";
import { senderName } from "../notifications.ts";
import type { NewEntry } from "./event-log.ts";
import type { Origin } from "./files.ts";
import { shorten } from "../../base/shorten.ts";

export const MAX_TEXT_LENGTH = 500;
/** For all of a notification's languages together, or all of an event's arguments. */
const MAX_PARTS_LENGTH = 1_000;
const MAX_PARTS = 16;

/** As many as fit, from the first. */
function fitted(parts: readonly (readonly [name: string, text: string])[]): Record<string, string> {
  const kept: [string, string][] = [];
  let length = 0;
  for (const [name, text] of parts.slice(0, MAX_PARTS)) {
    const part: [string, string] = [shorten(name), shorten(text, MAX_TEXT_LENGTH)];
    length += part.join("").length;
    if (length > MAX_PARTS_LENGTH) break;
    kept.push(part);
  }
  return Object.fromEntries(kept);
}

export function notificationEntry(origin: Origin, notification: ReceivedNotification) {
  const { appId, id, sender, type, texts, receivedAt } = notification;
  const first = bestLanguage([systemLanguage()], Object.keys(texts));
  const inOrder = Object.entries(texts).sort(([a], [b]) => +(b === first) - +(a === first));
  return {
    ...origin,
    kind: "notification",
    // A device that has restarted may use an id again, but it then has another bus name.
    key: shorten(`${id} ${sender} ${appId}`),
    time: receivedAt,
    source: shorten(senderName(notification)),
    type,
    texts: fitted(inOrder),
  } satisfies NewEntry;
}

export function eventEntry(
  origin: Origin,
  source: string,
  { key, group, label }: Pick<Entity, "key" | "group" | "label">,
  { time, count, args }: Occurrence,
): NewEntry {
  return {
    ...origin,
    kind: "event",
    key: shorten(key),
    time,
    source: shorten(source),
    text: shorten(group ? `${group}: ${label}` : label),
    count,
    args: fitted(Object.entries(args).map(([name, value]) => [name, JSON.stringify(value)])),
  };
}
