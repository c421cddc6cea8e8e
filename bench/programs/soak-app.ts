// The app's host with a page that never rests: soak-app DATA_DIR WAV_FILE TRACKS SPEAKER...
// It plays to the speakers, uses every device in turn, and answers each line of input with a sample.
import { readdirSync } from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { getHeapCodeStatistics } from "node:v8";
import { AppHost } from "../../core/app/app-host.ts";
import type { DeviceSummary } from "../../core/app/contract.ts";
import { Page } from "../../core/app/page.ts";

const PAUSE_MS = 1_000;
const VISITS_PER_PAGE = 20;

const [dataDir, path, tracks, ...names] = process.argv.slice(2);
const host = await AppHost.start({ dataDir, wifi: undefined, isApp: true, recordsTraffic: true });
const { controller } = host;
const tally = { answered: 0, failed: 0, departures: 0 };

/** Events are serialized, as they are on their way to a window. */
const openPage = () => new Page(host, (event) => void JSON.stringify(event));
let page = openPage();

async function ask(name: string, args = {}) {
  const outcome = await page.handle(name, args);
  if (!outcome.ok && outcome.error.code === "bad-request") throw new Error(outcome.error.message);
  tally[outcome.ok ? "answered" : "failed"]++;
  return outcome.ok ? outcome.value : undefined;
}

async function visit({ id, capabilities }: DeviceSummary, view: number) {
  await ask("about", { id });
  await ask("icon", { id });
  if (capabilities.includes("config")) {
    await ask("unlock", { id, passcode: "000000" });
    await ask("readConfig", { id });
  }
  if (capabilities.includes("audio")) await ask("readVolume", { id });
  if (capabilities.includes("lamp")) await ask("watchRemote", { watch: view, type: "lamp", id });
  const [panel] = capabilities.includes("controls") ? ((await ask("listPanels", { id })) ?? []) : [];
  if (panel) await ask("openPanel", { view, id, path: panel.path });
  await ask("inspectObject", { id, path: "/About" });
  await sleep(3 * PAUSE_MS);
  await ask("closePanel", { view });
  await ask("unwatchRemote", { watch: view });
}

async function browse() {
  for (let turn = 0; ; turn++) {
    if (turn % VISITS_PER_PAGE === 0) {
      page.close();
      page = openPage();
      await ask("catchUp", { languages: ["en"] });
      await ask("watchTraffic", { afterId: host.recorder.after().at(-1)?.id ?? 0 });
    }
    const online = controller.devices.all.filter((device) => device.online);
    void visit(controller.describe(online[turn % online.length]), turn);
    await sleep(PAUSE_MS);
  }
}

function sample() {
  gc();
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
    ...{ ...tally, rows: controller.devices.listed.length, speakers },
    ...{ phase, position: `${track?.id} ${positionMs}`, cpuSeconds: (user + system) / 1e6 },
  };
}

controller.devices.changed.on(({ online }) => void (online || tally.departures++));
const ids = (await Promise.all(names.map((name) => controller.find(name, 60_000)))).map(({ id }) => id);
await ask("enqueue", { files: Array(Number(tracks)).fill({ path, title: "Noise" }) });
await ask("chooseSpeakers", { ids });
await ask("play");
void browse();
console.log("Playing");
for await (const number of createInterface(process.stdin)) {
  console.log(`Sample ${number} ${JSON.stringify(sample())}`);
}
