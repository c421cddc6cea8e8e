// The app, open to paired browsers, with a client that never rests: soak-app DATA_DIR WAV_FILE TRACKS SPEAKER...
// It plays to the speakers, uses every device in turn, and answers each line of input with a sample.
import { readdirSync, readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { getHeapCodeStatistics } from "node:v8";
import { createClient } from "../../core/api/client.ts";
import { Connection } from "../../core/api/connection.ts";
import { inProcess } from "../../core/api/in-process.ts";
import { startApp } from "../../core/api/start-app.ts";
import { Emitter } from "../../core/base/emitter.ts";
import { hasCode } from "../../core/base/errors.ts";
import type { DeviceSummary } from "../../core/controller/device.ts";

const PAUSE_MS = 1_000;
const VISIT_MS = 3 * PAUSE_MS;
const VISITS_PER_CLIENT = 20;
/** Longer than any device stays away. */
const FORGET_MS = 90_000;

const WEB_PORT = 9960;
const TCP_LISTEN = "0A";

// Every subscription listens to an emitter, so one that outlives its client shows in this count.
let listeners = 0;
const { on } = Emitter.prototype;
/** Listeners go with an emitter that is collected, such as that of a device that has left. */
const collected = new FinalizationRegistry<Set<unknown>>(({ size }) => (listeners -= size));
const listenersOf = new WeakMap<object, Set<unknown>>();
Emitter.prototype.on = function (listener) {
  if (!listenersOf.has(this)) {
    listenersOf.set(this, new Set());
    collected.register(this, listenersOf.get(this));
  }
  const own = listenersOf.get(this);
  const token = {};
  own.add(token);
  listeners++;
  const off = on.call(this, listener);
  return () => {
    if (own.delete(token)) listeners--;
    off();
  };
};

const [dataDir, path, tracks, ...names] = process.argv.slice(2);
const { launcher } = await startApp({
  dataDir,
  wifi: undefined,
  interfaces: ["eth0"],
  pagesDir: "dist/renderer",
});
await launcher.web.configure({ isOn: true, settings: { port: WEB_PORT } });
const { controller } = launcher.host;
const tally = { answered: 0, failed: 0, failures: {}, departures: 0 };
const ignoreEvent = () => {};

/** Devices come and go, so requests may fail. One that the API does not understand is a fault of this program. */
async function counted<T>(request: Promise<T>): Promise<T | undefined> {
  try {
    const value = await request;
    tally.answered++;
    return value;
  } catch (error) {
    if (hasCode(error, "bad-request")) throw error;
    tally.failed++;
    tally.failures[error.code] = (tally.failures[error.code] ?? 0) + 1;
    return undefined;
  }
}

/** It has the subscriptions that a window always has, and the traffic. */
function openClient() {
  const connection = new Connection(inProcess(launcher));
  const api = createClient(connection, { close: () => connection.close() });
  const subscriptions = [
    api.devices.watch({}, ignoreEvent),
    api.network.watch({}, ignoreEvent),
    api.player.watch({}, ignoreEvent),
    api.player.watchQueue({}, ignoreEvent),
    api.notifications.watch({ languages: ["en"] }, ignoreEvent),
    api.host.watchNotices({}, ignoreEvent),
    api.traffic.watch({}, ignoreEvent),
  ];
  for (const subscription of subscriptions) void counted(subscription);
  return api;
}
let api = openClient();

async function visit({ id, capabilities }: DeviceSummary) {
  await counted(api.devices.about({ id }));
  await counted(api.devices.icon({ id }));
  if (capabilities.includes("config")) {
    await counted(api.security.unlock({ id, passcode: "000000" }));
    await counted(api.config.read({ id }));
  }
  const [panel] = capabilities.includes("controls") ? ((await counted(api.panels.list({ id }))) ?? []) : [];
  await counted(api.inspector.object({ id, path: "/About" }));

  const leaving = new AbortController();
  const options = { signal: leaving.signal };
  void counted(api.entities.watch({ id }, ignoreEvent, options));
  if (capabilities.includes("audio")) void counted(api.volume.watch({ id }, ignoreEvent, options));
  if (capabilities.includes("lamp")) void counted(api.lamp.watch({ id }, ignoreEvent, options));
  if (panel) void counted(api.panels.watch({ id, path: panel.path }, ignoreEvent, options));
  await sleep(VISIT_MS);
  leaving.abort();
}

async function browse() {
  for (let turn = 1; ; turn++) {
    if (turn % VISITS_PER_CLIENT === 0) {
      await api.close();
      api = openClient();
    }
    // Some of the reference's samples return with new ids, and would fill the list up to its limit.
    const gone = controller.devices.listed.find(
      ({ online, lastSeen }) => !online && Date.now() - lastSeen > FORGET_MS,
    );
    if (gone) void counted(api.devices.forget({ id: gone.id }));
    const online = controller.devices.all.filter((device) => device.online);
    void visit(controller.describe(online[turn % online.length]));
    await sleep(PAUSE_MS);
  }
}

/** The connections to the web server that a process still holds, and so have an inode. */
function browserSockets(): number {
  const rows = ["tcp", "tcp6"].flatMap((table) =>
    readFileSync(`/proc/self/net/${table}`, "utf8").trim().split("\n").slice(1),
  );
  const isOpen = ([, local, , state, , , , , , inode]: string[]) =>
    parseInt(local.split(":")[1], 16) === WEB_PORT && state !== TCP_LISTEN && inode !== "0";
  return rows.map((row) => row.trim().split(/\s+/)).filter(isOpen).length;
}

async function sample() {
  gc();
  // The registry is told in a later turn.
  await sleep(0);
  gc();
  const { heapUsed, external, rss } = process.memoryUsage();
  const compiled = getHeapCodeStatistics();
  const code = compiled.code_and_metadata_size + compiled.bytecode_and_metadata_size;
  const resources = process.getActiveResourcesInfo();
  const timers = resources.filter((kind) => kind === "Timeout").length;
  const { phase, track, positionMs, speakers } = controller.player.state;
  const { user, system } = process.cpuUsage();
  return {
    ...{ heap: (heapUsed - code) / 1e6, code: code / 1e6, external: external / 1e6, rss: rss / 1e6 },
    ...{ files: readdirSync("/proc/self/fd").length, handles: resources.length - timers, timers },
    ...{ listeners, sockets: browserSockets() },
    ...{ ...tally, rows: controller.devices.listed.length, speakers },
    ...{ phase, position: `${track?.id} ${positionMs}`, cpuSeconds: (user + system) / 1e6 },
  };
}

controller.devices.changed.on(({ online }) => void (online || tally.departures++));
const ids = (await Promise.all(names.map((name) => controller.find(name, 60_000)))).map(({ id }) => id);
await api.player.add({ sources: Array(Number(tracks)).fill({ kind: "file", path }), place: "last" });
await api.player.chooseSpeakers({ ids });
await api.player.resume();
void browse();
console.log("Playing");
for await (const number of createInterface(process.stdin)) {
  console.log(`Sample ${number} ${JSON.stringify(await sample())}`);
}
