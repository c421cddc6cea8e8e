import type { Unsubscribe } from "../base/emitter.ts";
import type { Bus } from "../bus/bus.ts";
import type { DeviceIdentity } from "../services/about/announce.ts";
import type { FieldValue } from "../services/about/field-store.ts";
import type { Unit } from "../services/control-panel/panel.ts";
import type { NotificationContent } from "../services/notification/notification.ts";
import type { SendOptions } from "../services/notification/producer.ts";
import type { Variant } from "../wire/values.ts";
import { panelDevice } from "./specs.ts";
import { HostedDevice, type DeviceSpec } from "./hosted-device.ts";

export interface DeviceDefinition extends DeviceIdentity {
  /** The device's control panels. */
  readonly units?: readonly Unit[];
  /** What Config offers besides the name and the language, with the factory values. */
  readonly settings?: Readonly<Record<string, FieldValue>>;
  /** The passcode for secured widgets and Config. The default is `000000`. */
  readonly passcode?: string;
  /** Exports the device's own objects. It is called again with a new bus after each restart. */
  serve?(bus: Bus): void;
  /** Network interfaces; `lo` keeps all traffic on this computer. All unless given. */
  readonly interfaces?: readonly string[];
}

export interface RunningDevice {
  /** What Config holds, in the default language unless one is given. */
  settings(language?: string): Map<string, Variant>;
  onSettingsChanged(listener: () => void): Unsubscribe;
  /** Returns the notification's id. */
  notify(content: NotificationContent, options?: SendOptions): number;
  withdraw(id: number): void;
  close(): Promise<void>;
}

/** Puts a device with About, Config and notifications on the network. */
export async function startDevice(definition: DeviceDefinition): Promise<RunningDevice> {
  const device = await HostedDevice.start(specOf(definition), { interfaces: definition.interfaces });
  return {
    settings: (language = "") => device.fields.settings(language),
    onSettingsChanged: (listener) => device.fields.changed.on(listener),
    notify: (content, options) => device.notifications.send(content, options),
    withdraw: (id) => device.notifications.withdraw(id),
    close: () => device.close(),
  };
}

function specOf(definition: DeviceDefinition): DeviceSpec {
  const { name, units, about, settings, passcode, serve } = definition;
  const plain = panelDevice(name, units ?? []);
  const { languages = plain.fields.languages, icon = plain.icon } = definition;
  const all = { ...plain.fields.about, DeviceName: { [languages[0]]: name }, ...about };
  return { ...plain, units, icon, passcode, extend: serve, fields: { languages, settings, about: all } };
}
