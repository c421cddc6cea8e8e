// Calls and large signals between two routers, each on a host of its own, over TCP. The pairs take turns.
// Calls are timed from a cold start, and signals at the receiver, without the first and the last thousand.
// Encryption is under ECDHE_NULL, with the ciphers that Electron has.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { NAME } from "../test/interop/bb.ts";
import { hasReference, referenceProgram } from "../test/support/lan.ts";
import { onLan, program, ratios, spread, STARTS } from "./rig.ts";
import { CALL_SECONDS, REPORT_EVERY, SIGNAL_BYTES, SIGNALS } from "./traffic.ts";

const [peer, echo] = [program("peer"), program("tcp-echo")];
const reference = (name, flags) =>
  hasReference(name) && [referenceProgram(name), "-n", NAME, "-t", ...flags.split(" ")];
const SERVICE_ADDRESS = "10.77.0.2";

/** Each is a service and its client. */
const WORK = {
  "Calls a second": {
    Joynery: [
      [...peer, "service"],
      [...peer, "calls"],
    ],
    Reference: [reference("bbservice", "-sn"), reference("bbclient", `-d -rt ${CALL_SECONDS * 1000}`)],
    "Bare TCP": [
      [...echo, "service"],
      [...echo, "calls", SERVICE_ADDRESS],
    ],
  },
  "Encrypted calls a second": {
    Joynery: [
      [...peer, "service", "secure"],
      [...peer, "calls", "secure"],
    ],
    Reference: [
      reference("bbservice", "-sr"),
      reference("bbclient", `-d -ek ECDHE_NULL -rt ${CALL_SECONDS * 1000}`),
    ],
  },
  "64 KiB signals, MB a second": {
    Joynery: [
      [...peer, "service"],
      [...peer, "signals"],
    ],
    Reference: [reference("bbservice", `-i ${REPORT_EVERY}`), reference("bbsigLarge", `-d -c ${SIGNALS}`)],
    "Bare TCP": [
      [...echo, "service"],
      [...echo, "signals", SERVICE_ADDRESS],
    ],
  },
};

function measure(work: string, [serviceCommand, clientCommand]: string[][]): Promise<number> {
  return onLan(async (lan, sandbox) => {
    const home = sandbox.folder();
    const start = async (command: string[]) =>
      (await lan.addHost()).start(["env", `HOME=${home}`, ...command]);
    const service = await start(serviceCommand);
    if (serviceCommand.includes(echo[1])) await service.printed(/Listening/);
    // bbclient prints a line for each call. Nobody has to wake up for one that goes to a file.
    const log = join(home, "log");
    const client = await start(["sh", "-c", `exec "$@" > ${log}`, "-", ...clientCommand]);
    if (work.includes("signals")) {
      const at = (count) =>
        service.printed(new RegExp(`- ${count}\n`), 120_000).then(() => performance.now());
      // bbsig quits when it has sent the last, and its reset may take those that are still under way.
      const [from, to] = [REPORT_EVERY, SIGNALS - REPORT_EVERY];
      const [first, last] = await Promise.all([at(from), at(to)]);
      return ((to - from) * SIGNAL_BYTES) / (last - first) / 1000;
    }
    await client.exited;
    const text = readFileSync(log, "latin1");
    return parseInt(text.slice(text.lastIndexOf("DELTA:") + "DELTA:".length)) / CALL_SECONDS;
  });
}

const table = {};
for (const [work, pairs] of Object.entries(WORK)) {
  const present = Object.entries(pairs).filter(([, commands]) => commands.every(Boolean));
  const runs = Object.fromEntries(present.map(([name]) => [name, []]));
  for (let turn = 0; turn < STARTS; turn++) {
    for (const [name, commands] of present) runs[name].push(await measure(work, commands));
  }
  const columns = Object.entries(runs).flatMap(([name, results]) => [
    [name, spread(results, 0)],
    ...(name === "Joynery" ? [] : [[`Ratio to ${name}`, spread(ratios(runs.Joynery, results), 2)]]),
  ]);
  table[work] = Object.fromEntries(columns);
}
console.log(`Between two routers, over ${STARTS} turns: the median, with the least and the most`);
console.table(table);
if (!hasReference("bbclient", "bbsigLarge")) {
  console.log("Skipped the reference where its programs are missing.");
}
