import { AppHost, type HostOptions } from "../app/app-host.ts";
import { tryLockFolder, type FolderLock } from "../app/folder-lock.ts";
import { JoyneryError } from "../base/errors.ts";
import { SerialQueue } from "../base/serial-queue.ts";
import { LOOPBACK } from "../net/adapter-watcher.ts";
import { SILENT } from "../router/settings.ts";
import { inProcess } from "./in-process.ts";
import type { Transport, TransportEvents } from "./protocol.ts";
import { attach } from "./socket/attach.ts";

export interface OwnOptions extends HostOptions {
  /** For work on what is stored. It then hears no device, and needs no network. */
  isOffline?: boolean;
}

const OFFLINE: HostOptions = { settings: SILENT, interfaces: [LOOPBACK], searches: false };

/** A controller for one command or program. It stops when that client closes. */
export async function startOwnController(options: OwnOptions, events: TransportEvents): Promise<Transport> {
  const restarts = new SerialQueue();
  const start = () => AppHost.start({ ...options, ...(options.isOffline && OFFLINE), restart });
  let host = await start();
  let transport = await inProcess(host)(events);

  /** The earlier transport stays open, for the answers that it still owes. */
  function restart(whileStopped: () => Promise<void>): Promise<void> {
    return restarts.run(async () => {
      const lock = await keepAppAway(host.dataFolder.dataDir);
      try {
        await host.close();
        await whileStopped();
      } finally {
        lock?.release();
        host = await start();
        transport = await inProcess(host)(events);
      }
    });
  }

  return {
    send: (text) => transport.send(text),
    async close() {
      await restarts.drained;
      await transport.close();
      await host.close();
    },
  };
}

/** It would go on with what it has in memory, and write that over the files. */
async function keepAppAway(dataDir: string): Promise<FolderLock | undefined> {
  const lock = tryLockFolder(dataDir);
  if (lock) return lock;
  // A demo has nothing of the folder in memory. One that does not answer may have.
  const harmless = await attach(dataDir, (host) => host?.isDemo !== false, { received() {}, lost() {} });
  await harmless?.close();
  if (harmless) return undefined;
  const message = "Joynery is running on this data folder. Do not work alone beside it, or close it first.";
  throw new JoyneryError("refused", message);
}
