// What people and applications do while the faults strike. Nothing here waits for anything else.
import { chime } from "../../audio/chime.ts";
import { summarize, type Capability } from "../../controller/device.ts";
import { sleep } from "../../net/clock.ts";
import { FACTORY_PASSCODE } from "../../services/config/interface.ts";
import { variant } from "../../wire/values.ts";
import type { Cast } from "./cast.ts";
import type { Stage } from "./stage.ts";

type Deed = [what: string, work: () => unknown];

export function useController(stage: Stage, { controllers }: Cast): void {
  const { dice, clock } = stage;
  const { name, program: controller } = dice.pick(controllers) ?? {};
  const row = controller && dice.pick(controller.devices.all);
  if (!row) return;
  const { id, capabilities, name: deviceName } = summarize(row);
  const linger = () => sleep(clock, dice.below(8_000));
  const unlocked = (work: () => unknown) => () => controller.unlock(id, FACTORY_PASSCODE).then(work);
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
  const byCapability: Partial<Record<Capability, Deed[]>> = {
    config: [
      dice.pick<Deed>([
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
        () => controller.clients.run("lamp", id, { kind: "change", to: { on: dice.percent(50) } }),
      ],
    ],
  };
  const [what, work] = dice.pick<Deed>([
    ["reads", () => controller.about.read(id)],
    ...capabilities.flatMap((capability) => byCapability[capability] ?? []),
  ]);
  void stage.attempt(`${name} ${what} ${deviceName}`, work);
}

export function useDevice(stage: Stage, { devices }: Cast): void {
  const { name, program: device } = stage.dice.pick(devices) ?? {};
  const rename = new Map([["DeviceName", variant("s", `${name}-${stage.token()}`)]]);
  if (device) {
    void stage.attempt(`${name} is renamed at its own panel`, () => device.fields.update("", rename));
  }
}

export function usePeer(stage: Stage, { peers }: Cast): void {
  const { dice, clock } = stage;
  const peer = dice.pick(peers);
  if (!peer) return;
  const others = peers.filter((each) => each !== peer);
  const join = (multipoint: boolean): Deed[] => {
    // Few hosts, so that groups grow.
    const host = dice.pick(multipoint ? others.slice(0, 2) : others);
    const impatience = new AbortController();
    if (dice.percent(10)) clock.after(dice.below(1_000), () => impatience.abort());
    const what = `joins ${host?.name}${multipoint ? "'s group" : ""}`;
    return host ? [[what, () => peer.join(host, multipoint, impatience.signal)]] : [];
  };
  const deeds = [...join(false), ...join(true), ...join(true)];
  const session = dice.pick([...peer.sessions]);
  if (session) {
    const other = dice.pick([...session.members]) ?? session.peer;
    const call: Deed = [
      `calls ${other} in ${session.id}`,
      () => peer.call(session, other, dice.pick([0, 0, 3_000, 12_000])),
    ];
    const say: Deed = [`signals in ${session.id}`, () => peer.say(session)];
    const part = dice.pick<Deed>([
      [`leaves ${session.id}`, () => session.leave()],
      [`removes ${other} from ${session.id}`, () => session.removeMember(other)],
    ]);
    deeds.push(call, call, say, say, part);
  }
  const deed = dice.pick(deeds);
  if (deed) void stage.attempt(`${peer.name} ${deed[0]}`, deed[1]);
}
