// The processor time that a router takes for applications that attach and advertise a name, and then leave.
// The reference stops answering for many seconds at about 100 applications, while mostly idle, for an unknown cause.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { hasReference } from "../test/support/lan.ts";
import { JOYNERY } from "../test/support/processes.ts";
import { onLan, program, ratios, spread, STARTS } from "./rig.ts";
import { usageOf } from "./watching.ts";

const COUNTS = [100, 300, 1_000];
const SOCKET = "unix:abstract=alljoyn";
const CONFIG = `<busconfig><listen>${SOCKET}</listen><listen>tcp:iface=*,port=9955</listen></busconfig>`;
const DAEMON = "alljoyn-daemon";
/** For what a router still does after the last answer, such as repeating its announcements. */
const SETTLE_MS = 1_200;
const PATIENCE_MS = 60_000;
const clients = program("clients");

async function startRouter(host, folder: string, daemon?: string) {
  const file = join(folder, "router.conf");
  writeFileSync(file, CONFIG);
  const options = [`--config-file=${file}`, "--nofork"];
  const router = daemon
    ? host.startReference(daemon, ...options)
    : host.start([...JOYNERY, "router", ...options]);
  const sockets = () => readFileSync(`/proc/${router.child.pid}/net/unix`, "utf8");
  while (!sockets().includes("@alljoyn\n")) await sleep(50);
  return router;
}

/** In seconds. They are Infinity for a phase that does not finish in time. */
const measure = (count: number, daemon?: string) =>
  onLan(async (lan, sandbox) => {
    const host = await lan.addHost({ ipv6: false });
    const router = await startRouter(host, sandbox.folder(), daemon);
    const settledSeconds = async (): Promise<number> => {
      await sleep(SETTLE_MS);
      return usageOf(router).cpuSeconds;
    };
    const started = await settledSeconds();
    const running = host.start([...clients, String(count), SOCKET]);
    const secondsAt = (pattern: RegExp): Promise<number> =>
      running.printed(pattern, PATIENCE_MS).then(settledSeconds, () => Infinity);
    const attached = await secondsAt(/Attached/);
    if (attached === Infinity) return { attaching: Infinity, leaving: Infinity };
    running.child.stdin.write("\n");
    return { attaching: attached - started, leaving: (await secondsAt(/Left/)) - attached };
  });

const routers = [
  { name: "Joynery", daemon: undefined, starts: STARTS },
  // One turn of it takes about as long as all of ours.
  ...(hasReference(DAEMON) ? [{ name: "Reference", daemon: DAEMON, starts: 1 }] : []),
];
const inWords = (samples: number[], digits: number): string =>
  samples.every(Number.isFinite) ? spread(samples, digits) : "unfinished";
const rows = {};
for (const { name, daemon, starts } of routers) {
  const runs = COUNTS.map(() => []);
  for (let turn = 0; turn < starts; turn++) {
    let run;
    for (const [index, count] of COUNTS.entries()) {
      // A router that did not finish with fewer is not tried with more.
      if (run?.attaching !== Infinity) run = await measure(count, daemon);
      runs[index].push(run);
    }
  }
  for (const phase of ["attaching", "leaving"]) {
    const seconds = runs.map((ofCount) => ofCount.map((run) => run[phase]));
    rows[`${name}, ${phase}`] = {
      ...Object.fromEntries(
        COUNTS.map((count, index) => [`${count} clients, s`, inWords(seconds[index], 2)]),
      ),
      "Most against fewest": inWords(ratios(seconds.at(-1), seconds[0]), 1),
    };
  }
}
console.log("The router's processor time: the median, with the least and the most");
console.table(rows);
