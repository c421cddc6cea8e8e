// Finding the reference's AboutService on 1, 30 and 200 hosts, and then keeping watch over the 200.
// The devices do not hear each other: reading each other's advertisements would keep them all busy on our processors.
// BENCH_CROSSTALK=1 lets them. AboutClient is timed from its launch, and also queries each device.
import { setTimeout as sleep } from "node:timers/promises";
import { hasReference, ip } from "../test/support/lan.ts";
import { onLan, ratios, spread, STARTS } from "./rig.ts";
import { listWithJoynery, listWithReference, packetsSent, usageOf } from "./watching.ts";

const RUNS = 2 * STARTS;
/** The devices advertise themselves for half a minute after they start. */
const SETTLE_MS = 30_000;
const REST_MS = 2_000;
const IDLE_SECONDS = 12 * STARTS;

async function compare(host, count: number) {
  const runs = { Joynery: [], Reference: [] };
  for (let run = 0; run < RUNS; run++) {
    for (const [name, list] of Object.entries({ Joynery: listWithJoynery, Reference: listWithReference })) {
      const before = packetsSent(host);
      const { running, ms, busMs } = await list(host, count);
      // Whatever it still sends counts too.
      await sleep(REST_MS);
      runs[name].push({ ms, busMs, packets: packetsSent(host) - before });
      await running.stop();
      await sleep(REST_MS / 2);
    }
  }
  const row = (key: string) => {
    const [ours, theirs] = Object.values(runs).map((each) => each.map((run) => run[key]));
    return { Joynery: spread(ours, 0), Reference: spread(theirs, 0), Ratio: spread(ratios(ours, theirs), 2) };
  };
  return {
    [`${count}: ms from the program's start`]: row("ms"),
    [`${count}: ms from the bus's start`]: row("busMs"),
    [`${count}: packets sent`]: row("packets"),
  };
}

async function keepWatch(host, devices) {
  const { running } = await listWithJoynery(host, devices.length);
  await sleep(SETTLE_MS);
  const [before, packets] = [usageOf(running), packetsSent(host)];
  await sleep(IDLE_SECONDS * 1000);
  const { cpuSeconds, mb } = usageOf(running);
  const idle = {
    "Idle, % of a core": ((100 * (cpuSeconds - before.cpuSeconds)) / IDLE_SECONDS).toFixed(2),
    "Idle, MB": mb.toFixed(0),
    "Idle, packets a second": ((packetsSent(host) - packets) / IDLE_SECONDS).toFixed(0),
    "Idle, false changes": running.stdout.match(/Offline/g)?.length ?? 0,
  };
  const secondsUntil = async (line: RegExp, cause: () => unknown) => {
    running.stdout = "";
    const began = performance.now();
    await Promise.all([running.printed(line), cause()]);
    return (performance.now() - began) / 1000;
  };
  const [off, on] = [[], []];
  for (const device of devices.slice(0, STARTS)) {
    // At another moment of the round of pings each time.
    await sleep(1_700 * (off.length + 1));
    off.push(await secondsUntil(/Offline/, () => device.running.stop()));
    on.push(await secondsUntil(/Online/, () => device.host.startReference("AboutService")));
  }
  return { ...idle, "Killed until offline, s": spread(off), "Started until online, s": spread(on, 2) };
}

if (hasReference("AboutService", "AboutClient")) {
  await onLan(async (lan) => {
    const host = await lan.addHost({ ipv6: false });
    const devices = [];
    const table = {};
    for (const count of [1, 30, 200]) {
      while (devices.length < count) {
        const host = await lan.addHost({ ipv6: false });
        if (!process.env.BENCH_CROSSTALK) ip(`link set ${host.port} type bridge_slave isolated on`);
        devices.push({ host, running: host.startReference("AboutService") });
      }
      await sleep(SETTLE_MS);
      Object.assign(table, await compare(host, count));
    }
    console.log(`Until all devices are listed, over ${RUNS} turns: the median, with the least and the most`);
    console.table(table);
    console.log(`Joynery, watching ${devices.length} devices`);
    console.table(await keepWatch(host, devices));
  });
} else {
  console.log("Skipped the discovery benchmark: it needs the About samples, in ALLJOYN_REFERENCE_BIN.");
}
