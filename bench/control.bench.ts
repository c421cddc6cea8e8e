// The wall time of a command that changes one value, from its launch to its exit, against that of `node -e 0`.
// Each device is on a host of its own. Every run sets another value than the one before, and follows a run of
// `node -e 0`, so that both meet the same load. It fails if `control` beside `serve` misses its target.
import { hasReference, ON_BRIDGE, type Lan } from "../test/support/lan.ts";
import { JOYNERY, type Sandbox } from "../test/support/processes.ts";
import { onLan, quantile, spread, STARTS } from "./rig.ts";

const TARGET_RATIO = 2.5;
const RUNS = 6 * STARTS;
const FIND_SECONDS = "60";

const control = (key: string) => (device: string, value: number) => ["control", device, `${key}=${value}`];
const panelSet = (widget: string) => (device: string, value: number) => [
  "panel",
  "set",
  device,
  widget,
  `${value}`,
];
const simulated = (kind: string) => (host) => host.start([...JOYNERY, "simulate", kind]);
const reference = (name: string) => (host) => host.startReference(name);

const DEVICES = {
  "simulated lamp": { start: simulated("lamp"), values: [40, 60], control: control("brightness") },
  "simulated oven": {
    start: simulated("oven"),
    values: [200, 220],
    control: control("temperature"),
    panelSet: panelSet("temperature"),
  },
  "reference lamp": {
    needs: "LampService",
    start: reference("LampService"),
    values: [40, 60],
    control: control("brightness"),
  },
  "reference oven": {
    needs: "ControlPanelSample",
    start: reference("ControlPanelSample"),
    values: [200, 225],
    control: control("heatProperty"),
    panelSet: panelSet("heatProperty"),
  },
};

async function measure(lan: Lan, sandbox: Sandbox, device) {
  async function run(command: string[], env = {}) {
    const began = performance.now();
    const { status, stdout, stderr } = await sandbox.run(command, { env: { ...ON_BRIDGE, ...env } });
    if (status !== 0) throw new Error(`${command.join(" ")} failed: ${stderr}`);
    return { ms: performance.now() - began, stdout };
  }

  await sandbox.start([...JOYNERY, "serve"], { env: ON_BRIDGE }).printed(/Ctrl-C/);
  device.start(await lan.addHost());
  const found = await run([...JOYNERY, "discover", "--count", "1", "--timeout", FIND_SECONDS, "--json"]);
  const name = JSON.parse(found.stdout)[0].about.DeviceName;

  async function series(wordsFor, env = {}) {
    const times = { command: [], node: [] };
    for (let turn = 0; turn < RUNS; turn++) {
      const value = device.values[turn % device.values.length];
      times.node.push((await run([process.execPath, "-e", "0"])).ms);
      times.command.push((await run([...JOYNERY, ...wordsFor(name, value)], env)).ms);
    }
    return { ...times, ratio: quantile(times.command, 0.5) / quantile(times.node, 0.5) };
  }

  // A command works alone when nothing runs on its data folder.
  const alone = { JOYNERY_DATA_DIR: sandbox.folder() };
  const results = { "control beside serve": await series(device.control) };
  if (device.panelSet) {
    results["panel set beside serve"] = await series(device.panelSet);
    results["panel set alone"] = await series(device.panelSet, alone);
  }
  return results;
}

const table = {};
const misses = [];
for (const [title, device] of Object.entries(DEVICES)) {
  if ("needs" in device && !hasReference(device.needs)) {
    console.log(`Skipped the ${title}: it needs ${device.needs}, in ALLJOYN_REFERENCE_BIN.`);
    continue;
  }
  const results = await onLan((lan, sandbox) => measure(lan, sandbox, device));
  for (const [how, { command, node, ratio }] of Object.entries(results)) {
    table[`${title}, ${how}`] = {
      Command: spread(command, 0),
      "node -e 0": spread(node, 0),
      Ratio: Number(ratio.toFixed(2)),
    };
  }
  if (results["control beside serve"].ratio > TARGET_RATIO) misses.push(title);
}
console.log(`Changing one value, in ms: the median of ${RUNS} runs, with the least and the most`);
console.table(table);
if (misses.length > 0) {
  console.error(`control took over ${TARGET_RATIO} times as long as node -e 0 on: ${misses.join(", ")}.`);
  process.exitCode = 1;
}
