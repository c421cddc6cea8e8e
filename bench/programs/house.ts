// A large house of simulated devices, each with a router of its own: house COUNT
// A line of input is `CHANGES PAUSE_MS`. It dims that many lamps in turn, as by hand, and prints when each changed.
// The line `log` prints every change of a lamp since the last one, whoever made it.
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { getOrCreate } from "../../core/base/collections.ts";
import { HostedDevice } from "../../core/device/hosted-device.ts";
import { systemClock } from "../../core/net/clock.ts";
import type { DatagramHandlers, Network } from "../../core/net/network.ts";
import { systemNetwork } from "../../core/net/system-network.ts";
import { lightOf, toRaw } from "../../core/services/lamp/light.ts";
import { simulate } from "../../core/simulator/house.ts";
import { lamp } from "../../core/simulator/lamp.ts";

/** Of every ten devices. The other six are lamps. */
const OTHERS = ["speaker", "oven", "air-conditioner", "washer"] as const;
/** Below the level that a lamp starts with. */
const LEVELS = 70;

const own = new Set(systemNetwork.adapters().map(({ address }) => address));
const groups = new Map();
/**
 * The devices share one socket for each group, and do not hear each other. Otherwise the system would copy each of their
 * packets 200 times, and this process would stand still for a second at each search.
 */
const network: Network = {
  ...systemNetwork,
  async joinGroup(group, adapters, handlers) {
    const { members, opening } = getOrCreate(groups, `${group.address} ${group.port}`, () => {
      const members = new Set<DatagramHandlers>();
      const onDatagram = (bytes, from) => {
        if (!own.has(from.address)) for (const member of members) member.onDatagram(bytes, from);
      };
      return { members, opening: systemNetwork.joinGroup(group, adapters, { ...handlers, onDatagram }) };
    });
    members.add(handlers);
    return { ...(await opening), close: async () => void members.delete(handlers) };
  },
};
const options = { interfaces: ["eth0"], network };
const lamps = [];
const log = [];
const now = () => performance.timeOrigin + performance.now();
for (let number = 0; number < Number(process.argv[2]); number++) {
  const kind = OTHERS[number % 10];
  const name = `${kind ?? "lamp"} ${number + 1}`;
  if (kind) {
    await simulate(kind, name, options);
  } else {
    const spec = lamp(systemClock, name);
    await HostedDevice.start(spec, options);
    lamps.push({ name, bulb: spec.bulb, level: 0 });
    // A command has arrived when its fade begins.
    const transition = spec.bulb.transition.bind(spec.bulb);
    spec.bulb.transition = (to, fadeMs) => {
      log.push({ name, level: lightOf(to).brightness, at: now() });
      return transition(to, fadeMs);
    };
  }
}
console.log(`Ready with ${lamps.length} lamps`);

let turn = 0;
let round = 0;
for await (const line of createInterface(process.stdin)) {
  const [count, pauseMs] = line.split(" ").map(Number);
  const changes = line === "log" ? log.splice(0) : [];
  while (changes.length < count) {
    const each = lamps[turn++ % lamps.length];
    each.level = (each.level % LEVELS) + 1;
    changes.push({ name: each.name, level: each.level, at: now() });
    each.bulb.transition({ Brightness: toRaw("brightness", each.level) }, 0);
    // Uneven, so that changes do not fall in step with a timer.
    if (pauseMs > 0) await sleep(2 * pauseMs * Math.random());
  }
  console.log(`Round ${round++} ${JSON.stringify(changes)}`);
}
