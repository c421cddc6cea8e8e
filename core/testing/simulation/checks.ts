// What must hold once the network has been sound for a while.
import { isDeepStrictEqual } from "node:util";
import type { Session } from "../../bus/session.ts";
import { deviceName, identityOf } from "../../controller/device.ts";
import { plainIdOf } from "../../controller/devices/device-ids.ts";
import type { Participants } from "./participants.ts";
import type { Machine } from "./machine.ts";
import type { Peer } from "./peer.ts";
import type { Simulation } from "./simulation.ts";

const DELIVERY_MS = 1_000;

function requireSame(simulation: Simulation, what: string, actual: string[], truth: string[]): void {
  const seen = actual.toSorted();
  const expected = truth.toSorted();
  simulation.require(
    isDeepStrictEqual(seen, expected),
    `${what} [${seen.join(", ")}], not [${expected.join(", ")}]`,
  );
}

/** Each controller shows just the running devices as online, under their present names, and can read them. */
export async function checkLists(simulation: Simulation, participants: Participants): Promise<void> {
  const running = [...participants.devices.flatMap(({ program }) => program ?? []), ...participants.peers];
  const truth = running.map(({ name, bus }) => `${name} ${bus.uniqueName}`);
  for (const { name, program: controller } of participants.controllers) {
    simulation.require(controller, `${name} is not running`);
    if (!controller) continue;
    const devices = controller.devices.listed;
    const online = devices.filter((device) => device.online);
    const shown = online.map((device) => `${deviceName(device)} ${device.announcement.busName}`);
    requireSame(simulation, `${name} lists`, shown, truth);
    const identities = devices.map(({ announcement }) => identityOf(announcement));
    const doubles = devices.filter(
      (device, at) => identities.indexOf(identityOf(device.announcement)) !== at,
    );
    requireSame(simulation, `${name} has second entries for`, doubles.map(deviceName), []);
    const renumbered = devices.filter(({ id, announcement }) => id !== plainIdOf(announcement));
    requireSame(simulation, `${name} has a twin's id for`, renumbered.map(deviceName), []);
    const reads = online.map((device) =>
      simulation.mustSucceed(`${name} reads ${deviceName(device)}`, () => controller.about.read(device.id)),
    );
    await simulation.clock.runUntil(Promise.all(reads));
  }
}

/** Who the application thinks is in a multipoint session. */
const membersKey = ({ bus }: Peer, { members }: Session): string =>
  members.size > 0 ? [bus.uniqueName, ...members].sort().join() : "";

/** All who are in a session agree on who is, and each reaches the others by calls and by signals. */
export async function checkSessions(simulation: Simulation, { peers }: Participants): Promise<void> {
  const parts = peers.flatMap((peer) => [...peer.sessions].map((session) => ({ peer, session })));
  const checks = parts.map(async (part) => {
    const { peer, session } = part;
    const who = `${peer.name} in session ${session.id}`;
    // Members of one router who were cut off from the host carry on as a group of their own, with the same id.
    const members = membersKey(peer, session);
    const others = parts.filter(
      (each) =>
        each.session.id === session.id && each !== part && membersKey(each.peer, each.session) === members,
    );
    const names = others.map((each) => each.peer.bus.uniqueName);
    simulation.require(others.length > 0, `${who} is alone`);
    if (session.members.size > 0) requireSame(simulation, `${who} sees`, [...session.members], names);
    const token = peer.say(session);
    await Promise.all(
      names.map((name) => simulation.mustSucceed(`${who} calls ${name}`, () => peer.call(session, name))),
    );
    await new Promise<void>((resolve) => simulation.clock.after(DELIVERY_MS, resolve));
    for (const other of others) {
      simulation.require(
        other.peer.lastHeard(session, peer) === token,
        `${other.peer.name} did not hear ${who}`,
      );
    }
  });
  await simulation.clock.runUntil(Promise.all(checks));
}

/** With every session left or idle, routers hold no connection but the lasting kinds. */
export function checkConnections(simulation: Simulation, participants: Participants): void {
  // A thin application stays attached, and a device without mDNS is pinged through a session.
  const mostAt = new Map<Machine, number>([
    ...participants.thin.map((machine) => [machine, 1] as const),
    ...participants.devices.map(
      (machine) => [machine, machine.options.mdns === false ? participants.controllers.length : 0] as const,
    ),
  ]);
  const left = participants.machines.flatMap((machine) =>
    [...machine.connections].map(({ transport, local, remote }) => ({
      text: `${machine.name} ${transport} ${local.port} to ${remote.address}:${remote.port}`,
      addresses: [local.address, remote.address],
      machine,
    })),
  );
  const excused = [...mostAt].flatMap(([machine, most]) => {
    const own = left.filter(({ addresses }) => machine.program && addresses.includes(machine.address));
    const atEachEnd = [true, false].map((isNear) =>
      own.filter((each) => (each.machine === machine) === isNear),
    );
    return atEachEnd.flatMap((end) => end.slice(0, most));
  });
  const unexplained = left.filter((each) => !excused.includes(each)).map(({ text }) => text);
  requireSame(simulation, "The connections left are", unexplained, []);
}
