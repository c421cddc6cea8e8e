import type { Unsubscribe } from "../base/emitter.ts";
import { JoyneryError } from "../base/errors.ts";
import type { Warn } from "../base/log.ts";
import type { Bus } from "../bus/bus.ts";
import { isLoopbackOnly } from "../net/adapter-watcher.ts";
import type { SecurityOptions } from "../security/options.ts";
import type { DeviceIdentity } from "../services/about/announce.ts";
import type { FieldValue } from "../services/about/field-store.ts";
import { defaultIds, type DeviceIds } from "../services/about/ids.ts";
import type { Appliance } from "../services/appliance/device-part.ts";
import { FACTORY_PASSCODE } from "../services/config/interface.ts";
import type { Unit } from "../services/control-panel/panel.ts";
import type { NotificationContent } from "../services/notification/notification.ts";
import type { SendOptions } from "../services/notification/producer.ts";
import type { Radio } from "../services/onboarding/radio.ts";
import type { Value, Variant } from "../wire/values.ts";
import { openDeviceFolder } from "./device-folder.ts";
import type { DeviceStorage } from "./device-memory.ts";
import { updateOwnSettings } from "./own-settings.ts";
import { panelDevice } from "./specs.ts";
import { HostedDevice, type DeviceSpec } from "./hosted-device.ts";
import { checkApplianceAccess, withAppliance } from "./with-appliance.ts";

export interface DeviceDefinition extends DeviceIdentity {
  /** The device's control panels. */
  readonly units?: readonly Unit[];
  /** Makes it a standard appliance, of one part or several. It then needs a passcode, or `security.mechanisms`. */
  readonly appliance?: Appliance | readonly Appliance[];
  /** What Config offers besides the name and the language, with the factory values. */
  readonly settings?: Readonly<Record<string, FieldValue>>;
  /** The passcode for secured widgets and Config. The default is `000000`. */
  readonly passcode?: string;
  /** The folder for its settings, passcode, keys, Wi-Fi network and ids. Without it they are held only in memory. */
  readonly dataDir?: string;
  /** Starts from the factory state, even if the data folder is damaged. It keeps the ids if it can read them. */
  readonly factoryReset?: boolean;
  /** Lets a controller put the device on Wi-Fi, through this radio. */
  readonly onboarding?: Radio;
  /** As for `connect`. A passcode that Config has set comes before `security.passcode`, except in a logon. */
  readonly security?: SecurityOptions;
  /** The address of a router to use instead of its own, as for `connect`. */
  readonly router?: string;
  /** Hears of problems that the device carries on from. Node's own warnings unless given. */
  readonly warn?: Warn;
  /** Exports the device's own objects. It is called again with a new bus after each restart. */
  serve?(bus: Bus): void;
  /** Network interfaces; `lo` keeps all traffic on this computer. All unless given. */
  readonly interfaces?: readonly string[];
}

export interface RunningDevice {
  /** What Config holds, in the default language unless one is given. */
  settings(language?: string): Map<string, Variant>;
  /** Stores and announces all of the values, or none. A plain value gets the type that its setting has. */
  updateSettings(values: Readonly<Record<string, Value>>, language?: string): Promise<void>;
  onSettingsChanged(listener: () => void): Unsubscribe;
  /** Clears the settings, the passcode, the keys and the Wi-Fi network. The ids stay. */
  factoryReset(): Promise<void>;
  /** Follows each factory reset, whether a controller or the program asked for it. */
  onFactoryReset(listener: () => void): Unsubscribe;
  /** Returns the notification's id. */
  notify(content: NotificationContent, options?: SendOptions): number;
  withdraw(id: number): void;
  close(): Promise<void>;
}

/** Puts a device with About, Config and notifications on the network. */
export async function startDevice(definition: DeviceDefinition): Promise<RunningDevice> {
  const {
    dataDir,
    factoryReset,
    interfaces,
    router,
    warn = (text) => process.emitWarning(text),
  } = definition;
  checkPasscode(definition);
  if (definition.appliance) checkApplianceAccess(definition);
  const folder = dataDir === undefined ? undefined : await openDeviceFolder(dataDir, { factoryReset, warn });
  let device: HostedDevice;
  try {
    const hosting = { interfaces, router, storage: folder ?? forgetfulStorage(warn), onProblem: warn };
    device = await HostedDevice.start(specOf(definition, folder?.ids), hosting);
  } catch (error) {
    folder?.release();
    throw error;
  }
  if (folder && isOpenToAll(definition) && !device.memory.passcode) {
    warn(
      `${device.name} has the passcode ${FACTORY_PASSCODE}, which everyone knows. Give startDevice a passcode.`,
    );
  }
  return {
    settings: (language = "") => device.fields.settings(language),
    updateSettings: (values, language = "") =>
      device.memory.changeFields((fields) => updateOwnSettings(fields, values, language)),
    onSettingsChanged: (listener) => device.fields.changed.on(listener),
    factoryReset: () => device.factoryReset(),
    onFactoryReset: (listener) => device.wasReset.on(listener),
    notify: (content, options) => device.notifications.send(content, options),
    withdraw: (id) => device.notifications.withdraw(id),
    close: () => device.close().finally(() => folder?.release()),
  };
}

function checkPasscode({ passcode, security }: DeviceDefinition): void {
  if (passcode !== undefined && security?.passcode) {
    throw new JoyneryError("invalid-value", "Give either passcode or security.passcode, not both.");
  }
}

function isOpenToAll({ passcode, security, interfaces = [] }: DeviceDefinition): boolean {
  return passcode === undefined && !security?.passcode && !security?.identity && !isLoopbackOnly(interfaces);
}

/** It stores nothing, and says so once there is something that would be missed. */
function forgetfulStorage(warn: Warn): DeviceStorage {
  let hasWarned = false;
  return {
    async save({ passcode, wifi }) {
      if (hasWarned || !(passcode ?? wifi?.network)) return;
      hasWarned = true;
      warn(
        `The new ${passcode ? "passcode" : "Wi-Fi network"} lasts only until this program ends. Give startDevice a dataDir.`,
      );
    },
  };
}

function specOf(definition: DeviceDefinition, storedIds: DeviceIds | undefined): DeviceSpec {
  const { name, units, about, settings, passcode, serve, security = {}, onboarding: radio } = definition;
  const ids = storedIds ?? defaultIds("Panel", name, about);
  const plain = panelDevice(name, units ?? []);
  // A controller has its own picture for each kind of appliance.
  const {
    appliance,
    languages = plain.fields.languages,
    icon = appliance ? undefined : plain.icon,
  } = definition;
  const all = { ...plain.fields.about, ...ids, DeviceName: { [languages[0]]: name }, ...about };
  const spec = {
    ...plain,
    units,
    icon,
    passcode,
    security,
    radio,
    extend: serve,
    fields: { languages, settings, about: all },
  };
  return appliance ? withAppliance(spec, [appliance].flat()) : spec;
}
