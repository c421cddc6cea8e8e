import { spawnSync } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { namespace, type Air, type AirNetwork } from "./air.ts";
import { isInstalled, type Sandbox } from "./processes.ts";

/** The system's own, which is the one that sees Debian's Python packages. */
const PYTHON = "/usr/bin/python3";
const TEMPLATE = fileURLToPath(new URL("network-manager-mock.py", import.meta.url));

export const hasNetworkManagerMock = () =>
  isInstalled("nmcli") &&
  isInstalled("dbus-daemon") &&
  spawnSync(PYTHON, ["-c", "import dbusmock"]).status === 0;

/** A host of its own, whose link follows what `nmcli` asks of a mock NetworkManager on a private bus. */
export async function startComputer(sandbox: Sandbox, air: Air) {
  const { inside } = await namespace(sandbox);
  const station = air.addStation("wlan0", inside);
  const address = `unix:path=${join(sandbox.folder(), "bus")}`;
  const env = { DBUS_SYSTEM_BUS_ADDRESS: address, PYTHONDONTWRITEBYTECODE: "1" };
  const bus = sandbox.start([
    "dbus-daemon",
    "--session",
    "--nofork",
    "--print-address",
    `--address=${address}`,
  ]);
  await bus.printed(/guid=/);
  const mock = sandbox.start([PYTHON, "-m", "dbusmock", "--logfile=/dev/null", "--template", TEMPLATE], {
    env,
  });

  const events = new EventEmitter();
  const lines = createInterface(mock.child.stdout);
  lines.on("line", (line) => {
    const { event, ...details } = JSON.parse(line);
    events.emit(event, details);
  });
  sandbox.defer(() => events.removeAllListeners());
  const waiting: (() => void)[] = [];
  events.on("done", () => waiting.shift()?.());
  const command = (...words: unknown[]) =>
    new Promise<void>((resolve) => {
      waiting.push(resolve);
      mock.child.stdin.write(`${JSON.stringify(words)}\n`);
    });

  const computer = {
    env,
    profiles: [] as { name: string; ssid: string; autoconnect: boolean }[],
    /** The names of the networks that it has joined, in order. */
    history: [] as string[],
    /** Joining this network never ends. */
    stallsOn: undefined as string | undefined,
    get ssid() {
      return station.network?.ssid;
    },
    get address() {
      return station.address;
    },
    start: (program: string[], more = {}) =>
      sandbox.start([...inside, ...program], { env: { JOYNERY_INTERFACE: "", ...env, ...more } }),
    async nmcli(...args: string[]) {
      const { status, stderr } = await sandbox.run(["nmcli", ...args], { env });
      if (status !== 0) throw new Error(`nmcli failed: ${stderr}\n${mock.stderr}`);
    },
    /** Resolves when it next tries to join a network. */
    nextAttempt: () => once(events, "associate"),
    /** Resolves once all that NetworkManager has done so far shows here. */
    settled: () => command("scan", {}),
    permit: (isPermitted: boolean) => command("permit", isPermitted),
    stopService: () => mock.stop(),
    /** A network came or went. The computer loses one that went, and joins no other by itself. */
    async notice(network: AirNetwork) {
      if (!network.isUp && station.network === network) await command("lose", network.ssid);
      await command("show", air.visible);
    },
  };

  events.on("profiles", ({ profiles }) => (computer.profiles = profiles));
  /** The network for which it is the access point. */
  let offered: AirNetwork | undefined;
  events.on("leave", () => {
    station.moveTo(undefined);
    if (offered) air.setUp(offered, false);
    offered = undefined;
  });
  events.on("associate", ({ attempt, ssid, key, probes, offers }) => {
    if (ssid === computer.stallsOn) return;
    if (offers) offered = air.offer(ssid, key);
    const { result, network } = air.admit(ssid, key, probes);
    station.moveTo(network);
    if (network) computer.history.push(ssid);
    void command("finish", attempt, result);
  });
  await mock.printed(/"ready"/);
  air.changed.on((network) => void computer.notice(network));
  return computer;
}
