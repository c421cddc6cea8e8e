import type { Unsubscribe } from "../base/emitter.ts";
import { deviceName, type Device } from "../controller/device.ts";
import type { AppHost } from "./app-host.ts";

/** What is worth a line in a log. */
export type HostEvent =
  /** All that are in use, loopback aside. */
  | { readonly kind: "adapters"; readonly adapters: readonly { name: string; address: string }[] }
  | { readonly kind: "device"; readonly id: string; readonly name: string; readonly online: boolean }
  | { readonly kind: "problem"; readonly tone: "warning" | "error"; readonly message: string };

/** It starts with the adapters, the devices that are online, and the problems that no window has shown yet. */
export function followHost(host: AppHost, emit: (event: HostEvent) => void): Unsubscribe[] {
  return [...followAdapters(host, emit), ...followDevices(host, emit), followProblems(host, emit)];
}

function followAdapters({ controller, network }: AppHost, emit: (event: HostEvent) => void): Unsubscribe[] {
  let last: string | undefined;
  function emitIfChanged(): void {
    const inUse = controller.router.adapters.filter(({ loopback }) => !loopback);
    const adapters = inUse.map(({ name, address }) => ({ name, address }));
    const text = JSON.stringify(adapters);
    if (text !== last) emit({ kind: "adapters", adapters });
    last = text;
  }
  emitIfChanged();
  return [controller.adaptersChanged.on(emitIfChanged), network.changed.on(emitIfChanged)];
}

function followDevices({ controller }: AppHost, emit: (event: HostEvent) => void): Unsubscribe[] {
  const { devices } = controller;
  const onlineIds = new Set<string>();
  function emitIfChanged(device: Device): void {
    const { id } = device;
    // A bare name is some program on the bus, and no device.
    const online = device.online && device.source.kind !== "bare" && devices.has(id);
    if (online === onlineIds.has(id)) return;
    if (online) onlineIds.add(id);
    else onlineIds.delete(id);
    emit({ kind: "device", id, name: deviceName(device), online });
  }
  devices.listed.forEach(emitIfChanged);
  return [devices.changed.on(emitIfChanged), devices.forgotten.on(emitIfChanged)];
}

function followProblems({ notices }: AppHost, emit: (event: HostEvent) => void): Unsubscribe {
  return notices.observe((notice) => {
    if (notice.kind !== "raised") return;
    const { tone, message } = notice;
    if (tone === "warning" || tone === "error") emit({ kind: "problem", tone, message });
  });
}
