// The sidebar's frames, with 200 and with 2,000 simulated devices.
import { setTimeout as sleep } from "node:timers/promises";
import { ON_BRIDGE } from "../test/support/lan.ts";
import { JOYNERY } from "../test/support/processes.ts";
import { frames, openPage, repeat, scroll, scrollUntil, typeAndErase } from "./frames.ts";
import { onLan, program } from "./rig.ts";

const COUNTS = [200, 2_000];
const NEWCOMERS = 200;
const OFFLINE_MS = 15_000;
const SETTLE_MS = 10_000;
const WAIT = { timeout: 300_000, polling: 500 };
const crowd = program("crowd");

function measure(count: number) {
  return onLan(async (lan, sandbox) => {
    const addCrowd = async (first: number, size: number) => {
      const running = (await lan.addHost({ ipv6: false })).start([...crowd, String(size), String(first)]);
      await running.printed(/Ready/, WAIT.timeout);
      return running;
    };
    await addCrowd(0, count);
    const [url] = await sandbox.start([...JOYNERY, "serve"], { env: ON_BRIDGE }).printed(/http\S+/);
    const page = await openPage(sandbox, url);
    const listed = (size: number) =>
      page.waitForFunction(
        (n) => document.querySelector(".device-list li")?.ariaSetSize === n,
        String(size),
        WAIT,
      );
    await listed(count);
    await sleep(SETTLE_MS);

    const { mouse } = page;
    await mouse.move(140, 300);
    const rows = {
      "at rest": await frames(page, () => sleep(5_000)),
      scrolling: await frames(page, () => scroll(page, 100)),
      "scrolling a screen a step": await frames(page, () => scroll(page, 560)),
    };
    await page.getByRole("searchbox", { name: "Search devices" }).focus();
    rows["typing a search"] = await frames(page, () =>
      repeat(2, 0, () => typeAndErase(page, "kitchen sensor 14")),
    );
    await page.getByRole("button", { name: "Filter by interface" }).click();
    await page.getByLabel("Interface", { exact: true }).focus();
    rows["typing an interface"] = await frames(page, () => repeat(2, 0, () => typeAndErase(page, "*.About")));
    await mouse.move(140, 300);
    const scrollDuring = (change: Promise<unknown>) => frames(page, () => scrollUntil(page, change));
    const arriving = addCrowd(count, NEWCOMERS);
    rows[`scrolling while ${NEWCOMERS} arrive`] = await scrollDuring(
      arriving.then(() => listed(count + NEWCOMERS)),
    );
    await (await arriving).stop();
    rows[`scrolling while ${NEWCOMERS} go offline`] = await scrollDuring(sleep(OFFLINE_MS));
    return Object.entries(rows).map(([work, row]) => [`${count}: ${work}`, row]);
  });
}

const table = [];
for (const count of COUNTS) table.push(...(await measure(count)));
console.log("The device list's frames, in ms");
console.table(Object.fromEntries(table));
