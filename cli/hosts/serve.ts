import { randomBytes } from "node:crypto";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { createClient } from "../../core/api/client.ts";
import { Connection } from "../../core/api/connection.ts";
import { inProcess } from "../../core/api/in-process.ts";
import { startApp } from "../../core/api/start-app.ts";
import { hasCode, JoyneryError } from "../../core/base/errors.ts";
import type { ServeEvent } from "../../core/web/views.ts";
import { warnAboutInterfaces } from "../interfaces.ts";
import { onInterrupt } from "../lifetime.ts";
import { settingsOf, wholeNumber } from "../options.ts";
import { note, report } from "../terminal.ts";
import { addWebFlags, remoteSettingsOf, type WebFlags } from "./web-flags.ts";

interface Flags extends WebFlags {
  port?: number;
  demo?: boolean;
}

export function addServe(program: Command): void {
  const serve = program
    .command("serve")
    .description("keep Joynery running, and show the app in browsers")
    .option("--port <port>", "the port; by default a free one, or 9960 with --host", wholeNumber(0, 65_535))
    .option("--demo", "add a simulated house, and keep its traffic on this computer");
  addWebFlags(serve).action(run);
}

async function run({ port, demo, ...flags }: Flags, command: Command): Promise<void> {
  const settings = settingsOf(command);
  const remote = remoteSettingsOf(flags);
  warnAboutInterfaces(settings);
  const stop = new AbortController();
  const stopListening = onInterrupt(() => stop.abort());
  // This file is built into dist/cli, beside the built pages.
  const pagesDir = fileURLToPath(new URL("../renderer", import.meta.url));
  const app = await startApp({ ...settings, demo, pagesDir });
  const api = createClient(new Connection(inProcess(app.launcher)), {});

  function show(event: ServeEvent): void {
    if (event.kind === "log") {
      note(event.message);
      return;
    }
    report(settings, { url: event.url }, [event.url]);
    note("Open that address in a browser. Press Ctrl-C to stop.");
  }

  try {
    const token = randomBytes(24).toString("base64url");
    await api.web.serve({ token, port, remote }, show, { signal: stop.signal });
  } catch (error) {
    const isPort = hasCode(error, "refused") && error.message.startsWith("Cannot listen");
    throw isPort ? new JoyneryError("refused", `${error.message} Choose another with --port.`) : error;
  } finally {
    stopListening();
    await app.close();
  }
}
