import { pbkdf2Sync } from "node:crypto";
import { existsSync } from "node:fs";
import { describe, expect, onTestFinished, vi } from "vitest";
import { systemClock } from "../core/net/clock.ts";
import { NetworkManagerRadio } from "../core/wifi/network-manager-radio.ts";
import { NetworkManagerWifi } from "../core/wifi/network-manager.ts";
import { runProgram } from "../core/wifi/run.ts";
import { systemWifi } from "../core/wifi/system-wifi.ts";
import { JOYNERY } from "./support/processes.ts";
import { hasWifiWorld, HOME, SETUP, test as base } from "./support/wifi-world.ts";

const NEVER = new AbortController().signal;
const AWKWARD = [
  { ssid: ` a "b" 'c' d:e\\f `, auth: "WPA2_CCMP", password: ` p:a\\s"s' wörd ` },
  { ssid: "--help", auth: "WPA_TKIP", password: "--show-secrets" },
  { ssid: "-a", auth: "WEP", password: "-a:\\c" },
  { ssid: "Café 東京", auth: "WPA2_CCMP", password: "パスワード123" },
] as const;

const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's needs from this pattern.
  commands: ({}, use) => use([]),
  wifi: ({ world, commands }, use) =>
    use(
      new NetworkManagerWifi((program, args, options) => {
        commands.push(args);
        return runProgram(program, args, { ...options, env: { ...options?.env, ...world.computer.env } });
      }),
    ),
});

describe.skipIf(!hasWifiWorld)("nmcli, with a mock NetworkManager", () => {
  test("is a device's radio, which offers a setup network and tells why it cannot join", async ({
    world,
    wifi,
    commands,
  }) => {
    const clock = { ...systemClock, after: (_, action) => systemClock.after(0, action) };
    const radio = new NetworkManagerRadio(wifi, clock, { setupPassword: "on the label" });
    expect(await radio.currentNetwork()).toBe(HOME.ssid);
    await radio.openSetupNetwork("AJ_Pi");
    const key = pbkdf2Sync("on the label", "AJ_Pi", 4096, 32, "sha1").toString("hex");
    expect([await radio.currentNetwork(), world.air.admit("AJ_Pi", key).result]).toEqual([
      undefined,
      "joined",
    ]);
    expect(await radio.scan()).toEqual([{ ssid: HOME.ssid, auth: "WPA2_AUTO" }]);
    const errors = [];
    for (const change of [
      { auth: "WPS", password: "12345670" },
      { password: "wrong horse" },
      { ssid: "Away" },
      {},
    ]) {
      errors.push((await radio.connect({ ...HOME, ...change }, NEVER)).error);
    }
    expect(errors).toEqual(["unsupported-protocol", "unauthorized", "unreachable", "none"]);
    expect([await radio.currentNetwork(), world.computer.profiles.length]).toEqual([HOME.ssid, 2]);
    expect(commands.flat().join(" ")).not.toMatch(/horse|label|[0-9a-f]{64}/);
    await world.computer.permit(false);
    await expect(radio.openSetupNetwork("AJ_Pi")).rejects.toThrow(
      /^The Wi-Fi adapter cannot be used.*Not authorized/,
    );
  });

  test("reaches a device only while on its network, and goes back", async ({ world, wifi }) => {
    const { computer } = world;
    const discover = (seconds) =>
      computer.start([...JOYNERY, "discover", "--count", "1", "--timeout", seconds]).exited;
    await world.addDevice();
    const before = await wifi.current();
    expect(before).toEqual({ ssid: "Home", profile: expect.stringMatching(/^[0-9a-f-]{36}$/) });
    expect(await discover("1")).toBe(1);

    await wifi.join(SETUP, NEVER);
    expect(await wifi.current()).toMatchObject({ ssid: SETUP.ssid });
    expect(computer.profiles[1]).toMatchObject({ ssid: SETUP.ssid, autoconnect: false });
    expect(await discover("20")).toBe(0);

    await wifi.restore(before);
    await wifi.restore(before);
    await wifi.removeTemporary([SETUP.ssid, HOME.ssid, "Never joined"]);
    await world.expectComputerAtHome();
    expect(computer.history).toEqual(["Home", "AJ_Plug", "Home"]);
  });

  test("keeps awkward names and passwords intact, and passwords out of arguments", async ({
    world,
    wifi,
    commands,
  }) => {
    for (const network of AWKWARD) {
      await world.addNetwork(network);
      await wifi.join(network, NEVER);
      expect(world.computer.ssid).toBe(network.ssid);
      expect(await wifi.current()).toMatchObject({ ssid: network.ssid });
      expect(commands.join()).not.toContain(network.password);
    }
    expect(commands.flat().filter((word) => /^[0-9a-f]{10,}$/i.test(word))).toEqual([]);
    const files = commands.filter((args) => args.includes("passwd-file")).map((args) => args.at(-1));
    expect(files.map(existsSync)).toEqual([false, false, false, false]);

    await world.addNetwork({ ...HOME, ssid: "Hidden", hidden: true });
    await world.addNetwork(HOME);
    await world.addNetwork(SETUP);
    const networks = await wifi.scan();
    expect(Object.fromEntries(networks.map(({ ssid, auth }) => [ssid, auth]))).toEqual({
      Home: "WPA2_AUTO",
      AJ_Plug: "OPEN",
      [AWKWARD[0].ssid]: "WPA2_AUTO",
      "--help": "WPA_AUTO",
      "-a": "WEP",
      "Café 東京": "WPA2_AUTO",
    });
    expect(networks).toHaveLength(6);
  });

  test("joins a hidden network, and leaves only a temporary one", async ({ world, wifi }) => {
    await wifi.restore(undefined);
    await world.expectComputerAtHome();
    await world.addNetwork({ ...SETUP, hidden: true });
    await wifi.join(SETUP, NEVER);
    await wifi.join(SETUP, NEVER);
    expect(world.computer.ssid).toBe(SETUP.ssid);
    expect(world.computer.profiles).toHaveLength(2);
    await wifi.restore(undefined);
    expect(await wifi.current()).toBeUndefined();
  });

  test("says why it could not join, and still goes back", async ({ world, wifi }) => {
    const before = await wifi.current();
    await expect(wifi.join(SETUP, NEVER)).rejects.toMatchObject({
      code: "unreachable",
      message: expect.stringContaining('cannot find the network "AJ_Plug"'),
    });
    await expect(wifi.join({ ...HOME, password: "wrong horse" }, NEVER)).rejects.toMatchObject({
      code: "refused",
    });

    world.computer.stallsOn = "Slow";
    const cancel = new AbortController();
    void world.computer.nextAttempt().then(() => cancel.abort());
    await expect(wifi.join({ ...SETUP, ssid: "Slow" }, cancel.signal)).rejects.toMatchObject({
      code: "cancelled",
    });

    await wifi.restore(before);
    await wifi.removeTemporary([SETUP.ssid, HOME.ssid, "Slow"]);
    await world.expectComputerAtHome();
  });

  test("is unsupported without permission, and missing without the service or the tool", async ({
    world,
    wifi,
    sandbox,
  }) => {
    await world.computer.permit(false);
    await expect(wifi.join(SETUP, NEVER)).rejects.toMatchObject({
      code: "unsupported",
      message: expect.stringContaining("may not switch"),
    });
    await world.expectComputerAtHome();

    onTestFinished(() => void vi.unstubAllEnvs());
    const { PATH } = process.env;
    vi.stubEnv("DBUS_SYSTEM_BUS_ADDRESS", world.computer.env.DBUS_SYSTEM_BUS_ADDRESS);
    expect(await systemWifi()).toBeInstanceOf(NetworkManagerWifi);
    vi.stubEnv("PATH", sandbox.folder());
    expect(await systemWifi()).toBeUndefined();
    vi.stubEnv("PATH", PATH);
    await world.computer.stopService();
    expect(await systemWifi()).toBeUndefined();
  });
});
