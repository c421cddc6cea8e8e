// The app plays audio and uses devices that keep coming and going, while paired browsers come, go, stop reading and
// are revoked. Its memory, its handles and its subscriptions must stay flat. BENCH_MINUTES sets the length.
// Each sample follows a garbage collection, and BENCH_VERBOSE=1 prints it. A figure fails if it rises by more than
// its allowance, between the first quarter and the last or along its slope. No window or sound card takes part.
import { setTimeout as sleep } from "node:timers/promises";
import { openController } from "../core/api/open-controller.ts";
import { BRIDGE, hasReference, ip, type Lan } from "../test/support/lan.ts";
import { JOYNERY, type Sandbox } from "../test/support/processes.ts";
import { noise, writeWav } from "./audio/signals.ts";
import { onLan, program, quantile } from "./rig.ts";
import { SoakBrowsers } from "./soak-browsers.ts";

const MINUTES = Number(process.env.BENCH_MINUTES ?? 30);
const STEP_MS = 10_000;
/** Long enough for a device to be shown offline. */
const STEPS_AWAY = 3;
const TRACK_SECONDS = 20;
/** While the recording fills up, the compiler settles, and the browsers reach their full number. */
const WARM_UP_MINUTES = Math.max(MINUTES / 5, 2);
const STEADY_SPEAKER = "Steady";
const VISITING_SPEAKER = "Visiting";

/** How far each may rise after the warm-up. The counts vary with who is present. */
const GAUGES = {
  heap: { title: "Data after GC, MB", allowance: 1 },
  // V8 goes on optimizing functions as they grow hot, which ends when all of them are.
  code: { title: "Compiled code, MB", allowance: 3 },
  external: { title: "Buffers, MB", allowance: 2 },
  rss: { title: "Resident, MB", allowance: 15 },
  files: { title: "File descriptors", allowance: 4 },
  handles: { title: "Active handles", allowance: 4 },
  timers: { title: "Timers", allowance: 10 },
  sockets: { title: "Browsers' sockets", allowance: 2 },
  listeners: { title: "Listeners of subscriptions", allowance: 100 },
};

const SIMULATED = [["speaker", "--name", VISITING_SPEAKER], ["oven"], ["washer"], ["lamp"]];
const REFERENCE = ["AboutService", "ConfigService", "ControlPanelSample", "ThinControllee"];

/** A device on a host of its own, which leaves in another way each time. */
async function visitor(lan: Lan, start, departures: number) {
  const host = await lan.addHost();
  let running = start(host);
  const stop = async (signal: NodeJS.Signals) => {
    running.child.kill(signal);
    return async () => {
      await running.stop();
      running = start(host);
    };
  };
  const ways = [
    () => stop("SIGINT"),
    () => stop("SIGKILL"),
    async () => (host.cutOff(), () => ip(`link set ${host.port} master ${BRIDGE}`)),
  ];
  /** Resolves to a function that brings it back. */
  return { leave: () => ways[departures++ % ways.length]() };
}

async function soak(lan: Lan, sandbox: Sandbox) {
  const simulate = (args: string[]) => (host) => host.start([...JOYNERY, "simulate", ...args]);
  const references = REFERENCE.filter((name) => hasReference(name));
  const starts = [
    ...SIMULATED.map(simulate),
    ...references.map((name) => (host) => host.startReference(name)),
  ];
  console.log(`Reference devices: ${references.join(", ") || "none"}`);
  simulate(["speaker", "--name", STEADY_SPEAKER])(await lan.addHost());
  const visitors = [];
  for (const [index, start] of starts.entries()) visitors.push(await visitor(lan, start, index));

  const [node, script] = program("soak-app");
  const file = writeWav(sandbox.folder(), TRACK_SECONDS, noise());
  const tracks = String(Math.ceil((2 * MINUTES * 60) / TRACK_SECONDS));
  const args = [sandbox.dataDir, file, tracks, STEADY_SPEAKER, VISITING_SPEAKER];
  const app = (await lan.addHost()).start([node, "--expose-gc", script, ...args]);
  await app.printed(/Playing/, 120_000);

  const owner = await openController({ dataDir: sandbox.dataDir });
  const browsers = new SoakBrowsers(owner);
  sandbox.defer(() => Promise.all([browsers.close(), owner.close()]));

  const samples = [];
  const away = [];
  const began = performance.now();
  for (let step = 0; step * STEP_MS < MINUTES * 60_000; step++) {
    if (away.push(await visitors[step % visitors.length].leave()) > STEPS_AWAY) await away.shift()();
    await browsers.step();
    await sleep(began + (step + 1) * STEP_MS - performance.now());
    app.child.stdin.write(`${step}\n`);
    const [, json] = await app.printed(new RegExp(`Sample ${step} (.*)\n`));
    samples.push({ minute: (performance.now() - began) / 60_000, ...JSON.parse(json) });
    if (process.env.BENCH_VERBOSE) console.log(json);
  }
  return { samples, tally: browsers.tally, problems: [...browsers.problems] };
}

/** By least squares. */
function slope(xs: number[], ys: number[]): number {
  const mean = (values: number[]) => values.reduce((sum, each) => sum + each) / values.length;
  const [x, y] = [mean(xs), mean(ys)];
  return mean(xs.map((each, at) => (each - x) * (ys[at] - y))) / mean(xs.map((each) => (each - x) ** 2));
}

if (!(MINUTES >= 4)) throw new Error("BENCH_MINUTES must be at least 4.");
const { samples, tally, problems } = await onLan(soak);
const warm = samples.filter(({ minute }) => minute > WARM_UP_MINUTES);
const minutes = warm.map(({ minute }) => minute);
const quarter = Math.ceil(warm.length / 4);
const table = {};
for (const [key, { title, allowance }] of Object.entries(GAUGES)) {
  const values = warm.map((sample) => sample[key]);
  const [first, last] = [values.slice(0, quarter), values.slice(-quarter)].map((part) => quantile(part, 0.5));
  const perMinute = slope(minutes, values);
  const rise = Math.max(last - first, perMinute * (minutes.at(-1) - minutes[0]));
  if (rise > allowance) problems.push(`${title}: up by ${rise.toFixed(1)}, where ${allowance} is allowed.`);
  table[title] = {
    "First quarter": +first.toFixed(1),
    "Last quarter": +last.toFixed(1),
    "Slope per minute": +perMinute.toFixed(3),
    Most: +quantile(values, 1).toFixed(1),
  };
}

// A process that has stopped working is flat too.
const isWorking = (sample, before) =>
  sample.phase === "playing" && sample.position !== before.position && sample.answered > before.answered;
const stalls = samples.slice(1).filter((sample, at) => !isWorking(sample, samples[at]));
if (stalls.length > 0) problems.push(`No sound or no answers in ${stalls.length} of the samples.`);

const { answered, failed, failures, departures, rows, cpuSeconds } = samples.at(-1);
console.log(`The app over ${MINUTES} minutes, less the first ${WARM_UP_MINUTES}`);
console.table(table);
console.log(
  `${answered} requests answered and ${failed} failed; ${departures} departures seen; ${rows} rows`,
);
console.log(`Failed by code: ${JSON.stringify(failures)}`);
console.log(
  `${tally.came} browsers came, ${tally.stoppedReading} stopped reading and ${tally.revoked} were revoked while connected; those that stayed heard ${tally.cardChanges} changes`,
);
console.log(`${((100 * cpuSeconds) / (MINUTES * 60)).toFixed(1)}% of a core`);
console.log(problems.join("\n") || "Flat.");
process.exitCode = problems.length > 0 ? 1 : 0;
