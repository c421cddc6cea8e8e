import { Launcher, type LaunchOptions } from "../app/launcher.ts";
import { JoyneryError } from "../base/errors.ts";
import type { Backend } from "../web/backend.ts";
import { WebServer } from "../web/web-server.ts";
import { ClientSession, MAX_UNREAD_BYTES } from "./server.ts";
import { listenForCommands } from "./socket/listen.ts";

export interface AppOptions extends LaunchOptions {
  /** The folder of the built pages. */
  readonly pagesDir: string;
}

export interface RunningApp {
  readonly launcher: Launcher;
  close(): Promise<void>;
}

/** What the desktop app and `serve` both run: the launcher, and the ways in to it. */
export async function startApp({ pagesDir, ...options }: AppOptions): Promise<RunningApp> {
  const { dataDir, interfaces } = options;
  const launcher = await Launcher.start(options);
  const warn = (message: string): void => launcher.warn(message);
  const web = await WebServer.start({ backend: backendFor(launcher, pagesDir), dataDir, interfaces, warn });
  launcher.web = web;
  const commands = await listenForCommands(launcher, dataDir);
  return {
    launcher,
    async close() {
      await web.close();
      await commands.close();
      await launcher.close();
    },
  };
}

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
