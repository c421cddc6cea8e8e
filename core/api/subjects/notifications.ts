import * as z from "zod";
import { AlertLimit } from "../../app/alert-limit.ts";
import { dataUrl } from "../../controller/icon.ts";
import {
  localize,
  type CurrentNotification,
  type LocalizedNotification,
  type NotificationRemoval,
} from "../../controller/notifications.ts";
import { systemLanguage } from "../../services/about/language.ts";
import {
  MAX_TTL_SECONDS,
  MIN_TTL_SECONDS,
  NOTIFICATION_TYPES,
} from "../../services/notification/interfaces.ts";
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
      readonly reason: NotificationRemoval["reason"];
    };

export const notifications = {
  /**
   * Appliances' alerts are among them.
   *
   * With `onlyOffered` it starts with those that a controller would hear if it started now: the newest of each type
   * from each sender that is still there. With `skipsRepeats`, one that the history has from an earlier run is not
   * told as added when its sender offers it again.
   */
  watch: subscription(
    { languages, onlyOffered: z.boolean().optional(), skipsRepeats: z.boolean().optional() },
    watchNotifications,
  ),

  /** Sends one to every consumer on the network, which can fetch it for as long as this controller runs. */
  send: operation(
    {
      text: text.trim().min(1),
      type: z.enum(NOTIFICATION_TYPES).default("info"),
      language: z.string().min(1).max(64).optional(),
      ttlSeconds: z.int().min(MIN_TTL_SECONDS).max(MAX_TTL_SECONDS).optional(),
    },
    async ({ language = systemLanguage(), ...notification }, { host }) => ({
      id: await host.notificationSender.send({ ...notification, language }),
    }),
  ),

  /** For its producer and all other consumers. An alert is only hidden, and its device is told nothing. */
  dismiss: operation({ key: text }, async (args, { controller }) => {
    if (!controller.history.alerts.dismiss(args.key)) await controller.notifications.dismiss(args.key);
  }),

  /** As a `data:` URL, if it has one at its sender's own address. */
  icon: operation({ key: text }, async (args, { controller }) =>
    dataUrl(await controller.notificationIcon(args.key)),
  ),
};

async function watchNotifications(
  {
    languages: preferred = [],
    onlyOffered,
    skipsRepeats,
  }: { languages?: string[]; onlyOffered?: boolean; skipsRepeats?: boolean },
  { host, controller, emit, signal }: Context<NotificationChange>,
): Promise<void> {
  const { notifications: consumer, entities } = controller;
  const { alerts } = controller.history;
  const listWith = (limit: AlertLimit) => (received: CurrentNotification) => ({
    notification: localize(received, preferred),
    deservesAlert: limit.admits(received.type),
  });
  // Those that were there already must not use up the alerts of new ones.
  const listCurrent = listWith(new AlertLimit(controller.clock));
  const listNew = listWith(new AlertLimit(controller.clock));

  const isOffered = onlyOffered ? await consumer.checkOffered() : () => true;
  const current = [...consumer.all.filter(isOffered), ...alerts.all].sort(
    (a, b) => a.receivedAt - b.receivedAt,
  );
  emit({ kind: "current", notifications: current.map(listCurrent) });
  const tellAdded = (received: CurrentNotification): void => {
    if (skipsRepeats && controller.history.isRepeat(received)) return;
    emit({ kind: "added", ...listNew(received) });
  };
  const tellRemoved = ({ notification, reason }: NotificationRemoval): void =>
    emit({ kind: "removed", notification: localize(notification, preferred), reason });
  const listening = listenUntil(
    signal,
    consumer.added.on(tellAdded),
    alerts.added.on(tellAdded),
    consumer.removed.on(tellRemoved),
    alerts.removed.on(tellRemoved),
  );
  const reading = entities.hold(
    (device) => entities.driversOf(device).some(({ hasAlerts }) => hasAlerts),
    signal,
  );
  await Promise.all([listening, reading, host.listenForNotifications()]);
}
