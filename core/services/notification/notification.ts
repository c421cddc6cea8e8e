// A notification as plain data, and as the arguments of its signal.
import { allOf } from "../../base/in-words.ts";
import type { SignalArgsOf } from "../../rpc/interface.ts";
import { variant, type Variant } from "../../wire/values.ts";
import { fieldText } from "../about/announcements.ts";
import {
  NOTIFICATION_TYPES,
  NOTIFICATION_VERSION,
  type NotificationType,
  type Notifier,
} from "./interfaces.ts";

const Attribute = { iconUrl: 0, audioUrls: 1, iconPath: 2, audioPath: 3, panelPath: 4, producer: 5 } as const;
const TEXT_ATTRIBUTES = ["iconUrl", "iconPath", "audioPath", "panelPath", "producer"] as const;

export interface NotificationContent {
  readonly type: NotificationType;
  /** By language tag. */
  readonly texts: Readonly<Record<string, string>>;
  readonly iconUrl?: string;
  /** By language tag. */
  readonly audioUrls?: Readonly<Record<string, string>>;
  /** Objects of the producer. No standard says what interfaces they have. */
  readonly iconPath?: string;
  readonly audioPath?: string;
  /** The object path of a panel or dialog that answers it. */
  readonly panelPath?: string;
  readonly custom?: Readonly<Record<string, string>>;
}

/** These agree with the producer's About data. */
export interface NotificationSource {
  /** Hexadecimal. With a notification's id, it tells that one from all others. */
  readonly appId: string;
  readonly appName: string;
  readonly deviceId: string;
  readonly deviceName: string;
}

export interface Notification extends NotificationContent, NotificationSource {
  readonly id: number;
  /** The bus name that takes dismissals. The first version of the service has none. */
  readonly producer?: string;
  /** Says what is left out, because the producer sent it in a form that cannot be read. */
  readonly damage?: string;
}

export const sourceOf = (about: ReadonlyMap<string, Variant>): NotificationSource => ({
  appId: fieldText(about, "AppId"),
  appName: fieldText(about, "AppName"),
  deviceId: fieldText(about, "DeviceId"),
  deviceName: fieldText(about, "DeviceName"),
});

type NotifyArgs = SignalArgsOf<typeof Notifier, "notify">;

export function encodeNotification(notification: Notification): NotifyArgs {
  const { id, type, deviceId, deviceName, appId, appName, audioUrls, custom = {}, texts } = notification;
  const attributes = new Map<number, Variant>();
  for (const name of TEXT_ATTRIBUTES) {
    const text = notification[name];
    if (text) attributes.set(Attribute[name], variant("s", text));
  }
  if (audioUrls) attributes.set(Attribute.audioUrls, variant("a(ss)", Object.entries(audioUrls)));
  return {
    version: NOTIFICATION_VERSION,
    messageId: id,
    messageType: NOTIFICATION_TYPES.indexOf(type),
    deviceId,
    deviceName,
    appId: Buffer.from(appId, "hex"),
    appName,
    attributes,
    customAttributes: new Map(Object.entries(custom)),
    texts: Object.entries(texts),
  };
}

/** Attributes are taken as the libraries type them, and also as the specification does. */
export function decodeNotification(args: NotifyArgs): Notification {
  const { messageId, messageType, deviceId, deviceName, appId, appName, attributes } = args;
  const textAttributes = TEXT_ATTRIBUTES.flatMap((name): [string, string][] => {
    const value = attributes.get(Attribute[name])?.value;
    return typeof value === "string" && value !== "" ? [[name, value]] : [];
  });
  const audio = attributes.get(Attribute.audioUrls);
  const audioUrls = audio?.as("a(ss)") ?? audio?.as("a{ss}");
  const damage = damageOf(args, audio !== undefined && !audioUrls);
  return {
    id: messageId,
    type: NOTIFICATION_TYPES[messageType] ?? "info",
    deviceId,
    deviceName,
    appId: Buffer.from(appId).toString("hex"),
    appName,
    texts: Object.fromEntries(args.texts),
    custom: Object.fromEntries(args.customAttributes),
    ...(audioUrls && { audioUrls: Object.fromEntries(audioUrls) }),
    ...Object.fromEntries(textAttributes),
    ...(damage && { damage }),
  };
}

function damageOf({ messageType, texts, attributes }: NotifyArgs, lacksAudio: boolean): string | undefined {
  const isNoText = (key: number): boolean =>
    attributes.has(key) && typeof attributes.get(key)?.value !== "string";
  const isDamaged = {
    type: messageType >= NOTIFICATION_TYPES.length,
    text: texts.length === 0,
    icon: isNoText(Attribute.iconUrl),
    sound: lacksAudio,
    controls: isNoText(Attribute.panelPath),
  };
  const parts = Object.entries(isDamaged).flatMap(([part, is]) => (is ? part : []));
  return parts.length > 0 ? `Its ${allOf(parts)} could not be read.` : undefined;
}
