import type { DeviceState, DeviceSummary, EntityValues } from "../../api/types.ts";

/** All that the bridge knows of a device that the person has exposed. */
export interface ExposedDevice {
  readonly summary: DeviceSummary;
  /** Without the buttons and locks that were not chosen. */
  readonly state: DeviceState;
  /** The name of its room. */
  readonly room?: string;
}

/** Turns a command's payload into what is set. It throws a `JoyneryError` for one that it cannot take. */
export type CommandReader = (payload: string) => EntityValues;

/** What a device has on the broker. */
export interface DeviceMessages {
  /** Payloads by topic. Only those that differ from the last are sent, and a topic that has gone is cleared. */
  readonly retained: ReadonlyMap<string, string>;
  /** By topic. Each lies under the device's own topic, and ends in `/set`. */
  readonly commands: ReadonlyMap<string, CommandReader>;
}
