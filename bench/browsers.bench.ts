// `serve --host` with 200 devices and 10 paired browsers on the home screen: how soon a change on a device has reached
// the last of them, and the service's memory. The devices, the service and the browsers are on three hosts.
// A page in Chromium then joins the ten, and is timed until the change is in its DOM.
import { setTimeout as sleep } from "node:timers/promises";
import { openController } from "../core/api/open-controller.ts";
import { Browser } from "../test/support/browser.ts";
import { JOYNERY } from "../test/support/processes.ts";
import { openPage } from "./frames.ts";
import { openHomeScreen } from "./home-screen.ts";
import { onLan, program, quantile } from "./rig.ts";
import { delays, LATE_MS, now, PATIENCE_MS, until, type Sighting } from "./sightings.ts";
import { usageOf } from "./watching.ts";

const DEVICES = 200;
const ROOMS = 20;
const BROWSERS = 10;
const CHANGES = Number(process.env.BENCH_CHANGES ?? 1_000);
const IDLE_SECONDS = Number(process.env.BENCH_SECONDS ?? 60);
const PAUSE_MS = 50;
const AIMS = { ms: 100, megabytes: 150 };

async function openPhone(link: string, names: Map<string, string>) {
  const seen: Sighting[] = [];
  const statuses = new Map<string, string>();
  const screen = await openHomeScreen(await Browser.pair(link), ({ cards }) => {
    for (const { id, status, controls } of cards) {
      statuses.set(id, status);
      const brightness = controls.find(({ key }) => key === "brightness");
      if (brightness) seen.push({ name: names.get(id), level: brightness.value, at: now() });
    }
  });
  const readyCount = () => [...statuses.values()].filter((status) => status === "ready").length;
  return { ...screen, seen, readyCount };
}

/** The page's own script is text, as tsx would add helpers to a function. */
const WATCH_SLIDERS = `
  globalThis.seen = [];
  new MutationObserver((records) => {
    const at = performance.timeOrigin + performance.now();
    for (const { target } of records) seen.push({ name: target.closest("li").ariaLabel, level: +target.value, at });
  }).observe(document.body, { subtree: true, attributeFilter: ["aria-valuetext"] });`;

const { times, memory } = await onLan(async (lan, sandbox) => {
  const [host, devices] = [await lan.addHost({ ipv6: false }), await lan.addHost({ ipv6: false })];
  const house = devices.start([...program("house"), String(DEVICES)]);
  const [, lampCount] = await house.printed(/Ready with (\d+) lamps/, PATIENCE_MS);
  const service = host.start([...JOYNERY, "serve", "--host", "--interface", "eth0"]);
  await service.printed(/Ctrl-C/);
  const owner = await openController({ dataDir: sandbox.dataDir });
  sandbox.defer(() => owner.close());
  const invite = async () => (await owner.web.invite()).url;
  const names = new Map<string, string>();
  await until("the devices", async () => {
    for (const { id, name } of await owner.devices.list()) names.set(id, name);
    return names.size === DEVICES;
  });
  // The home screen draws only the first devices of a very large room.
  for (let count = 1; count <= ROOMS; count++) await owner.home.addRoom({ name: `Room ${count}` });
  const { rooms } = await owner.home.get();
  for (const [index, id] of [...names.keys()].entries()) {
    await owner.home.place({ id, room: rooms[index % ROOMS].id });
  }

  const memory = {};
  /** The last third of the time counts. */
  async function idle(title: string) {
    await sleep((IDLE_SECONDS * 2_000) / 3);
    const samples = [usageOf(service)];
    while (samples.length <= IDLE_SECONDS / 3) samples.push(await sleep(1_000).then(() => usageOf(service)));
    const megabytes = (mebibytes: number) => Math.round((mebibytes * 2 ** 20) / 1e6);
    memory[title] = {
      "Resident, MB": megabytes(Math.max(...samples.map(({ mb }) => mb))),
      "Peak so far, MB": megabytes(samples.at(-1).peakMb),
      "% of a core": +(
        (100 * (samples.at(-1).cpuSeconds - samples[0].cpuSeconds)) /
        (samples.length - 1)
      ).toFixed(1),
    };
  }
  let round = 0;
  async function change(count: number, pauseMs: number): Promise<Sighting[]> {
    house.child.stdin.write(`${count} ${pauseMs}\n`);
    const [, json] = await house.printed(
      new RegExp(`Round ${round++} (.*)\n`),
      PATIENCE_MS + 2 * count * pauseMs,
    );
    await sleep(LATE_MS);
    return JSON.parse(json);
  }

  await idle("Before any browser");
  const phones = [];
  while (phones.length < BROWSERS) phones.push(await openPhone(await invite(), names));
  await until("every card", () => phones.every((phone) => phone.readyCount() === DEVICES));
  await idle("With ten browsers");

  const seen = phones.map((phone) => phone.seen);
  const times = { "The last of ten browsers": delays(await change(CHANGES, PAUSE_MS), seen) };
  const burst = delays(await change(Number(lampCount), 0), seen);

  const page = await openPage(sandbox, await invite());
  const sliders = page.locator('input[aria-label^="Brightness of"]');
  await until("the page", async () => (await sliders.count()) === Number(lampCount));
  await page.evaluate(WATCH_SLIDERS);
  await sleep(LATE_MS);
  const changes = await change(CHANGES, PAUSE_MS);
  times["The ten, beside Chromium"] = delays(changes, seen);
  times["Chromium's DOM"] = delays(changes, [await page.evaluate<Sighting[]>("seen")]);
  times[`All ${lampCount} lamps at once (no aim)`] = burst;

  const failures = phones.flatMap((phone) => phone.failures);
  if (failures.length > 0) throw new Error(`A subscription failed: ${failures[0]}`);
  await page.context().browser().close();
  await Promise.all(phones.map(({ api }) => api.close()));
  await idle("After they have left");
  return { times, memory };
});

const rowOf = (samples: number[]) => ({
  Median: +quantile(samples, 0.5).toFixed(1),
  "99th percentile": +quantile(samples, 0.99).toFixed(1),
  Most: +quantile(samples, 1).toFixed(1),
  Changes: samples.length,
  Lost: samples.filter((ms) => ms === Infinity).length,
});
const rows = Object.entries(times).map(([title, samples]) => [title, rowOf(samples)] as const);
console.log(`From a change on one of ${DEVICES} devices, ms`);
console.table(Object.fromEntries(rows));
console.log(`The service after ${IDLE_SECONDS} idle seconds`);
console.table(memory);

const missed = [
  ...rows.filter(
    ([title, row]) => row.Lost > 0 || (row["99th percentile"] > AIMS.ms && !title.includes("no aim")),
  ),
  ...Object.entries(memory).filter(([, row]) => row["Resident, MB"] >= AIMS.megabytes),
].map(([title]) => title);
console.log(
  missed.length > 0 ? `Missed: ${missed.join("; ")}.` : `Within ${AIMS.ms} ms and ${AIMS.megabytes} MB.`,
);
process.exitCode = missed.length > 0 ? 1 : 0;
