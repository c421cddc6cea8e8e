// Today's program opens a data folder that the first release wrote, and uses what it holds.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openController } from "../../dist/library.mjs";
import { hasLan } from "../support/lan.ts";
import { JOYNERY, Sandbox } from "../support/processes.ts";
import { LOCK, startKnownDevices } from "./known-devices.ts";
import { Transcript } from "./transcript.ts";

const RECORDED = "test/released/recorded";

describe.for(["alone", "beside serve"])("%s", (mode) => {
  const sandbox = new Sandbox();
  const commands = new Transcript(sandbox, JOYNERY[1]);
  afterAll(() => sandbox.dispose());

  beforeAll(async () => {
    cpSync(join(RECORDED, "data"), sandbox.dataDir, { recursive: true });
    if (mode === "beside serve") await commands.start("serve");
  }, 60_000);

  async function json(line) {
    const { status, output } = await commands.run(line);
    expect(status, commands.log).toBe(0);
    return output[0];
  }

  describe.concurrent("while the devices are off", () => {
    test("they are remembered, twins too", async () => {
      const devices = await json("devices list");
      expect(devices.map((each) => [each.name, each.passcodeRemembered, each.factoryPasscode])).toEqual([
        ["Bedroom Speaker", false, false],
        ["Cellar Lock", false, false],
        ["Kitchen Oven", false, true],
        ["Left Plug", false, false],
        ["Living Room Speaker", false, false],
        ["Porch Light", true, false],
        ["Reading Lamp", false, false],
        ["Right Plug", false, false],
      ]);
    });

    test("the added address is listed", async () => {
      expect(await json("address list")).toEqual(["127.0.0.1"]);
    });
  });

  describe("once they are on", () => {
    beforeAll(async () => {
      const lockKeys = join(sandbox.folder(), "keys.json");
      cpSync(join(RECORDED, "lock-keys.json"), lockKeys);
      await Promise.all([startKnownDevices(sandbox, ".", { lockKeys }), commands.start("simulate")]);
    }, 60_000);

    test.concurrent("the stored key opens a device that takes no passcode", async () => {
      expect(await json(`get ${LOCK}`)).toBe(true);
    });

    test.concurrent("the remembered passcode opens a device that has lost its keys", async () => {
      expect(await json('config get "Porch Light"')).toMatchObject({ Room: "Porch" });
    });

    test.concurrent("the group finds its speakers", async () => {
      expect(await json("volume Everywhere 7")).toMatchObject([
        { name: "Living Room Speaker", volume: 7 },
        { name: "Bedroom Speaker", volume: 7 },
      ]);
    });

    test.concurrent("exported settings are imported", async () => {
      const input = readFileSync(join(RECORDED, "oven-settings.json"));
      const env = { JOYNERY_PASSCODE: "000000" };
      const { output } = await commands.run('config import "Kitchen Oven" --yes', { input, env });
      const differences = [
        { key: "ChildLock", to: true },
        { key: "WelcomeMessage", language: "en", to: "Hello" },
      ];
      expect(output, commands.log).toMatchObject([[{ ok: true, differences }]]);
    });

    test("the pin is on its device, and the choice of adapters holds", async ({ onTestFinished }) => {
      const api = await openController({ interfaces: ["lo"], dataDir: sandbox.dataDir });
      onTestFinished(() => api.close());
      const lamp = await api.devices.find({ query: "Reading Lamp" });
      expect(lamp.pins).toMatchObject([{ interface: "org.allseen.LSF.LampDetails", name: "Wattage" }]);
      // Only the app and `serve` read that choice.
      if (mode === "beside serve") {
        expect(await api.network.details()).toMatchObject({ usesEveryAdapter: false });
      }
    });

    test("no device is listed twice, and no file has been set aside", async () => {
      const names = (await json("devices list")).map(({ name }) => name);
      expect(names).toEqual([...new Set(names)]);
      const files = readdirSync(sandbox.dataDir);
      expect(files).toEqual(expect.arrayContaining(readdirSync(join(RECORDED, "data"))));
      expect(files.filter((name) => name.includes("unreadable"))).toEqual([]);
    });
  });
});

// With no interface named, a program that missed the stored choice would search the real network.
test.runIf(hasLan)("serve opens with the demo house, as was chosen", async ({ onTestFinished }) => {
  const sandbox = new Sandbox();
  onTestFinished(() => sandbox.dispose());
  cpSync(join(RECORDED, "data"), sandbox.dataDir, { recursive: true });
  await new Transcript(sandbox, JOYNERY[1]).start("serve", { env: { JOYNERY_INTERFACE: "" } });
  const api = await openController({ interfaces: ["lo"], dataDir: sandbox.dataDir });
  sandbox.defer(() => api.close());
  expect(await api.host.describe()).toMatchObject({ isApp: true, isDemo: true });
});
