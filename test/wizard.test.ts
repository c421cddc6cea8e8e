import { readdirSync } from "node:fs";
import { describe, expect } from "vitest";
import { systemClock } from "../core/net/clock.ts";
import { HOSTILE_SSID, hostileDevice, MARKUP } from "../core/testing/hostile.ts";
import { inTerminal, JOYNERY } from "./support/processes.ts";
import { hasWifiWorld, HOME, SETUP, test } from "./support/wifi-world.ts";

/** How long a device that never comes is waited for. It must also do for finding one that is there. */
const SHORT_WAIT = ["--timeout", "6"];

/** In a process group of its own, because a terminal sends Ctrl-C to the program's children too. */
function onboard({ computer }, { setup = SETUP, home = HOME, flags = [] } = {}) {
  const args = ["onboard", "--setup-network", setup.ssid, "--ssid", home.ssid, ...flags, "--json"];
  const running = computer.start(["setsid", ...JOYNERY, ...args], {
    JOYNERY_WIFI_PASSWORD: home.password,
    JOYNERY_SETUP_PASSWORD: setup.password,
  });
  return Object.assign(running, { pressCtrlC: () => process.kill(-running.child.pid, "SIGINT") });
}

function onboardInTerminal({ computer }) {
  const terminal = computer.start(inTerminal([...JOYNERY, "onboard", ...SHORT_WAIT]));
  terminal.transcript = "";
  terminal.child.stdout.on("data", (text) => (terminal.transcript += text));
  return terminal;
}

async function converse(terminal, dialogue) {
  for (const [question, answer] of dialogue) {
    await terminal.printed(question);
    terminal.stdout = "";
    terminal.child.stdin.write(`${answer}\r`);
  }
}

async function expectFailure(world, running, text) {
  const status = await running.exited;
  expect(running.stderr).toMatch(text);
  expect({ status, stdout: running.stdout }).toEqual({ status: 1, stdout: "" });
  await world.expectComputerAtHome();
}

describe.skipIf(!hasWifiWorld)("joynery onboard, between a setup network and a home network", () => {
  test("moves the device, and the computer there and back", async ({ world, sandbox }) => {
    const setup = { ssid: `AJ_Plug: "é"`, auth: "WPA2_CCMP", password: "on the \\ label" };
    const { device, radio } = await world.addDevice(setup);
    const running = onboard(world, { setup, flags: ["--name", "Küche"] });
    expect(await running.exited, running.stderr).toBe(0);
    expect(JSON.parse(running.stdout)).toEqual({ outcome: "arrived", name: "Küche", ssid: "Home" });
    expect(running.stderr).not.toContain(HOME.password);

    expect([device.name, radio.joined, radio.station.network.ssid]).toEqual(["Küche", HOME, "Home"]);
    expect(world.computer.history).toEqual(["Home", setup.ssid, "Home"]);
    await world.expectComputerAtHome();
    expect(readdirSync(sandbox.dataDir)).not.toContain("wifi-return.json");
  });

  test("goes back to the device to learn that the password was wrong", async ({ world }) => {
    await world.addDevice();
    const running = onboard(world, { home: { ...HOME, password: "wrong horse" }, flags: SHORT_WAIT });
    await expectFailure(world, running, /could not join "Home"\. The network refused the password/);
    expect(world.computer.history).toEqual(["Home", "AJ_Plug", "Home", "AJ_Plug", "Home"]);
  });

  test("asks in a terminal, and after a wrong password asks for that alone", async ({ world }) => {
    const { device, radio } = await world.addDevice();
    const terminal = onboardInTerminal(world);
    await converse(terminal, [
      [/setup network:.*AJ_Plug/, ""],
      [/Its name:/, "Pump"],
      [/should join:.*Home/, ""],
      [/Password of Home:/, "wrong horse"],
      [/refused the password[^]*Try again\?/, "y"],
      [/Password of Home/, HOME.password],
    ]);
    expect(await terminal.exited, terminal.stdout).toBe(0);
    expect(terminal.transcript).not.toContain(HOME.password);
    expect([device.name, radio.joined]).toEqual(["Pump", HOME]);
    await world.expectComputerAtHome();
  });

  test("shows a device's names in its questions, and they do not drive the terminal", async ({ world }) => {
    const { radio } = await world.addDevice({ ...SETUP, ssid: "AJ_\x1b[2J$(a)" }, hostileDevice(systemClock));
    radio.scan = () => [{ ssid: HOSTILE_SSID, auth: "WPA2_CCMP" }];
    const terminal = onboardInTerminal(world);
    await converse(terminal, [
      [/setup network:.*AJ_/, ""],
      [/Its name:.*DeviceName/, ""],
      [/should join:/, "\x03"],
    ]);
    await terminal.exited;
    for (const place of ["DeviceName", "Net"]) expect(terminal.transcript).toContain(place + MARKUP);
    for (const escape of ["\x1b[2J", "\x1b]", "\x9b", "\u202e"]) {
      expect(terminal.transcript).not.toContain(escape);
    }
    await world.expectComputerAtHome();
  });

  test("explains a home network that is absent", async ({ world }) => {
    await world.addDevice();
    const flags = [...SHORT_WAIT, "--auth", "WPA2"];
    const running = onboard(world, { home: { ...HOME, ssid: "Shed" }, flags });
    await expectFailure(world, running, /could not join "Shed"\. The network was not found/);
  });

  test("explains a setup network that is absent", ({ world }) =>
    expectFailure(world, onboard(world), /cannot find the network "AJ_Plug"/));

  describe("ends at home after Ctrl-C", () => {
    async function interrupt(world, running) {
      running.pressCtrlC();
      await expectFailure(world, running, /Cancelled/);
    }

    test("while joining", async ({ world }) => {
      world.computer.stallsOn = SETUP.ssid;
      const running = onboard(world);
      await world.computer.nextAttempt();
      await interrupt(world, running);
    });

    test("while looking for the device", async ({ world }) => {
      await world.addNetwork(SETUP);
      const running = onboard(world);
      await running.printed(/Looking for the device/);
      await interrupt(world, running);
    });

    test.for(["Sending", "Waiting"])("at the step %s", async (step, { world }) => {
      (await world.addDevice()).radio.stalls = true;
      const running = onboard(world);
      await running.printed(new RegExp(step));
      await interrupt(world, running);
    });

    test("while going back", async ({ world }) => {
      (await world.addDevice()).radio.stalls = true;
      world.computer.stallsOn = HOME.ssid;
      const running = onboard(world);
      await world.computer.nextAttempt();
      await world.computer.nextAttempt();
      world.computer.stallsOn = undefined;
      await interrupt(world, running);
    });

    test("while asking the device what went wrong", async ({ world }) => {
      await world.addDevice();
      const running = onboard(world, { home: { ...HOME, password: "wrong horse" }, flags: SHORT_WAIT });
      await running.printed(/will be asked why/);
      await world.computer.nextAttempt();
      await interrupt(world, running);
    });
  });

  test("beside serve, goes home when the command is killed, and works at the next try", async ({
    world,
    sandbox,
  }) => {
    await world.computer.start([...JOYNERY, "serve", "--interface", "wlan0"]).printed(/http\S+/);
    const empty = { ...SETUP, ssid: "AJ_Empty" };
    await world.addNetwork(empty);
    const killed = onboard(world, { setup: empty });
    await killed.printed(/Looking for the device/);
    await killed.stop("SIGKILL");
    await expect
      .poll(() => world.computer.history, { timeout: 30_000 })
      .toEqual(["Home", "AJ_Empty", "Home"]);
    await expect.poll(() => readdirSync(sandbox.dataDir)).not.toContain("wifi-return.json");
    await world.expectComputerAtHome();

    const { radio } = await world.addDevice();
    const running = onboard(world);
    expect(await running.exited, running.stderr).toBe(0);
    expect(JSON.parse(running.stdout)).toMatchObject({ outcome: "arrived", ssid: "Home" });
    expect(radio.joined).toEqual(HOME);
    await world.expectComputerAtHome();
  });

  test.for(["on the setup network", "between networks"])(
    "goes home at the next start after being killed %s",
    async (where, { world }) => {
      const { computer } = world;
      const isJoined = where === "on the setup network";
      await world.addNetwork(SETUP);
      if (!isJoined) computer.stallsOn = SETUP.ssid;
      const running = onboard(world);
      await (isJoined ? running.printed(/Looking for the device/) : computer.nextAttempt());
      await running.stop("SIGKILL");
      expect(computer.ssid).toBe(isJoined ? SETUP.ssid : undefined);
      expect(computer.profiles).toHaveLength(2);

      const next = computer.start([...JOYNERY, "discover", "--timeout", "0.1"]);
      await next.exited;
      expect(next.stderr).toContain('This computer is back on "Home"');
      await world.expectComputerAtHome();
    },
  );
});
