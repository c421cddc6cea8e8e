// What people and applications do while the faults are injected. Nothing here waits for anything else.
import { chime } from "../../audio/chime.ts";
import { summarize, type Capability } from "../../controller/device.ts";
import { sleep } from "../../net/clock.ts";
import { FACTORY_PASSCODE } from "../../services/config/interface.ts";
import { variant } from "../../wire/values.ts";
import type { Participants } from "./participants.ts";
import type { Simulation } from "./simulation.ts";

type Action = [what: string, work: () => unknown];

export function useController(simulation: Simulation, { controllers }: Participants): void {
  const { random, clock } = simulation;
  const { name, program: controller } = random.pick(controllers) ?? {};
  const device = controller && random.pick(controller.devices.all);
  if (!device) return;
  const { id, capabilities, name: deviceName } = summarize(device);
  const linger = () => sleep(clock, random.below(8_000));
  const unlocked = (work: () => unknown) => () =>
    controller.authentication.unlock(id, FACTORY_PASSCODE).then(work);
  const rename = () =>
    controller.config.update(id, undefined, [{ key: "DeviceName", value: `${deviceName}+` }]);
  const watchLamp = (): Promise<void> => {
    const watching = new AbortController();
    void linger().then(() => watching.abort());
    return controller.clients.watch("lamp", id, () => {}, watching.signal);
  };
  const openPanel = () => {
    const path = controller.panels.list(id)[0]?.path ?? "";
    return controller.panels.use(id, { path }, (panel) => panel.loaded.then(linger));
  };
  const byCapability: Partial<Record<Capability, Action[]>> = {
    config: [
      random.pick<Action>([
        ["renames", unlocked(rename)],
        ["reads the settings of", () => controller.config.read(id)],
        ["restarts", unlocked(() => controller.config.restart(id))],
      ]),
    ],
    controls: [["opens the panel of", openPanel]],
    audio: [["plays to", () => controller.player.play([chime()], [id])]],
    lamp: [
      ["watches", watchLamp],
      [
        "switches",
        () => controller.clients.run("lamp", id, { kind: "change", to: { on: random.percent(50) } }),
      ],
    ],
  };
  const [what, work] = random.pick<Action>([
    ["reads", () => controller.about.read(id)],
    ...capabilities.flatMap((capability) => byCapability[capability] ?? []),
  ]);
  void simulation.attempt(`${name} ${what} ${deviceName}`, work);
}

export function useDevice(simulation: Simulation, { devices }: Participants): void {
  const { name, program: device } = simulation.random.pick(devices) ?? {};
  const rename = new Map([["DeviceName", variant("s", `${name}-${simulation.token()}`)]]);
  if (device) {
    void simulation.attempt(`${name} is renamed at its own panel`, () => device.fields.update("", rename));
  }
}

export function usePeer(simulation: Simulation, { peers }: Participants): void {
  const { random, clock } = simulation;
  const peer = random.pick(peers);
  if (!peer) return;
  const others = peers.filter((each) => each !== peer);
  const join = (multipoint: boolean): Action[] => {
    // Only a few peers host groups, so that the groups grow.
    const host = random.pick(multipoint ? others.slice(0, 2) : others);
    const cancelling = new AbortController();
    if (random.percent(10)) clock.after(random.below(1_000), () => cancelling.abort());
    const what = `joins ${host?.name}${multipoint ? "'s group" : ""}`;
    return host ? [[what, () => peer.join(host, multipoint, cancelling.signal)]] : [];
  };
  const actions = [...join(false), ...join(true), ...join(true)];
  const session = random.pick([...peer.sessions]);
  if (session) {
    const other = random.pick([...session.members]) ?? session.peer;
    const call: Action = [
      `calls ${other} in ${session.id}`,
      () => peer.call(session, other, random.pick([0, 0, 3_000, 12_000])),
    ];
    const say: Action = [`signals in ${session.id}`, () => peer.say(session)];
    const part = random.pick<Action>([
      [`leaves ${session.id}`, () => session.leave()],
      [`removes ${other} from ${session.id}`, () => session.removeMember(other)],
    ]);
    actions.push(call, call, say, say, part);
  }
  const action = random.pick(actions);
  if (action) void simulation.attempt(`${peer.name} ${action[0]}`, action[1]);
}
