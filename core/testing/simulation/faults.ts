import type { Participants } from "./participants.ts";
import { ENDINGS } from "./machine.ts";
import type { Simulation } from "./simulation.ts";

const HOUR_MS = 3_600_000;

function setNetworkQuality(simulation: Simulation, lossPercent: number, mostDelayMs: number): void {
  const { network, random } = simulation;
  simulation.note(`The network loses ${lossPercent}%, and delays by up to ${mostDelayMs} ms`);
  network.delaysOf = () => {
    if (random.percent(lossPercent)) return [];
    const copies = random.percent(lossPercent / 4) ? 2 : 1;
    return Array.from({ length: copies }, () => 1 + random.below(mostDelayMs));
  };
  // What TCP loses, it sends again.
  network.streamLagMs = () => random.below(mostDelayMs) + (random.percent(lossPercent) ? 300 : 0);
}

export function injectFault(simulation: Simulation, { machines }: Participants): void {
  const { random, network, clock } = simulation;
  const target = random.pick(machines);
  const restart = (): void => {
    void target?.stop(random.pick(ENDINGS));
    clock.after(random.pick([1, 500, 5_000, 20_000]), () => void target?.start());
  };
  random.pick<() => void>([
    () => setNetworkQuality(simulation, random.pick([0, 5, 20, 50]), random.pick([1, 20, 300, 2_000])),
    () => {
      const share = random.pick([0, 10, 50]);
      const apart = machines.filter(() => random.percent(share));
      simulation.note(`Cut off: ${apart.map(({ name }) => name).join(", ") || "nobody"}`);
      network.partition(apart.flatMap(({ host }) => host ?? []));
    },
    restart,
    restart,
    () => void target?.stop(random.pick(ENDINGS)),
    () => void random.pick(machines.filter(({ host }) => !host))?.start(),
    () => target?.changeAddress(),
    () => target?.shiftWallClock(random.pick([-1, 1]) * random.pick([30_000, HOUR_MS, 10_000 * HOUR_MS])),
  ])();
}

/** Some devices stay off. */
export function clearFaults(simulation: Simulation, { controllers, hubs }: Participants): void {
  setNetworkQuality(simulation, 0, 1);
  simulation.network.partition([]);
  for (const machine of [...controllers, ...hubs]) void machine.start();
}
