import { resolve } from "node:path";
import { isatty } from "node:tty";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { createClient, type AppApi } from "../../core/api/client.ts";
import { Connection, type ConnectionStatus } from "../../core/api/connection.ts";
import { SharedApp } from "../../core/api/shared-app.ts";
import { Emitter } from "../../core/base/emitter.ts";
import { ignoreFailure } from "../../core/base/log.ts";
import { createBridges } from "../../core/bridges/bridges.ts";
import { systemClock } from "../../core/net/clock.ts";
import { version } from "../../package.json";
import { warnAboutInterfaces } from "../interfaces.ts";
import { onInterrupt } from "../lifetime.ts";
import { settingsOf, wholeNumber } from "../options.ts";
import { note, report } from "../terminal.ts";
import { addBridgeFlags, bridgeFlagsOf, keepBridges, type BridgeFlags } from "./serve/bridge-flags.ts";
import { keepServing } from "./serve/keep-serving.ts";
import { ServiceLog } from "./serve/service-log.ts";
import { keepHeapSmall } from "./serve/small-heap.ts";
import { addWebFlags, remoteSettingsOf, type WebFlags } from "./web-flags.ts";

/** Devices that do not answer their goodbye cannot hold a stop up for longer. */
const STOP_SECONDS = 8;

const READY = "Open that address in a browser. Press Ctrl-C to stop.";
const READY_UNSEEN = "Ready. The owner's address is on standard output. SIGTERM or Ctrl-C stops Joynery.";

interface Flags extends WebFlags, BridgeFlags {
  port?: number;
  demo?: boolean;
}

export function addServe(program: Command): void {
  const serve = program
    .command("serve")
    .description("keep Joynery running, and show the app in browsers")
    .option("--port <port>", "the port; by default a free one, or 9960 with --host", wholeNumber(0, 65_535))
    .option("--demo", "add a simulated house, and keep its traffic on this computer");
  addBridgeFlags(addWebFlags(serve)).action(run);
}

async function run({ port, demo, ...flags }: Flags, command: Command): Promise<void> {
  const settings = settingsOf(command);
  const remote = remoteSettingsOf(flags);
  const bridges = await bridgeFlagsOf(flags);
  // Without --host or a bridge, it is of use only to someone who has read its address.
  const isService = remote !== undefined || bridges !== undefined;
  if (isService) keepHeapSmall();
  const stop = new AbortController();
  const stopListening = onInterrupt(() => stop.abort(), {
    outlastsOutput: isService,
    ignoresHangUp: isService && outlastHangUpIfDetached(),
  });
  note(`Joynery ${version} is starting on ${resolve(settings.dataDir)}.`);
  warnAboutInterfaces(settings);

  // This file is built into dist/cli, beside the built pages.
  const pagesDir = fileURLToPath(new URL("../renderer", import.meta.url));
  const app = new SharedApp({ ...settings, demo, pagesDir, createBridges, startsOnNetwork: isService });
  const statusChanged = new Emitter<ConnectionStatus>();
  const connection = new Connection(app.connect, { onStatus: (status) => statusChanged.emit(status) });
  const api = createClient(connection, {});
  const log = new ServiceLog(note, systemClock);
  app.roleChanged.on((role) => log.role(role));
  log.follow(api);
  // With --interface, the other one's choice would reach further than was asked for.
  if (isService && settings.interfaces.length === 0) answerFirstRunQuestion(api);

  const serving = keepServing(api, {
    port,
    remote,
    statusChanged,
    signal: stop.signal,
    onLog: (message) => log.web(message),
    onAddress(url) {
      report(settings, { url }, [url]);
      note(isService && !process.stdout.isTTY ? READY_UNSEEN : READY);
    },
  });
  try {
    await Promise.race([serving, app.failure, keepBridges(api, bridges)]);
    log.flush();
    note("Stopping.");
  } finally {
    stopListening();
    exitIfSlow();
    await Promise.all([connection.close(), app.close()]);
    // Its timer would keep a failed start from ending.
    log.flush();
  }
  note("Stopped.");
}

/** As under `nohup`, whose own way of ignoring the signal does not last into Node. */
function outlastHangUpIfDetached(): boolean {
  const isDetached = ![0, 1, 2].some((descriptor) => isatty(descriptor));
  if (isDetached) process.on("SIGHUP", () => {});
  return isDetached;
}

/** For a desktop app on the same data folder that is still asking it. */
function answerFirstRunQuestion(api: AppApi): void {
  const watching = api.launch.watch({}, (state) => {
    if (state.phase === "asking" && !state.error) void ignoreFailure(api.launch.choose({ mode: "network" }));
  });
  void ignoreFailure(watching);
}

/** Stored files are whole at every moment, so nothing is damaged by that. */
function exitIfSlow(): void {
  const exit = (): void => {
    note(`Not everything had ended after ${STOP_SECONDS} seconds. Stopping all the same.`);
    process.exit();
  };
  setTimeout(exit, STOP_SECONDS * 1000).unref();
}
