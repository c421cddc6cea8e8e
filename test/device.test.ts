// `startDevice` over loopback, with its data folder. `library.test.ts` also kills one.
import * as fs from "node:fs";
import { join } from "node:path";
import { expect, vi } from "vitest";
import { Config, connect, MemoryKeyStore, startDevice, variant, watchAnnouncements } from "../core/index.ts";
import { parseBusAddress } from "../core/net/bus-address.ts";
import { EMBEDDED_SETTINGS } from "../core/router/settings.ts";
import { plain } from "../core/testing/certification.ts";
import { isUnix } from "../core/testing/system.ts";
import { test as base, startersOn } from "./support/fixtures.ts";

const FACTORY = "314159";
const SETTINGS = { Room: { en: "Porch", de: "Veranda" }, Minutes: variant("q", 5), Total: variant("t", 0n) };
const LOCKED_OUT = { code: expect.stringMatching(/passcode/) };

const test = base.extend({
  dataDir: ({ sandbox }, use) => use(join(sandbox.folder(), "light")),
  /** Starts the device, and hears it announce itself. */
  start: ({ sandbox, dataDir }, use) =>
    use(async (changes = {}) => {
      const warnings = [];
      const busNames = [];
      const device = await startDevice({
        ...{ name: "Light", languages: ["en", "de"], settings: SETTINGS, passcode: FACTORY, dataDir },
        ...{ interfaces: ["lo"], warn: (text) => warnings.push(text) },
        serve: (bus) => busNames.push(bus.uniqueName),
        ...changes,
      });
      sandbox.defer(() => device.close());

      async function meet(security = {}) {
        const bus = await connect({ interfaces: ["lo"], security });
        sandbox.defer(() => bus.close());
        const { busName, port, fields } = await new Promise((resolve) =>
          watchAnnouncements(bus, (heard) => heard.busName === busNames.at(-1) && resolve(heard)),
        );
        const { methods } = (await bus.joinSession(busName, port)).proxy("/Config", Config);
        const { AppId, DeviceId, DeviceName } = plain(fields);
        return {
          ...{ ids: [AppId, DeviceId], name: DeviceName },
          read: async (languageTag = "") =>
            plain((await methods.GetConfigurations({ languageTag })).configData),
          rename: (name) =>
            methods.UpdateConfigurations({
              languageTag: "",
              configMap: new Map([["DeviceName", variant("s", name)]]),
            }),
          setPasscode: (text) => methods.SetPasscode({ daemonRealm: "", newPasscode: Buffer.from(text) }),
        };
      }
      const unlock = (passcode, keyStore?) => meet({ passcode: () => passcode, keyStore });
      return { ...device, warnings, busNames, meet, unlock };
    }),
});

test("settings, the passcode, keys and ids outlast a restart, and a factory reset keeps only the ids", async ({
  start,
  dataDir,
  sandbox,
}) => {
  const [oldKeys, newKeys] = [new MemoryKeyStore(), new MemoryKeyStore()];
  const first = await start();
  const owner = await first.unlock(FACTORY, oldKeys);
  await owner.rename("Gate");
  await first.updateSettings({ Room: "Tor", Total: 2n ** 60n }, "de");
  await owner.setPasscode("secret");
  await (await first.unlock("secret", newKeys)).read();
  await expect(start()).rejects.toThrow(`${dataDir} is in use.`);
  await first.close();
  await expect(first.updateSettings({ Minutes: 1 })).rejects.toMatchObject({ code: "disconnected" });
  const modes = [".", ...fs.readdirSync(dataDir)].map(
    (name) => fs.statSync(join(dataDir, name)).mode & 0o777,
  );
  if (isUnix) expect(modes).toEqual([0o700, 0o600, 0o600]);

  const second = await start();
  const known = await second.meet({ keyStore: newKeys });
  expect([known.ids, known.name]).toEqual([owner.ids, "Gate"]);
  expect([await known.read(), await known.read("de")]).toMatchObject([
    { Room: "Porch", Minutes: 5 },
    { Room: "Tor", Total: 2n ** 60n },
  ]);
  await expect((await second.unlock(FACTORY, oldKeys)).read()).rejects.toMatchObject(LOCKED_OUT);

  const onReset = vi.fn();
  second.onFactoryReset(onReset);
  await second.factoryReset();
  expect(onReset).toHaveBeenCalledOnce();
  await expect(known.read()).rejects.toThrow();
  await second.close();
  const third = await start();
  await expect((await third.unlock("secret", newKeys)).read()).rejects.toMatchObject(LOCKED_OUT);
  const next = await third.unlock(FACTORY);
  expect([next.ids, next.name, (await next.read("de")).Room]).toEqual([owner.ids, "Light", "Veranda"]);
  expect([first, second, third].flatMap(({ warnings }) => warnings)).toEqual([]);

  const twin = await start({ dataDir: sandbox.folder(), about: { DeviceId: "unit-2" } });
  expect((await twin.meet()).ids).toEqual([expect.not.toBeOneOf([owner.ids[0]]), "unit-2"]);
});

test("the program's own change is checked, stored, announced and heard", async ({ start }) => {
  const device = await start();
  const onChange = vi.fn();
  device.onSettingsChanged(onChange);
  for (const [values, problem] of [
    [{ Room: "Attic", Minutes: 70_000 }, "Minutes cannot hold that value"],
    [{ Minutes: variant("s", "5") }, "Minutes must have the type q"],
    [{ Colour: "red" }, "Colour is not a setting"],
    [{ DeviceName: "" }, "DeviceName cannot be empty"],
  ]) {
    const refusal = { code: "invalid-value", message: expect.stringContaining(problem) };
    await expect(device.updateSettings(values)).rejects.toMatchObject(refusal);
  }
  await Promise.all([device.updateSettings({ DeviceName: "Gate" }), device.updateSettings({ Minutes: 9 })]);
  expect([onChange.mock.calls.length, (await device.meet()).name]).toEqual([2, "Gate"]);
  await device.close();
  expect(plain((await start()).settings())).toMatchObject({ DeviceName: "Gate", Minutes: 9, Room: "Porch" });
});

test("a new version of the program takes what still fits, and its new passcode voids the keys", async ({
  start,
}) => {
  const keyStore = new MemoryKeyStore();
  const first = await start();
  await (await first.unlock(FACTORY, keyStore)).rename("Gate");
  await first.updateSettings({ DefaultLanguage: "de", Room: "Tor", Minutes: 9, Total: 1n }, "de");
  await first.close();
  const second = await start({
    languages: ["en"],
    settings: { Room: { en: "Porch" }, Minutes: "five" },
    passcode: "271828",
  });
  expect(plain(second.settings())).toEqual({
    DeviceName: "Gate",
    DefaultLanguage: "en",
    Room: "Porch",
    Minutes: "five",
  });
  expect(second.warnings).toHaveLength(4);
  await expect((await second.meet({ keyStore })).read()).rejects.toMatchObject(LOCKED_OUT);
});

test("a change that cannot be stored fails, and changes nothing", async ({ start, dataDir }) => {
  const device = await start();
  fs.mkdirSync(join(dataDir, "device-state.json"));
  const owner = await device.unlock(FACTORY);
  const notStored = { errorName: "org.joynery.Error.NotStored" };
  await expect(owner.setPasscode("secret")).rejects.toMatchObject(notStored);
  await expect(owner.rename("Gate")).rejects.toMatchObject(notStored);
  await expect(device.factoryReset()).rejects.toMatchObject({ code: "file-error" });
  expect(await (await device.unlock(FACTORY)).read()).toMatchObject({ DeviceName: "Light" });
  expect(device.warnings[0]).toContain("Cannot write");
});

test.for([
  ["device-state.json", (text) => text.slice(0, 40)],
  ["device-state.json", (text) => text.replace('"passcode"', '"passcodf"')],
  ["device-state.json", (text) => text.replace(/"variant": "[^"]+"/, '"variant": "AAAA"')],
  ["device-ids.json", (text) => text.replace('"version": 1', '"version": 2')],
])(
  "a damaged %s is kept, and stops every start until a factory reset (%#)",
  async ([name, damage], { start, dataDir }) => {
    const first = await start();
    await first.updateSettings({ Minutes: 9 });
    await first.close();
    const path = join(dataDir, name);
    const damaged = damage(fs.readFileSync(path, "utf8"));
    fs.writeFileSync(path, damaged);
    for (let tries = 0; tries < 2; tries++) {
      await expect(start()).rejects.toThrow(/kept as .*unreadable.* delete the kept file/);
    }
    const kept = fs.readdirSync(dataDir).find((each) => each.includes("unreadable"));
    expect(fs.readFileSync(join(dataDir, kept), "utf8")).toBe(damaged);
    await (await start({ factoryReset: true })).close();
    expect(plain((await start()).settings()).Minutes).toBe(5);
  },
);

test("it takes the security options, and attaches again to a router that has restarted", async ({
  start,
  sandbox,
}) => {
  const { router: startRouter } = startersOn("lo", sandbox);
  const listeningAt = (port) => ({
    settings: { ...EMBEDDED_SETTINGS, listen: [parseBusAddress(`tcp:iface=lo,port=${port}`)] },
    maxThinClients: 1,
  });
  const router = await startRouter(listeningAt(0));
  const { port } = router;
  const security = { mechanisms: ["SRP_KEYX"], passcode: () => "on the label" };
  await expect(start({ security })).rejects.toThrow("not both");
  const options = {
    router: `tcp:addr=127.0.0.1,port=${port}`,
    security,
    passcode: undefined,
    dataDir: undefined,
  };
  const device = await start(options);
  const newer = await device.meet({ mechanisms: ["ECDHE_SPEKE"], passcode: security.passcode });
  await expect(newer.read()).rejects.toMatchObject({ code: "authentication-failed" });
  await (await device.unlock("on the label")).setPasscode("secret");
  expect(device.warnings).toEqual([expect.stringContaining("Give startDevice a dataDir")]);

  await router.close();
  await expect(start(options)).rejects.toMatchObject({ code: "unreachable" });
  await startRouter(listeningAt(port));
  await vi.waitFor(() => expect(device.busNames).toHaveLength(2), 10_000);
  expect(await (await device.unlock("secret")).read()).toMatchObject({ DeviceName: "Light" });
});
