// `serve --mqtt` with 200 devices: how soon a change on a device reaches a subscriber, and a command the device. The
// devices are on another host. Mosquitto has its default settings, and its bare round trip is the peer. As in Home
// Assistant, one client sends the commands and hears all topics. It fails if a 99th percentile misses the aim.
import { setTimeout as sleep } from "node:timers/promises";
import { ON_BRIDGE } from "../test/support/lan.ts";
import { hasMosquitto, startMosquitto } from "../test/support/mosquitto.ts";
import { JOYNERY } from "../test/support/processes.ts";
import { onLan, program, quantile } from "./rig.ts";
import { delays, now, PATIENCE_MS, until, type Sighting } from "./sightings.ts";
import { usageOf } from "./watching.ts";

const DEVICES = 200;
const CHANGES = Number(process.env.BENCH_CHANGES ?? 1_000);
const PAUSE_MS = 50;
const AIM_MS = 50;
const SETTLE_MS = 3_000;

/** Uneven, so that messages do not fall in step with a timer. */
async function inTurns(act: (turn: number) => Omit<Sighting, "at">): Promise<Sighting[]> {
  const acts = [];
  for (let turn = 0; turn < CHANGES; turn++) {
    const at = now();
    acts.push({ at, ...act(turn) });
    await sleep(2 * PAUSE_MS * Math.random());
  }
  await sleep(SETTLE_MS);
  return acts;
}

async function measure(lan, sandbox) {
  const broker = await startMosquitto(sandbox);
  const house = (await lan.addHost({ ipv6: false })).start([...program("house"), String(DEVICES)]);
  const [, lampCount] = await house.printed(/Ready with (\d+) lamps/, PATIENCE_MS);
  const { mqtt, retained } = await broker.client();
  mqtt.stream.setNoDelay(true);
  const service = sandbox.start([...JOYNERY, "serve", "--mqtt", broker.url], { env: ON_BRIDGE });
  const isOnline = ({ id }) => retained.get(`joynery/${id}/availability`) === "online";
  const listed = () => JSON.parse(retained.get("joynery/bridge/devices") ?? "[]");
  await until("the devices", () => listed().filter(isOnline).length === DEVICES);
  await sleep(SETTLE_MS);

  const lamps = listed().filter(({ name }) => name.startsWith("lamp"));
  const names = new Map(lamps.map(({ id, name }) => [`joynery/${id}/brightness`, name]));
  const seen: Sighting[] = [];
  mqtt.on("message", (topic, payload) => {
    const name = topic === "bare" ? topic : names.get(topic);
    if (name) seen.push({ name, level: Number(payload), at: now() });
  });
  let round = 0;
  async function ask(line: string): Promise<Sighting[]> {
    house.child.stdin.write(`${line}\n`);
    const [, json] = await house.printed(
      new RegExp(`Round ${round++} (.*)\n`),
      PATIENCE_MS + 2 * CHANGES * PAUSE_MS,
    );
    await sleep(SETTLE_MS);
    return JSON.parse(json);
  }

  const bare = await inTurns((turn) => {
    mqtt.publish("bare", String(turn));
    return { name: "bare", level: turn };
  });
  const changes = await ask(`${CHANGES} ${PAUSE_MS}`);
  const atOnce = await ask(`${lampCount} 0`);
  await ask("log");
  const commands = await inTurns((turn) => {
    const { id, name } = lamps[turn % lamps.length];
    // Above the levels that the house gives.
    const level = 81 + (Math.floor(turn / lamps.length) % 19);
    mqtt.publish(`joynery/${id}/brightness/set`, String(level));
    return { name, level };
  });
  return {
    aimed: {
      "A change reaches the subscriber": delays(changes, [seen]),
      "A command reaches the device": delays(commands, [await ask("log")]),
    },
    others: {
      [`${lampCount} lamps change at once`]: delays(atOnce, [seen]),
      "Mosquitto's bare round trip": delays(bare, [seen]),
    },
    summary: `The broker retains ${retained.size} topics. The service's peak memory was ${usageOf(service).peakMb.toFixed(0)} MiB.`,
  };
}

if (hasMosquitto) {
  const { aimed, others, summary } = await onLan(measure);
  const rowOf = (times: number[]) => {
    const at = (share: number) => Number(quantile(times, share).toFixed(1));
    return { Median: at(0.5), "99th percentile": at(0.99), Most: at(1) };
  };
  console.log(`${DEVICES} devices, ${CHANGES} changes and as many commands, in ms`);
  console.table(
    Object.fromEntries(
      Object.entries({ ...aimed, ...others }).map(([title, times]) => [title, rowOf(times)]),
    ),
  );
  console.log(summary);
  for (const [title, times] of Object.entries(aimed)) {
    if (quantile(times, 0.99) <= AIM_MS) continue;
    console.error(`Missed ${AIM_MS} ms at the 99th percentile: ${title}.`);
    process.exitCode = 1;
  }
} else {
  console.log("Skipped: it needs mosquitto.");
}
