// From hearing the reference oven's announcement to holding its whole panel in one language: a new session
// and every widget. Each controller runs on a host of its own while ovens are switched on one by one, and
// is timed by when its lines arrive here.
// A first load is mostly code that V8 has not yet optimized. A V8 code cache would save about a quarter of it.
import { setTimeout as sleep } from "node:timers/promises";
import { hasReference } from "../test/support/lan.ts";
import { canDelay, delayLink, onLan, program, ratios, spread, STARTS } from "./rig.ts";

const OVENS = 6;
/** For the reference controller to go through the oven's other languages. */
const SETTLE_MS = 300;
/** A good Wi-Fi link. */
const WIFI_DELAY_MS = 1;
const ours = program("load-panel");

const CONTROLLERS = {
  Joynery: { start: (host) => host.start(ours), from: /Announced/, to: /Loaded 6 widgets/ },
  Reference: {
    start: (host) => host.startReference("ControlPanelController"),
    from: /Got announceHandlerCallback/,
    to: /Finished loading widget/,
  },
};

function measure({ start, from, to }, delayMs: number): Promise<number[]> {
  return onLan(async (lan, sandbox) => {
    const host = await lan.addHost();
    if (delayMs > 0) await delayLink(host, sandbox, delayMs);
    const controller = start(host);
    await controller.printed(/Waiting/);
    const times = [];
    while (times.length < OVENS) {
      await sleep(SETTLE_MS);
      controller.stdout = controller.stderr = "";
      const moments = [from, to].map((line) => controller.printed(line).then(() => performance.now()));
      await lan.startReference("ControlPanelSample");
      const [began, ended] = await Promise.all(moments);
      times.push(ended - began);
    }
    return times;
  });
}

function row(runs: Record<string, number[][]>, pick: (times: number[]) => number[]) {
  const [joynery, reference] = [runs.Joynery, runs.Reference].map((each) => each.flatMap(pick));
  return {
    Joynery: spread(joynery),
    Reference: spread(reference),
    Ratio: spread(ratios(joynery, reference), 2),
  };
}

if (hasReference("ControlPanelSample", "ControlPanelController")) {
  const table = {};
  for (const delayMs of canDelay ? [0, WIFI_DELAY_MS] : [0]) {
    const runs = { Joynery: [], Reference: [] };
    for (let count = 0; count < STARTS; count++) {
      for (const [name, controller] of Object.entries(CONTROLLERS)) {
        runs[name].push(await measure(controller, delayMs));
      }
    }
    table[`${delayMs} ms each way, the first after starting`] = row(runs, (times) => times.slice(0, 1));
    table[`${delayMs} ms each way, each later one`] = row(runs, (times) => times.slice(1));
  }
  console.log("Loading the reference oven's panel, in ms: the median, with the least and the most");
  console.table(table);
  if (!canDelay) console.log("Skipped the delayed link: it needs vde-switch and vde-wirefilter.");
} else {
  console.log("Skipped the panel benchmark: it needs the reference oven, in ALLJOYN_REFERENCE_BIN.");
}
