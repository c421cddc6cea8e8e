import { Launcher, type LaunchOptions } from "../app/launcher.ts";
import { listenForCommands } from "./socket/listen.ts";

export interface RunningApp {
  readonly launcher: Launcher;
  close(): Promise<void>;
}

/** What the desktop app and `serve` both run: the launcher, and the ways in to it. */
export async function startApp(options: LaunchOptions): Promise<RunningApp> {
  const launcher = await Launcher.start(options);
  const commands = await listenForCommands(launcher, options.dataDir);
  return {
    launcher,
    async close() {
      await commands.close();
      await launcher.close();
    },
  };
}
