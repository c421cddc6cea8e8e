import * as z from "zod";
import { AlertLimit } from "../../app/alert-limit.ts";
import { dataUrl } from "../../controller/icon.ts";
import { localize, type LocalizedNotification } from "../../controller/notifications.ts";
import { operation, subscription, type Context } from "../declare.ts";
import { listenUntil } from "../live.ts";
import { languages, text } from "../schemas.ts";

export interface ListedNotification {
  readonly notification: LocalizedNotification;
  /** It is urgent enough for the system to show it too, and few have come lately. */
  readonly deservesAlert: boolean;
}

export type NotificationChange =
  /** The first: all that are current, oldest first. */
  | { readonly kind: "current"; readonly notifications: readonly ListedNotification[] }
  | ({ readonly kind: "added" } & ListedNotification)
  | {
      readonly kind: "removed";
      readonly notification: LocalizedNotification;
      /** A notification is displaced when there are too many. */
      readonly reason: "dismissed" | "expired" | "displaced";
    };

export const notifications = {
  /**
   * With `onlyOffered` it starts with those that a controller would hear if it started now: the newest of each type
   * from each sender that is still there.
   */
  watch: subscription({ languages, onlyOffered: z.boolean().optional() }, watchNotifications),

  /** For its producer and all other consumers. */
  dismiss: operation({ key: text }, (args, { controller }) => controller.notifications.dismiss(args.key)),

  /** As a `data:` URL, if it has one at its sender's own address. */
  icon: operation({ key: text }, async (args, { controller }) =>
    dataUrl(await controller.notificationIcon(args.key)),
  ),
};

async function watchNotifications(
  { languages: preferred = [], onlyOffered }: { languages?: string[]; onlyOffered?: boolean },
  { host, controller, emit, signal }: Context<NotificationChange>,
): Promise<void> {
  const consumer = controller.notifications;
  const listWith = (limit: AlertLimit) => (received: (typeof consumer.all)[number]) => ({
    notification: localize(received, preferred),
    deservesAlert: limit.admits(received.type),
  });
  // Those that were there already must not use up the alerts of new ones.
  const listCurrent = listWith(new AlertLimit(controller.clock));
  const listNew = listWith(new AlertLimit(controller.clock));

  const isOffered = onlyOffered ? await consumer.checkOffered() : () => true;
  emit({ kind: "current", notifications: consumer.all.filter(isOffered).map(listCurrent) });
  const listening = listenUntil(
    signal,
    consumer.added.on((received) => emit({ kind: "added", ...listNew(received) })),
    consumer.removed.on(({ notification, reason }) =>
      emit({ kind: "removed", notification: localize(notification, preferred), reason }),
    ),
  );
  await Promise.all([listening, host.listenForNotifications()]);
}
