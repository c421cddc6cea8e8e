import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { listenForCommands } from "../../core/api/socket/listen.ts";
import { Launcher } from "../../core/app/launcher.ts";
import { untilInterrupted } from "../lifetime.ts";
import { settingsOf, wholeNumber } from "../options.ts";
import { startServer } from "../server/server.ts";
import { note, report } from "../terminal.ts";
import { warnAboutInterfaces } from "../interfaces.ts";

export function addServe(program: Command): void {
  program
    .command("serve")
    .description("show the app in a browser on this computer")
    .option("--port <port>", "the port to listen on; by default a free one", wholeNumber(0, 65_535))
    .option("--demo", "add a simulated house, and keep all traffic on this computer")
    .action(async ({ port = 0, demo }: { port?: number; demo?: boolean }, command: Command) => {
      const settings = settingsOf(command);
      warnAboutInterfaces(settings);
      const interrupted = untilInterrupted();
      const launcher = await Launcher.start({ ...settings, demo });
      const commands = await listenForCommands(launcher, settings.dataDir);
      try {
        // This file is built into dist/cli, beside the built pages.
        const server = await startServer(
          launcher,
          fileURLToPath(new URL("../renderer", import.meta.url)),
          port,
        );
        report(settings, { url: server.url }, [server.url]);
        note("Open that address in a browser. Press Ctrl-C to stop.");
        await interrupted;
        await server.close();
      } finally {
        await commands.close();
        await launcher.close();
      }
    });
}
