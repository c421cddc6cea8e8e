import { AppHost, type HostOptions } from "../app/app-host.ts";
import { tryLockFolder, type FolderLock } from "../base/folder-lock.ts";
import { JoyneryError } from "../base/errors.ts";
import { SerialQueue } from "../base/serial-queue.ts";
import { LOOPBACK } from "../net/adapter-watcher.ts";
import { SILENT } from "../router/settings.ts";
import { createClient, type LaunchState } from "./client.ts";
import { Connection } from "./connection.ts";
import { inProcess } from "./in-process.ts";
import type { Connect, Transport, TransportEvents } from "./protocol.ts";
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
  if (await isAppAwayFromFiles(dataDir)) return undefined;
  const message = "Joynery is running on this data folder. Do not work alone beside it, or close it first.";
  throw new JoyneryError("refused", message);
}

/** True while it shows the demo, or asks what to show. One that is starting, or does not answer, may have read them. */
async function isAppAwayFromFiles(dataDir: string): Promise<boolean> {
  const connect: Connect = async (events) => {
    const attached = await attach(dataDir, () => true, events);
    if (!attached) throw new JoyneryError("disconnected", "Joynery does not answer.");
    return attached;
  };
  const connection = new Connection(connect, { reconnects: false });
  try {
    await connection.opened;
    const state = await new Promise<LaunchState>((resolve, reject) => {
      createClient(connection, {}).launch.watch({}, resolve).catch(reject);
    });
    return state.phase === "asking" || state.mode === "demo";
  } catch {
    return false;
  } finally {
    await connection.close();
  }
}
