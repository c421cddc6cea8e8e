// The home screen's frames with 200 simulated lamps in 20 rooms, and how many cards one change redraws.
import { setTimeout as sleep } from "node:timers/promises";
import { openController } from "../core/index.ts";
import { ON_BRIDGE } from "../test/support/lan.ts";
import { JOYNERY } from "../test/support/processes.ts";
import { frames, openPage, repeat, scroll, typeAndErase } from "./frames.ts";
import { onLan, program } from "./rig.ts";

const ROOMS = 20;
const PER_ROOM = 10;
const WAIT = { timeout: 120_000 };
const SETTLE_MS = 3_000;
const lamps = program("lamps");

await onLan(async (lan, sandbox) => {
  for (let room = 0; room < ROOMS; room++) {
    const host = await lan.addHost({ ipv6: false });
    await host.start([...lamps, String(PER_ROOM), String(room * PER_ROOM)]).printed(/Ready/, WAIT.timeout);
  }
  const dataDir = sandbox.folder();
  const serve = sandbox.start([...JOYNERY, "serve", "--data-dir", dataDir], { env: ON_BRIDGE });
  const [url] = await serve.printed(/http\S+/);
  const api = await openController({ dataDir, interfaces: [ON_BRIDGE.JOYNERY_INTERFACE] });
  sandbox.defer(() => api.close());
  const ids: string[] = [];
  for (let number = 1; number <= ROOMS; number++) {
    const room = await api.home.addRoom({ name: `Room ${number}` });
    for (let count = 0; count < PER_ROOM; count++) {
      const { id } = await api.devices.find({ query: `Lamp ${ids.length + 1}`, timeoutMs: WAIT.timeout });
      await api.home.place({ id, room });
      ids.push(id);
    }
  }

  const page = await openPage(sandbox, url);
  await page
    .locator(".home-switch")
    .nth(ids.length - 1)
    .waitFor(WAIT);
  await sleep(SETTLE_MS);
  const dim = async (turn: number) => {
    await api.entities.set({ id: ids[turn % ids.length], values: { brightness: 1 + (turn % 70) } });
  };

  await page.evaluate(`{
    window.redrawn = new Set();
    const note = (records) => records.forEach(({ target }) => redrawn.add(target.parentElement.closest("li")));
    new MutationObserver(note).observe(document.querySelector("main"), { subtree: true, childList: true, attributes: true, characterData: true });
  }`);
  await dim(0);
  await sleep(500);
  console.log(`Cards that one change redraws: ${await page.evaluate("redrawn.size")}`);

  await page.mouse.move(700, 400);
  const rows = {
    "at rest": await frames(page, () => sleep(3_000)),
    scrolling: await frames(page, () => scroll(page, 200)),
    "a stream of changes": await frames(page, () => repeat(200, 20, dim)),
  };
  await page.getByRole("searchbox", { name: "Find a device or room" }).focus();
  rows["typing a search"] = await frames(page, () => repeat(2, 0, () => typeAndErase(page, "lamp 147")));
  console.log("The home screen's frames, in ms");
  console.table(rows);
});
