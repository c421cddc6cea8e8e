// The manual's examples, compiled and run outside the project against the installed library.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, vi } from "vitest";
import { defineInterface } from "../core/rpc/interface.ts";
import { valuesOf } from "../core/testing/entities.ts";
import { test } from "./support/cli.ts";
import { startersOn } from "./support/fixtures.ts";
import { installedProject } from "./support/installed.ts";
import { JOYNERY, Sandbox } from "./support/processes.ts";
import { startComputer } from "./support/wifi-computer.ts";
import { hasWifiWorld, HOME, WifiWorld } from "./support/wifi-world.ts";

/** Each example starts with a comment that names its file. */
const EXAMPLES = Object.fromEntries(
  readdirSync("docs/maker")
    .flatMap((page) => [...readFileSync(`docs/maker/${page}`, "utf8").matchAll(/```ts\n([^]*?)```/g)])
    .map(([, code]) => [code.match(/^\/\/ ([\w-]+)\.ts\n/)[1], code]),
);
const STARTED = 'console.log("Started");\n';

EXAMPLES.service += STARTED;
EXAMPLES.client += '// @ts-expect-error\n() => lamp.methods.Fade({ level: "dim" });\n';
EXAMPLES["porch-light"] += STARTED;
EXAMPLES.heater += `${STARTED}// @ts-expect-error\n() => heater.values.LockedStatus;\n`;
EXAMPLES.kettle += `${STARTED}// @ts-expect-error\n() => (heat.value = "hot");\n`;

const TRICK = '@ts-expect-error */ process.exit(3); /* "quoted"\u2028next';
const AWKWARD = defineInterface("com.example.Meter", {
  secure: true,
  description: TRICK,
  methods: { ["__proto__"]: { in: { [`a${TRICK}`]: "s" }, out: { all: "a{sv}" }, description: TRICK } },
  signals: { [TRICK]: { args: { level: "y" }, argAnnotations: { level: { max: 9 } }, sessionless: true } },
  properties: {
    Mode: {
      type: "y",
      access: "readwrite",
      emitsChanged: "invalidates",
      enum: { Off: 0, ["__proto__"]: 1 },
      enumName: "Modes",
    },
    Power: { type: "d", access: "read", unit: '*/ "W"', min: -1.5 },
  },
});

/** What `introspect --types` prints for a device with awkward interfaces. */
async function printedTypes() {
  const Lamp = defineInterface("org.example.Lamp", {
    methods: { Fade: { in: { level: "y" }, out: { previous: "y" } } },
  });
  const others = ["org.example.Meter", `${TRICK}.1x`].map((name) => defineInterface(name, {}));
  const extend = (bus) => {
    for (const each of [Lamp, AWKWARD, ...others]) ["/a", "/b"].forEach((path) => bus.export(path, each, {}));
  };
  const fields = { languages: ["en"], about: { DeviceName: "Awkward" } };
  const device = await startersOn("lo", project).device({ fields, extend });
  const result = await project.run([...JOYNERY, "introspect", device.bus.uniqueName, "--types"]);
  await device.close();
  expect(result).toMatchObject({ status: 0, stderr: "" });
  return result.stdout;
}

EXAMPLES["typed-client"] = `${EXAMPLES.client.replace("./lamp.js", "./printed.js").split("lamp.onChanged")[0]}
import * as printed from "./printed.js";
console.log(String((await lamp.methods.Fade({ level: 128 })).previous));
console.log(Object.keys(printed).join(" "));
console.log(JSON.stringify(printed.ComExampleMeter));
bus.close();
// @ts-expect-error
() => lamp.methods.Fade({ level: "dim" });
`;

const project = new Sandbox();
let folder;
const example = (name) => [process.execPath, join(folder, `${name}.js`)];

beforeAll(async () => {
  folder = await installedProject(project);
  EXAMPLES.printed = await printedTypes();
  const files = Object.entries(EXAMPLES).map(([name, code]) => {
    writeFileSync(join(folder, `${name}.ts`), code);
    return join(folder, `${name}.ts`);
  });
  const flags = "--strict --module nodenext --target es2022 --types node".split(" ");
  const compiled = await project.run([
    process.execPath,
    "node_modules/typescript/bin/tsc",
    ...flags,
    ...files,
  ]);
  expect(compiled).toMatchObject({ status: 0, stdout: "" });
}, 120_000);
afterAll(() => project.dispose());

test("one program dims a lamp, and another sees it", async ({ sandbox, start }) => {
  await start("simulate", "lamp");
  const watch = sandbox.start(example("watch"));
  await watch.printed(/Reading Lamp power=true brightness=80/);
  expect(await sandbox.run(example("dim"))).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("power true\nbrightness 40\n"),
  });
  await watch.printed(/Reading Lamp power=true brightness=40/);
});

test("a service and its client", async ({ sandbox }) => {
  await sandbox.start(example("service")).printed(/Started/);
  expect(await sandbox.run(example("client"))).toMatchObject({
    status: 0,
    stdout: "Now 128\nFrom 255 to 128\n",
  });
});

test("a secure pair", async ({ sandbox }) => {
  expect(await sandbox.run(example("secure-pair"))).toMatchObject({
    status: 0,
    stdout: "Opened under ECDHE_SPEKE\n",
  });
});

test("a device with About and Config, which remembers all after a kill", async ({ sandbox, json }) => {
  const cwd = sandbox.folder();
  const device = sandbox.start(example("porch-light"), { cwd });
  await device.printed(/Started/);
  expect(await json(["about", "Porch Light"])).toMatchObject({ Manufacturer: "Example Ltd" });
  const changed = await json(["config", "set", "Porch Light", "Minutes=10"], {
    env: { JOYNERY_PASSCODE: "314159" },
  });
  expect(changed).toMatchObject({ Room: "Porch", Minutes: 10 });
  await device.printed(/Minutes: 10/);
  const second = sandbox.start(example("porch-light"), { cwd });
  expect([await second.exited, second.stderr]).toEqual([1, expect.stringContaining("is in use")]);

  await device.stop("SIGKILL");
  await sandbox.start(example("porch-light"), { cwd }).printed(/Started/);
  // With no passcode, only the stored key lets it in.
  expect(await json(["config", "get", "Porch Light"])).toMatchObject({ Minutes: 10, Starts: 2 });
});

test.runIf(hasWifiWorld)(
  "a Raspberry Pi is set up, comes back after a power cut, and is reset",
  async ({ sandbox }) => {
    const { air, computer } = await WifiWorld.start(sandbox);
    const pi = await startComputer(sandbox, air);
    await pi.notice(air.networks[0]);
    const env = {
      STATE_DIRECTORY: sandbox.folder(),
      CREDENTIALS_DIRECTORY: sandbox.folder(),
      JOYNERY_LOG: "debug",
    };
    writeFileSync(join(env.CREDENTIALS_DIRECTORY, "passcode"), "271828\n");
    const isOn = (ssid) => vi.waitFor(() => expect(pi.ssid).toMatch(ssid), 20_000);
    async function json(args, more = {}) {
      const running = computer.start([...JOYNERY, ...args, "--json"], more);
      expect(await running.exited, running.stderr).toBe(0);
      return JSON.parse(running.stdout);
    }

    const first = pi.start(example("garden-pump"), env);
    await first.printed(/is ready/);
    await isOn(/^AJ_Garden_Pump_[0-9A-F]{4}$/);
    const secrets = { JOYNERY_PASSCODE: "271828", JOYNERY_WIFI_PASSWORD: HOME.password };
    expect(
      await json(["onboard", "--setup-network", pi.ssid, "--ssid", HOME.ssid, "--name", "Well"], secrets),
    ).toEqual({
      outcome: "arrived",
      name: "Well",
      ssid: HOME.ssid,
    });
    expect(first.stderr).not.toContain(HOME.password);

    await first.stop("SIGKILL");
    await pi.nmcli("connection", "delete", pi.profiles[0].name);
    const second = pi.start(example("garden-pump"), env);
    await isOn(HOME.ssid);
    expect(await json(["config", "get", "Well"])).toMatchObject({ DeviceName: "Well" });
    second.child.kill("SIGUSR2");
    await isOn(/^AJ_Garden_Pump_/);
    expect(readFileSync(join(env.STATE_DIRECTORY, "device-state.json"), "utf8")).not.toContain(HOME.password);
  },
);

test("the printed declarations are the device's own, and its text stays text", async ({ sandbox }) => {
  await sandbox.start(example("service")).printed(/Started/);
  const { status, stdout } = await sandbox.run(example("typed-client"));
  const [previous, names, awkward] = stdout.trim().split("\n");
  expect([status, previous]).toEqual([0, "255"]);
  expect(names).toBe("About ComExampleMeter Interface1x Lamp OrgExampleMeter");
  expect(JSON.parse(awkward)).toEqual(
    JSON.parse(JSON.stringify(AWKWARD, (key, value) => (key === "description" ? undefined : value))),
  );
  expect(EXAMPLES.printed).toContain(
    String.raw`/** \@ts-expect-error *\/ process.exit(3); /* "quoted" next */`,
  );
});

test("a device with a panel", async ({ sandbox, json }) => {
  await sandbox.start(example("kettle")).printed(/Started/);
  await json(["panel", "set", "Kettle", "heat", "80"]);
  await json(["panel", "run", "Kettle", "boil"]);
  expect(await json(["notifications", "--count", "1", "--timeout", "10"])).toMatchObject({
    text: "Heating to 80 °C.",
  });
});

test("a standard appliance", async ({ sandbox, json }) => {
  const device = sandbox.start(example("heater"));
  await device.printed(/Started/);
  const env = { JOYNERY_PASSCODE: "314159" };
  const state = await json(["control", "Shed Heater", "targetTemperature=12.5", "power=on"], { env });
  expect(valuesOf(state)).toMatchObject({ targetTemperature: 12.5, power: true });
  await device.printed(/Target: 12.5 °C/);
  await device.printed(/Relay on/);
});

test("a feed", async ({ sandbox, start }) => {
  const recording = join(sandbox.folder(), "out.wav");
  await start("sink", "--name", "Living Room Speaker", "--record", recording);
  expect(await sandbox.run(example("feed"))).toMatchObject({ status: 0, stdout: "complete \n" });
  // A second of mono at 48 kHz, after the header.
  expect(readFileSync(recording)).toHaveLength(44 + 96_000);
});
