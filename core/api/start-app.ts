import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { AppHost } from "../app/app-host.ts";
import type { BridgeStarters } from "../app/bridges/bridge.ts";
import { Launcher, type LaunchOptions } from "../app/launcher.ts";
import { JoyneryError } from "../base/errors.ts";
import type { Backend } from "../web/backend.ts";
import { WebServer } from "../web/web-server.ts";
import { createClient, type Api } from "./client.ts";
import { Connection } from "./connection.ts";
import { inProcess } from "./in-process.ts";
import { ClientSession, MAX_UNREAD_BYTES } from "./server.ts";
import { listenForCommands } from "./socket/listen.ts";

export interface AppOptions extends Omit<LaunchOptions, "connectBridges"> {
  /** Without it, no bridge runs. */
  readonly createBridges?: (api: Api) => BridgeStarters;
  /** The folder of the built pages. */
  readonly pagesDir: string;
}

export interface RunningApp {
  readonly launcher: Launcher;
  close(): Promise<void>;
}

/** The launcher, and the ways in to it. The desktop app and `serve` start it through a `SharedApp`. */
export async function startApp({ pagesDir, createBridges, ...options }: AppOptions): Promise<RunningApp> {
  const { dataDir, interfaces, isBesideAnother } = options;
  const connectBridges = createBridges && ((host: AppHost) => createBridges(clientOf(host)));
  const launcher = await Launcher.start({ ...options, connectBridges });
  const warn = (message: string): void => launcher.warn(message);
  // The commands, the paired browsers and their port belong to the one that holds the data folder.
  const scratchDir = isBesideAnother ? await mkdtemp(join(tmpdir(), "joynery-demo-")) : undefined;
  const backend = backendFor(launcher, pagesDir);
  const web = await WebServer.start({ backend, dataDir: scratchDir ?? dataDir, interfaces, warn });
  launcher.web = web;
  const commands = isBesideAnother ? undefined : await listenForCommands(launcher, dataDir);
  return {
    launcher,
    async close() {
      await web.close();
      await commands?.close();
      await launcher.close();
      if (scratchDir) await rm(scratchDir, { recursive: true, force: true });
    },
  };
}

const clientOf = (host: AppHost): Api => createClient(new Connection(inProcess(host)), {});

function backendFor(launcher: Launcher, pagesDir: string): Backend {
  return {
    pagesDir,
    maxUnreadBytes: MAX_UNREAD_BYTES,
    isRunning: () => launcher.state.phase === "running",
    openSession: (send, access) => new ClientSession(launcher, send, access),
    async storeUpload(content, bytes, place) {
      if (!launcher.host) throw new JoyneryError("cancelled", "Joynery has not started yet.");
      return launcher.host.uploads.store(content, bytes, place);
    },
  };
}
