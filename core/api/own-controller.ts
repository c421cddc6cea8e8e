import { AppHost, type HostOptions } from "../app/app-host.ts";
import { LOOPBACK } from "../net/adapter-watcher.ts";
import { SILENT } from "../router/settings.ts";
import { inProcess } from "./in-process.ts";
import type { Transport, TransportEvents } from "./protocol.ts";

export interface OwnOptions extends HostOptions {
  /** For work on what is stored. It then hears no device, and needs no network. */
  isOffline?: boolean;
}

const OFFLINE: HostOptions = { settings: SILENT, interfaces: [LOOPBACK], searches: false };

/** A controller for one command or program. It stops when that client closes. */
export async function startOwnController(options: OwnOptions, events: TransportEvents): Promise<Transport> {
  const host = await AppHost.start(options.isOffline ? { ...options, ...OFFLINE } : options);
  const transport = await inProcess(host)(events);
  return {
    send: transport.send,
    async close() {
      await transport.close();
      await host.close();
    },
  };
}
