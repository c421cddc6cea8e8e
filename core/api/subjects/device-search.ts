import { coversPatterns } from "../../base/wildcard.ts";
import { summarize, type Capability, type Device, type DeviceSummary } from "../../controller/device.ts";
import { interfacesOf } from "../../services/about/announcements.ts";
import { toJson, type Json } from "../../wire/json-values.ts";
import type { Context } from "../declare.ts";
import { listenUntil } from "../live.ts";

/** A device with what it announced. */
export interface FoundDevice {
  readonly id: string;
  readonly kind: DeviceSummary["kind"];
  readonly online: boolean;
  readonly name: string;
  readonly manufacturer: string;
  readonly model: string;
  readonly capabilities: readonly Capability[];
  readonly busName: string;
  /** A bare name announces none. */
  readonly port?: number;
  readonly about: Json;
  /** The interfaces of each object, by its path. */
  readonly objects: Readonly<Record<string, readonly string[]>>;
  /** The advertised names by which it was found. */
  readonly names?: readonly string[];
}

export type SearchEvent =
  /** The first, also after resuming. */
  | { readonly kind: "started" }
  /** A device has answered, has announced something else, or has gone after it answered. */
  | { readonly kind: "changed"; readonly device: FoundDevice };

/** @internal */
export async function searchDevices(
  { patterns = [], names }: { patterns?: string[]; names?: boolean },
  { host, controller, emit, signal }: Context<SearchEvent>,
): Promise<void> {
  const { devices } = controller;
  const toldOnline = new WeakSet<Device>();
  const isWanted = (device: Device): boolean =>
    (names === true || summarize(device).kind !== "bare") &&
    coversPatterns(interfacesOf(device.announcement), patterns);

  function tell(device: Device): void {
    const online = device.online && isWanted(device);
    if (!online && !toldOnline.has(device)) return;
    if (online) toldOnline.add(device);
    else toldOnline.delete(device);
    emit({ kind: "changed", device: describeFound(device, controller.describe(device), online) });
  }

  /** A device that was found earlier may have gone since its last check. */
  async function tellIfAlive(device: Device): Promise<void> {
    await controller.presence.checkNow(device);
    if (!toldOnline.has(device)) tell(device);
  }

  emit({ kind: "started" });
  const listening = listenUntil(signal, devices.changed.on(tell));
  const foundEarlier = devices.listed.filter((device) => device.online && isWanted(device));
  for (const device of foundEarlier) void tellIfAlive(device);
  // A controller that was started for this has only just searched.
  if (host.description.isApp) controller.searchAgain();
  await Promise.all([listening, names && controller.bareNames.searchAll()]);
}

function describeFound(device: Device, summary: DeviceSummary, online: boolean): FoundDevice {
  const { id, kind, name, manufacturer, model, capabilities } = summary;
  const { busName, port, fields, objects, names } = device.announcement;
  return {
    id,
    kind,
    online,
    name,
    manufacturer,
    model,
    capabilities: capabilities.filter((each) => each !== "entities"),
    busName,
    port: kind === "bare" ? undefined : port,
    about: toJson(fields),
    objects: Object.fromEntries(objects),
    names,
  };
}
