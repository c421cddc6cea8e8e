import type { Bus } from "../../bus/bus.ts";
import { serveAbout, serveIcon, type IconSource } from "./device.ts";
import { FieldStore, type FieldValue } from "./field-store.ts";
import { defaultIds, hostNameIds } from "./ids.ts";

export interface DeviceIdentity {
  readonly name: string;
  /** The first is the default. English unless given. */
  readonly languages?: readonly [string, ...string[]];
  /** About fields to add or replace, such as `Manufacturer`. */
  readonly about?: Readonly<Record<string, FieldValue>>;
  readonly icon?: IconSource;
}

/** The ids are good enough for a simulated device. A real one replaces them with `machineIds`. */
export function commonFields(model: string, name: string): Record<string, FieldValue> {
  return {
    ...hostNameIds(model, name),
    Manufacturer: "Joynery",
    ModelNumber: model,
    SoftwareVersion: "1.0.0",
    AJSoftwareVersion: "16.10.00",
  };
}

/** Serves About, and announces the objects that were exported as `announced`. `port` is the session port to join. */
export function announce(
  bus: Bus,
  port: number,
  { name, languages = ["en"], about, icon }: DeviceIdentity,
): void {
  const names = { DeviceName: name, AppName: name, Description: name };
  if (icon) serveIcon(bus, icon);
  serveAbout(
    bus,
    new FieldStore({
      languages,
      about: { ...commonFields("App", name), ...defaultIds("App", name, about), ...names, ...about },
    }),
    port,
  );
}
