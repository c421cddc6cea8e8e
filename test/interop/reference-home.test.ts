// The home screen's cards, scenes and search, with the reference's devices around a running `serve`.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, vi } from "vitest";
import { openController } from "../../core/index.ts";
import { noise, wavFile } from "../../core/testing/audio.ts";
import { valuesOf } from "../../core/testing/entities.ts";
import { test as base } from "../support/fixtures.ts";
import { BRIDGE, hasReference, ON_BRIDGE } from "../support/lan.ts";
import { JOYNERY } from "../support/processes.ts";
import { firstDevice } from "./peers.ts";

// Well below the time after which a device is read anyway.
const SOON = { timeout: 5_000, interval: 50 };
const FOUND = { timeout: 30_000, interval: 200 };

const test = base.extend({
  async house({ sandbox, lan: _ }, use) {
    const options = { env: { ...ON_BRIDGE, LC_ALL: "en_GB.UTF-8" } };
    async function serve() {
      const service = sandbox.start([...JOYNERY, "serve"], options);
      await service.printed(/http\S+/);
      return service;
    }
    async function connect(how = {}) {
      const api = await openController({ dataDir: sandbox.dataDir, interfaces: [BRIDGE], ...how });
      sandbox.defer(() => api.close());
      return api;
    }
    /** A window on the home screen of a house with one device. */
    async function openHome() {
      const home = { api: await connect(), card: undefined, values: {} };
      const show = ({ cards }) => {
        home.card = cards[0] ?? home.card;
        if (home.card) home.values = valuesOf({ entities: [...home.card.controls, ...home.card.readings] });
      };
      home.api.home.watchCards({}, show).catch(() => {});
      await vi.waitFor(() => expect(home.card?.status).toBe("ready"), FOUND);
      return home;
    }
    /** Another controller, which has found the only device. */
    async function stranger() {
      const api = await connect({ alone: true, dataDir: sandbox.folder() });
      await vi.waitFor(async () => expect(await api.entities.list()).toHaveLength(1), FOUND);
      const [{ id }] = await api.entities.list();
      return { set: (values) => api.entities.set({ id, values }), leave: () => api.close() };
    }
    const run = (...args) => sandbox.run([...JOYNERY, ...args], options);
    await use({ service: await serve(), serve, connect, openHome, stranger, run });
  },
});

const shows = (home, values, within = SOON) =>
  vi.waitFor(() => expect(home.values).toMatchObject(values), within);

async function search(api, text: string) {
  const stop = new AbortController();
  let result;
  api.home.search({ text }, (latest) => (result = latest), { signal: stop.signal }).catch(() => {});
  await vi.waitFor(() => expect(result?.isReading).toBe(false), FOUND);
  stop.abort();
  return result.matches;
}

const withLamp = test.runIf(hasReference("LampService"));

withLamp(
  "scenes restore the lamp's colour, white and off, and name it once it is killed",
  async ({ lan, house }) => {
    const lamp = await lan.startReference("LampService");
    const home = await house.openHome();
    const { api } = home;
    const { id } = home.card;
    const scenes = {
      Orange: { power: true, brightness: 35, color: "#ff8000" },
      White: { power: true, brightness: 100, colorTemperature: 4_800 },
      Off: { power: false },
    };
    for (const [name, values] of Object.entries(scenes)) {
      await api.entities.set({ id, values });
      await api.scenes.save({ name, devices: [{ id }] });
    }

    for (const name of ["Orange", "Off", "White", "Orange"]) {
      lamp.stdout = "";
      expect(await api.scenes.run({ name })).toMatchObject({ ok: true });
      expect(valuesOf(await api.entities.read({ id }))).toMatchObject(scenes[name]);
      const told = {
        Orange: /Hue=357913941,Saturation=4294967294,.*Brightness=1503238553,OnOff=1/,
        White: /Saturation=0,colorTemp=858993459,Brightness=4294967294,OnOff=1/,
        Off: /Brightness=1503238553,OnOff=0/,
      };
      await lamp.printed(told[name]);
      expect(lamp.stdout.match(/OEM_LS_TransitionState:/g)).toHaveLength(1);
    }
    await shows(home, scenes.Orange);
    expect(await house.run("scene", "lights-off")).toMatchObject({ status: 0 });
    await shows(home, { power: false, brightness: 35 });

    await lamp.stop();
    for (const name of ["Orange", "All lights off"]) {
      const { status, stderr } = await house.run("scene", "run", name);
      expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining("Device Name") });
    }
    await vi.waitFor(() => expect(home.card.status).toBe("offline"), FOUND);
  },
);

withLamp("the lamp's card stays live while other controllers come and go", async ({ lan, house }) => {
  await lan.startReference("LampService");
  const home = await house.openHome();
  expect(home.card.controls.map(({ key }) => key)).toEqual(["power", "brightness", "color"]);
  await search(home.api, "nothing");
  for (const brightness of [20, 40, 60]) {
    const other = await house.stranger();
    await other.set({ brightness });
    await shows(home, { brightness });
    await other.leave();
  }
});

withLamp(
  "the lamp's card stays live through a wrong passcode, a new name and a lost link",
  async ({ lan, house }) => {
    const host = await lan.addHost();
    host.startReference("LampService");
    const home = await house.openHome();
    const { api } = home;
    const { id } = home.card;
    await expect(api.security.unlock({ id, passcode: "123456" })).rejects.toThrow(/passcode/);
    await api.security.unlock({ id, passcode: "000000" });
    expect(await house.run("config", "set", id, "DeviceName=Porch")).toMatchObject({ status: 0 });
    await vi.waitFor(async () => expect((await api.devices.get({ id })).name).toBe("Porch"), SOON);
    const other = await house.stranger();
    await other.set({ brightness: 70 });
    await shows(home, { brightness: 70 });

    host.cutOff();
    const problem = { message: expect.stringContaining("Porch") };
    expect(await api.scenes.allLightsOff()).toMatchObject({ ok: false, devices: [{ problem }] });
  },
);

for (const program of ["ThinControllee", "ControlPanelSample"]) {
  test.runIf(hasReference(program))(
    `${program}'s card only shows, and follows its own page and another controller`,
    async ({ lan, house }) => {
      const oven = await lan.startReference(program);
      const [home, second] = [await house.openHome(), await house.openHome()];
      const { id } = home.card;
      expect(home.card.controls).toEqual([]);
      expect(home.values).toEqual({ heatProperty: 0 });
      await expect(home.api.scenes.allLightsOff()).rejects.toThrow("No light");
      await expect(home.api.scenes.save({ name: "Bake", devices: [{ id }] })).rejects.toThrow(
        "nothing to save",
      );
      await search(home.api, "nothing");

      const page = await house.connect();
      await page.entities.set({ id, values: { heatProperty: 225 } });
      await Promise.all([home, second].map((each) => shows(each, { heatProperty: 225 })));
      await page.scenes.save({ name: "Bake", devices: [{ id, keys: ["heatProperty"] }] });

      // The thin library signals to one session only, which all controllers must therefore share.
      const other = await house.stranger();
      await other.set({ heatProperty: 175 });
      await shows(home, { heatProperty: 175 });
      const [{ path }] = await page.panels.list({ id });
      const changes = [];
      page.panels.watch({ id, path }, (change) => changes.push(change)).catch(() => {});
      await vi.waitFor(() => expect(changes).toContainEqual({ kind: "loaded" }), SOON);
      const heat = () => changes.findLast(({ widget }) => widget?.name === "heatProperty").widget;
      await other.set({ heatProperty: 200 });
      await vi.waitFor(() => expect(heat().value).toBe(200), SOON);
      await shows(second, { heatProperty: 200 });
      await other.leave();

      await page.panels.set({ view: changes[0].view, path: heat().path, value: 175 });
      await shows(home, { heatProperty: 175 });
      expect(await page.scenes.run({ name: "Bake" })).toMatchObject({ ok: true });
      await shows(home, { heatProperty: 225 });
      expect(oven.stdout).not.toMatch(/Starting the Oven|was called/);
    },
  );
}

withLamp(
  "a thin lamp comes back to a `serve` that was killed, with its room and scene",
  async ({ lan, house }) => {
    const lamp = await lan.startReference("LampService");
    const before = await house.openHome();
    const { id } = before.card;
    await before.api.entities.set({ id, values: { brightness: 100 } });
    await before.api.scenes.save({ name: "Bright", devices: [{ id }] });
    await before.api.entities.set({ id, values: { brightness: 10 } });
    await before.api.home.place({ id, room: await before.api.home.addRoom({ name: "Hall" }) });

    await house.service.stop("SIGKILL");
    await house.serve();
    lamp.stdout = "";
    expect(await house.run("scene", "run", "Bright")).toMatchObject({ status: 0 });
    await lamp.printed(/Updating Brightness to 4294967294/);
    const home = await house.openHome();
    expect(home.card.id).toBe(id);
    expect((await home.api.home.get()).rooms).toMatchObject([{ name: "Hall", devices: [id] }]);
  },
);

test.runIf(hasReference("ThinControllee", "LampService", "alljoyn-daemon")).for([
  ["ThinControllee", { heatProperty: 175 }, { heatProperty: 200 }],
  ["LampService", { brightness: 20 }, { brightness: 40 }],
])("%s on alljoyn-daemon has a live card", async ([program, ...changes], { lan, here, house }) => {
  // It attaches while no other router is there.
  await house.service.stop("SIGTERM");
  await lan.startReference("alljoyn-daemon", "--internal", "--nofork");
  await lan.startReference(program);
  const finder = await here.controller({ maxThinClients: 0 });
  await firstDevice(finder);
  await finder.close();
  await house.serve();
  const home = await house.openHome();
  for (const values of changes) {
    const other = await house.stranger();
    await other.set(values);
    await shows(home, values);
    await other.leave();
  }
});

test.runIf(hasReference("SinkService"))(
  "the speaker's volume and mute are on its card and in a scene",
  async ({ lan, house }) => {
    await lan.startReference("SinkService", "-Dfile:out.pcm", "Kitchen");
    const home = await house.openHome();
    const { api } = home;
    const { id } = home.card;
    await api.entities.set({ id, values: { volume: 30 } });
    await api.scenes.save({ name: "Quiet", devices: [{ id }] });
    const other = await house.stranger();
    await other.set({ volume: 80, mute: true });
    // It signals to no controller but its source, so the card must ask.
    await shows(home, { volume: 80, mute: true }, FOUND);
    await other.leave();
    expect(await api.scenes.run({ name: "Quiet" })).toMatchObject({ ok: true });
    await shows(home, { volume: 30, mute: false });
    expect(
      JSON.parse((await house.run("state", "Kitchen", "--alone", "--json")).stdout).entities,
    ).toMatchObject([{ value: 30 }, { value: false }]);
  },
);

test.runIf(hasReference("SinkService"))(
  "the speaker plays another source while its card comes and goes",
  async ({ lan, house, sandbox }) => {
    const sink = await lan.startReference("SinkService", "-Dfile:out.pcm", "Kitchen");
    await house.openHome();
    const pcm = noise(4);
    const path = join(sandbox.folder(), "rain.wav");
    writeFileSync(path, wavFile(pcm));
    const playing = house.run("play", path, "--to", "Kitchen", "--alone");
    await sink.printed(/DEVICE start/);
    await house.service.stop("SIGTERM");
    await house.serve();
    await house.openHome();
    expect(await playing).toMatchObject({ status: 0 });
    expect(readFileSync(join(sink.cwd, "out.pcm")).equals(pcm)).toBe(true);
  },
);

test.runIf(hasReference("ThinControllee"))(
  "a thin oven comes back to a `serve` that was killed",
  async ({ lan, house }) => {
    await lan.startReference("ThinControllee");
    const before = await house.openHome();
    const { id } = before.card;
    await before.api.entities.set({ id, values: { heatProperty: 200 } });
    await before.api.scenes.save({ name: "Bake", devices: [{ id, keys: ["heatProperty"] }] });
    await before.api.entities.set({ id, values: { heatProperty: 175 } });
    await house.service.stop("SIGKILL");
    await house.serve();
    expect(await house.run("scene", "run", "Bake")).toMatchObject({ status: 0 });
    await shows(await house.openHome(), { heatProperty: 200 });
  },
);

test.runIf(hasReference("AboutService"))(
  "AboutService is found by its Spanish name",
  async ({ lan, house }) => {
    await lan.startReference("AboutService");
    const api = await house.connect();
    const { id } = await api.devices.find({ query: "My Device Name" });
    const otherName = { name: "Mi dispositivo Nombre", language: "es" };
    expect(await search(api, "DISPOSITIVO")).toEqual([{ id, otherName }]);
  },
);
