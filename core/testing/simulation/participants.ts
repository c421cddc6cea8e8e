import { Controller } from "../../controller/controller.ts";
import { deviceName } from "../../controller/device.ts";
import type { Clock } from "../../net/clock.ts";
import { EMBEDDED_SETTINGS } from "../../router/settings.ts";
import { newDevice, oven, speaker, washer } from "../../simulator/devices.ts";
import { lamp } from "../../simulator/lamp.ts";
import { HostedDevice, type DeviceSpec } from "../../device/hosted-device.ts";
import { Machine, type Placement } from "./machine.ts";
import { startHub, startThin, type Peer, type PeerProgram } from "./peer.ts";
import type { Simulation } from "./simulation.ts";

const DEVICE_SPECS: Record<string, (clock: Clock, name: string) => DeviceSpec> = {
  oven: (_, name) => oven(name),
  washer: (_, name) => washer(name),
  speaker1: (_, name) => speaker(name),
  speaker2: (_, name) => speaker(name),
  lamp,
  plug: newDevice,
};

const UDP_ONLY = {
  ...EMBEDDED_SETTINGS,
  listen: EMBEDDED_SETTINGS.listen.filter(({ transport }) => transport === "udp"),
};

async function startController(
  simulation: Simulation,
  name: string,
  placement: Placement,
): Promise<Controller> {
  const controller = await Controller.start(placement);
  controller.devices.changed.on((device) =>
    simulation.note(
      `${name} shows ${device.id} ${deviceName(device)} ${device.announcement.busName} ${device.online ? "on" : "off"}line`,
    ),
  );
  await controller.notifications.start();
  return controller;
}

export type Focus = "devices" | "sessions";

/** Who takes part in a run. Chance decides which protocols each has. */
export class Participants {
  readonly controllers: Machine<Controller>[];
  readonly devices: Machine<HostedDevice>[];
  readonly hubs: Machine<PeerProgram>[];
  readonly thin: Machine<PeerProgram>[];

  /** The work of discovery grows with the square of the hosts, so a run has many devices or many applications. */
  constructor(simulation: Simulation, focus: Focus) {
    const { random } = simulation;
    const specs = Object.entries(DEVICE_SPECS);
    const share = <T>(all: T[], of: Focus): T[] =>
      of === focus ? all : all.splice(random.below(all.length), 1);
    const usual = () => ({ hasIpv6: random.percent(10) });
    this.controllers = ["laptop", "desktop"].map(
      (name) =>
        new Machine(simulation, name, (placement) => startController(simulation, name, placement), usual()),
    );
    this.devices = share(specs, "devices").map(([name, spec]) => {
      const start = (placement: Placement) => HostedDevice.start(spec(placement.clock, name), placement);
      return new Machine(
        simulation,
        name,
        start,
        random.pick([usual(), usual(), { mdns: false }, { settings: UDP_ONLY }]),
      );
    });
    this.hubs = share(["hub1", "hub2", "hub3"], "sessions").map(
      (name) =>
        new Machine(
          simulation,
          name,
          (placement) => startHub(simulation, [`${name}a`, `${name}b`], placement),
          usual(),
        ),
    );
    this.thin = share(["thin1", "thin2"], "sessions").map((name) => {
      const hub = (): string => random.pick(this.hubs)?.address ?? "";
      return new Machine(simulation, name, async (placement) => startThin(simulation, name, hub, placement));
    });
  }

  get machines(): Machine[] {
    return [...this.controllers, ...this.devices, ...this.hubs, ...this.thin];
  }

  /** The peers that are on the bus now. */
  get peers(): Peer[] {
    return [...this.hubs, ...this.thin].flatMap(({ program }) => program?.peers ?? []);
  }
}
