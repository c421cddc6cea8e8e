// The built program against simulated devices, over real sockets on the loopback interface.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { failure, test, UNLOCKED } from "./support/cli.ts";
import { hasTerminal, inTerminal, JOYNERY } from "./support/processes.ts";

describe("discover and about", () => {
  test("list the house, filter it, and read a device", async ({ start, json, joynery, sandbox }) => {
    await start("simulate");
    const all = await json(["discover", "--count", "11"]);
    expect(all.map(({ about }) => about.DeviceName)).toEqual([
      "Air Conditioner",
      "Bedroom Speaker",
      "Coffee Machine",
      "Hall Thermostat",
      "Kitchen Oven",
      "Living Room Speaker",
      "New Smart Plug",
      "Patio AllPlay",
      "Reading Lamp",
      "Study AllPlay",
      "Washing Machine",
    ]);
    expect(all[4]).toMatchObject({
      busName: expect.stringMatching(/^:/),
      port: 900,
      objects: { "/Config": ["org.alljoyn.Config"] },
    });
    expect(await json(["discover", "--implements", "*.Stream.*", "--timeout", "1.5"])).toHaveLength(2);
    expect(await joynery(["discover", "--count", "12", "--timeout", "1.5"])).toEqual(
      failure(1, "Found 11 of 12 devices"),
    );

    const icon = join(sandbox.folder(), "icon");
    const about = await json(["about", all[4].about.DeviceId, "--language", "es", "--icon", icon]);
    expect(about).toMatchObject({
      AppName: "Horno",
      SupportedLanguages: ["en", "de", "es"],
      CapacityLitres: 71,
    });
    expect(readFileSync(icon, "utf8")).toMatch(/^<svg/);
  });

  test("work while other programs hold ports 9955 and 5353", async ({ start, json, sandbox }) => {
    const [tcp, mdns] = [
      createServer().listen(9955, "127.0.0.1"),
      createSocket({ type: "udp4", reuseAddr: true }).bind(5353),
    ];
    sandbox.defer(() => [tcp.close(), mdns.close()]);
    await Promise.all([once(tcp, "listening"), once(mdns, "listening")]);
    mdns.addMembership("224.0.0.251", "127.0.0.1");
    const heard = once(mdns, "message");
    await start("simulate", "oven");
    expect(await json(["discover", "--count", "1"])).toHaveLength(1);
    expect(String((await heard)[0])).toContain("_alljoyn");
  });

  test("--watch prints a line for each change, and survives a malformed packet", async ({
    start,
    sandbox,
    json,
  }) => {
    const watcher = sandbox.start([...JOYNERY, "discover", "--watch", "--json"]);
    await start("simulate", "oven");
    await watcher.printed(/Kitchen Oven/);
    const socket = createSocket("udp4").bind(0, "127.0.0.1");
    sandbox.defer(() => socket.close());
    await once(socket, "listening");
    socket.setMulticastInterface("127.0.0.1");
    socket.send("\x11\x01\x00", 9956, "224.0.0.113");
    await watcher.printed(/Ignored a packet from 127.0.0.1. Malformed/);
    await json(["config", "set", "Kitchen Oven", "DeviceName=Stove"], UNLOCKED);
    await watcher.printed(/Stove.*\n/);
    expect(await watcher.stop("SIGINT")).toBe(0);
    const lines = watcher.stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(lines.map(({ about, online }) => [about.DeviceName, online])).toEqual([
      ["Kitchen Oven", true],
      ["Stove", true],
    ]);
  });

  test("a device's text cannot drive the terminal", async ({ start, joynery }) => {
    const name = "\x1b[2J\u009bEvil\n\u202e";
    await start("simulate", "oven", "--name", name);
    const [table, asJson] = await Promise.all(
      [[], ["--json"]].map((flags) => joynery(["discover", "--count", "1", ...flags])),
    );
    expect(table.stdout).toContain("\\u001b[2J\\u009bEvil\\u000a\\u202e");
    expect(asJson.stdout).toMatch(/^[ -~]*\n$/);
    expect(JSON.parse(asJson.stdout)[0].about.DeviceName).toBe(name);
  });
});

describe("config", () => {
  test("needs the passcode once, and stores a key but never the passcode", async ({
    start,
    joynery,
    json,
    sandbox,
  }) => {
    await start("simulate", "oven");
    const get = ["config", "get", "Kitchen Oven"];
    expect(await joynery(get)).toEqual(failure(1, "Kitchen Oven needs its passcode. Set JOYNERY_PASSCODE"));
    const set = [
      "config",
      "set",
      "Kitchen Oven",
      "--language",
      "de",
      "WelcomeMessage=a=b",
      "ChildLock=true",
      'FavouritePrograms=["Pie"]',
    ];
    expect(await json(set, UNLOCKED)).toMatchObject({
      WelcomeMessage: "a=b",
      ChildLock: true,
      FavouritePrograms: ["Pie"],
    });
    expect(await json(["config", "reset", "Kitchen Oven", "ChildLock"])).toMatchObject({
      ChildLock: false,
      FavouritePrograms: ["Pie"],
    });
    expect(await joynery(get, { env: { JOYNERY_PASSCODE: "1" } })).toEqual(
      failure(1, "not the passcode of Kitchen Oven"),
    );

    await json(["config", "passcode", "Kitchen Oven", "--yes"], { input: "\ufeffopen sesame\r\n" });
    expect(await joynery(get, UNLOCKED)).toEqual(failure(1, "not the passcode"));
    await json(get, { env: { JOYNERY_PASSCODE: "open sesame" } });
    const stored = readdirSync(sandbox.dataDir).map((name) =>
      readFileSync(join(sandbox.dataDir, name), "utf8"),
    );
    expect(stored).toEqual(Array(3).fill(expect.not.stringContaining("sesame")));
  });

  test("destructive commands need --yes without a terminal", async ({ start, joynery, json }) => {
    await start("simulate", "oven");
    await json(["config", "set", "Kitchen Oven", "DeviceName=Stove"], UNLOCKED);
    expect(await joynery(["config", "factory-reset", "Stove"])).toEqual(failure(2, "Add --yes"));
    expect(await json(["config", "restart", "Stove", "--yes"])).toMatchObject({ outcome: "back" });
    await json(["config", "factory-reset", "Stove", "--yes", "--no-wait"]);
    expect(await json(["about", "Kitchen Oven"])).toMatchObject({ DeviceName: "Kitchen Oven" });
  });

  test.runIf(hasTerminal)("asks for the passcode in a terminal", async ({ start, sandbox }) => {
    await start("simulate", "oven", "--name", "Oven");
    const terminal = sandbox.start(inTerminal([...JOYNERY, "config", "get", "Oven"]));
    await terminal.printed(/Passcode of Oven/);
    terminal.child.stdin.write("111111\r");
    await terminal.printed(/not the passcode[^]*Passcode of Oven/);
    terminal.child.stdin.write("000000\r");
    expect(await terminal.exited).toBe(0);
    expect(terminal.stdout).toMatch(/ChildLock +false/);
    expect(terminal.stdout).not.toContain("111111");
  });
});

test("onboard scans, reports a refused password, joins and offboards", async ({ start, joynery, json }) => {
  await start("simulate", "new-device", "--name", "Plug");
  expect((await json(["onboard", "scan", "Plug"], UNLOCKED)).networks).toContainEqual({
    ssid: "Home",
    auth: "WPA2_CCMP",
  });
  const joinHome = ["onboard", "join", "Plug", "--ssid", "Home"];
  expect(await joynery(joinHome)).toEqual(failure(2, "Set JOYNERY_WIFI_PASSWORD"));
  expect(await joynery(joinHome, { env: { JOYNERY_WIFI_PASSWORD: "wrong horse" } })).toEqual(
    failure(1, "refused the password"),
  );
  expect(await json(joinHome, { env: { JOYNERY_WIFI_PASSWORD: "right horse" } })).toMatchObject({
    outcome: "connected",
  });
  await json(["onboard", "offboard", "Plug"]);
  expect(await json(["onboard", "status", "Plug"])).toEqual({
    state: "not-configured",
    lastError: { kind: "none", message: "" },
  });
});

test.for([
  [["about", "Toaster", "--timeout", "0.2"], 1, 'No device called "Toaster" was found'],
  [["play", "package.json", "--to", "Desk"], 1, "package.json is not audio"],
  [["play", "missing.wav", "--to", "Desk"], 1, "Cannot read missing.wav: there is no such file"],
  [["play", "core", "--to", "Desk"], 1, "There is no audio in the folder core"],
  [["sink", "--name", "Desk", "--record", "missing/out.wav"], 1, "Cannot write missing/out.wav"],
  [["discover", "--interface", "nothing0"], 1, "The interface nothing0 is missing"],
  [["discover", "--count", "many"], 2, "Give a whole number"],
  [["config", "set", "Oven", "DeviceName"], 2, "KEY=VALUE"],
  [["simulate", "toaster"], 2, "washer, speaker, allplay, lamp, new-device"],
  [["dance"], 2, "unknown command"],
])("%j exits with %i and names the cause", async ([args, status, text], { joynery }) => {
  expect(await joynery(args)).toEqual(failure(status, text));
});
