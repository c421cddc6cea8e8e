import { AppHost, type HostOptions } from "../app/app-host.ts";
import { inProcess } from "./in-process.ts";
import type { Transport, TransportEvents } from "./protocol.ts";

/** A controller for one command or program. It stops when that client closes. */
export async function startOwnController(options: HostOptions, events: TransportEvents): Promise<Transport> {
  const host = await AppHost.start(options);
  const transport = await inProcess(host)(events);
  return {
    send: transport.send,
    async close() {
      await transport.close();
      await host.close();
    },
  };
}
