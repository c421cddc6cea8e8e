import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { rootCertificates } from "node:tls";
import { expect, test, vi } from "vitest";
import { exposedEntities } from "../../app/bridges/choices.ts";
import { oven, speaker } from "../../simulator/devices.ts";
import { temporaryFolder } from "../../testing/folder.ts";
import { World } from "../../testing/world.ts";

const KEYCHAIN = {
  encrypt: (text) => Buffer.from(text).reverse(),
  decrypt: (bytes) => Buffer.from(bytes).reverse().toString(),
};

/** An app whose bridges only note what they are given. */
async function setUp() {
  const world = new World();
  const run = (promise) => world.run(promise);
  const dataDir = temporaryFolder();
  const started = [];
  async function start(given) {
    const bridge = { ...given, isClosed: false };
    started.push(bridge);
    return {
      choose: (choices) => Object.assign(bridge, { choices }),
      close: async (next) => Object.assign(bridge, { isClosed: true, next }),
    };
  }
  let host;
  async function open(options = {}) {
    if (host) await run(host.close());
    host = await world.appHost({ dataDir, connectBridges: () => ({ mqtt: start, dlna: start }), ...options });
    return world.client(host);
  }
  const running = () => started.filter(({ isClosed }) => !isClosed);
  return { world, run, dataDir, started, running, open, api: await open() };
}

test("a bridge is off until it is switched on, tells how it does, and is on again after a restart", async () => {
  const { run, api, started, running, open } = await setUp();
  const stateOf = async (client) => (await run(client.bridges.get())).mqtt;
  expect([started, await stateOf(api)]).toMatchObject([[], { phase: "off" }]);

  await run(api.bridges.configureMqtt({ isOn: true, url: " ada@Broker.local ", password: "hunter2" }));
  const config = { url: "mqtt://Broker.local", username: "ada", password: "hunter2", prefix: "joynery" };
  expect(running()).toMatchObject([{ config }]);
  started[0].report.failing("It is away.");
  started[0].report.running();
  const state = await stateOf(api);
  expect(state).toMatchObject({ phase: "running", lastError: { message: "It is away." }, hasPassword: true });
  expect(JSON.stringify(state)).not.toContain("hunter2");

  await run(api.bridges.configureMqtt({ prefix: "house/old" }));
  expect(started[0]).toMatchObject({ isClosed: true, next: { prefix: "house/old" } });
  started[0].report.failing("From the bridge that has gone.");
  expect(await stateOf(api)).toEqual(expect.objectContaining({ phase: "starting" }));

  expect(await stateOf(await open({ connectBridges: undefined }))).toMatchObject({ phase: "stopped" });
  await open();
  expect(running()).toMatchObject([{ config: { ...config, prefix: "house/old" } }]);
});

test("the password goes to no other broker, and moves into a keychain", async () => {
  const { run, api, running, open, dataDir } = await setUp();
  await run(
    api.bridges.configureMqtt({ isOn: true, url: "one.local", username: "ada", password: "hunter2" }),
  );
  await run(api.bridges.configureMqtt({ url: "other.local" }));
  expect(running()[0].config.password).toBeUndefined();
  await run(api.bridges.configureMqtt({ url: "mqtts://ONE.local:8883" }));
  expect(running()[0].config.password).toBe("hunter2");

  const inApp = await open({ keychain: KEYCHAIN });
  expect(running()[0].config.password).toBe("hunter2");
  const files = readdirSync(dataDir).filter((name) => name.startsWith("br"));
  expect(files.sort()).toEqual(["bridges.json", "broker-password.encrypted"]);
  for (const name of files) expect(readFileSync(join(dataDir, name), "utf8")).not.toContain("hunter2");
  await run(inApp.bridges.configureMqtt({ password: "" }));
  expect(running()[0].config.password).toBeUndefined();
});

test.for([
  [{ isOn: true }, "address first"],
  [{ password: "x" }, "address with its password"],
  [{ url: "http://broker" }, "such as mqtt://"],
  [{ url: "mqtt://ada:hunter2@broker" }, "must not hold its password"],
  [{ prefix: "house/#" }, "only letters"],
  [{ prefix: "homeassistant/joynery" }, "must not overlap"],
  [{ url: "mqtts://broker", authority: "a note" }, "no certificate"],
  [{ url: "mqtts://broker", authority: rootCertificates[0].replace(/\n.{9}/, "\n") }, "damaged"],
  [{ url: "broker", authority: rootCertificates[0], password: "x" }, "only with TLS"],
])("settings that cannot work are refused, and nothing is stored: %#", async ([change, words]) => {
  const { run, api, dataDir } = await setUp();
  await expect(run(api.bridges.configureMqtt(change))).rejects.toMatchObject({
    code: "invalid-value",
    message: expect.stringContaining(words),
  });
  expect(readdirSync(dataDir).filter((name) => name.startsWith("br"))).toEqual([]);
});

test("of an authority's file only the certificates are kept, however it was saved", async () => {
  const { run, api } = await setUp();
  const kept = async (authority) => {
    await run(api.bridges.configureMqtt({ url: "mqtts://broker", authority }));
    return (await run(api.bridges.get())).mqtt.settings.authority;
  };
  const [first, second] = rootCertificates;
  const key = "-----BEGIN PRIVATE KEY-----\nAAAA\n-----END PRIVATE KEY-----";
  const clean = await kept(`${first}\n${second}\n`);
  expect(clean.match(/BEGIN/g)).toHaveLength(2);
  expect(await kept(`\ufeffOurs\n${first}\n${key}\n${second}`.replaceAll("\n", " \r\n"))).toBe(clean);
});

test("the flags of serve hold while it lasts, and lend another broker nothing", async () => {
  const { world, run, api, started, running } = await setUp();
  await run(
    api.bridges.configureMqtt({ url: "home", username: "ada", password: "hunter2", prefix: "house" }),
  );
  async function serve(flags) {
    const stop = new AbortController();
    void api.bridges.serve(flags, () => {}, { signal: stop.signal });
    await run(api.bridges.get());
    return async () => {
      stop.abort();
      await world.clock.advance(10);
    };
  }

  let stop = await serve({ mqtt: { url: "home" } });
  expect(running()).toMatchObject([{ config: { username: "ada", password: "hunter2", prefix: "house" } }]);
  await expect(run(api.bridges.configureMqtt({ isOn: false }))).rejects.toThrow("serve --mqtt");
  await expect(run(api.bridges.serve({ mqtt: { url: "away" } }, () => {}))).rejects.toThrow("already");
  await stop();

  stop = await serve({ mqtt: { url: "away" }, dlna: { port: 4000 } });
  expect(running().map(({ config }) => config)).toEqual([
    { url: "mqtt://away", prefix: "house", discoveryPrefix: "homeassistant" },
    { port: 4000, interfaces: [] },
  ]);
  await stop();
  expect([running(), (await run(api.bridges.get())).mqtt]).toMatchObject([
    [],
    { phase: "off", isSetByServe: false, settings: { url: "mqtt://home" } },
  ]);

  await run(api.bridges.configureMqtt({ isOn: true }));
  stop = await serve({ mqtt: { url: "away" } });
  await stop();
  expect(running()).toMatchObject([{ config: { url: "mqtt://home" } }]);
  expect(
    started.filter(({ next }) => next),
    "told to clear their topics",
  ).toEqual([]);
});

test("a bridge that could not be started is tried again", async () => {
  const { world, run, open } = await setUp();
  const start = vi.fn(async () => ({ choose() {}, async close() {} }));
  start.mockRejectedValueOnce(new Error("Not now."));
  const api = await open({ connectBridges: () => ({ mqtt: start, dlna: start }) });
  await run(api.bridges.configureDlna({ isOn: true }));
  expect((await run(api.bridges.get())).dlna).toMatchObject({
    phase: "failing",
    lastError: { message: "Not now." },
  });
  await world.clock.advance(120_000);
  expect(start).toHaveBeenCalledTimes(2);
});

test("choices reach a running bridge, and go with a forgotten device", async () => {
  const { world, run, api, started } = await setUp();
  const device = await world.device(oven());
  await world.device(speaker("Den"));
  const { id } = await run(api.devices.find({ query: "Kitchen Oven" }));
  const den = await run(api.devices.find({ query: "Den" }));
  await run(api.groups.save({ name: "Upstairs", ids: [den.id] }));
  await run(api.bridges.configureMqtt({ isOn: true, url: "broker" }));
  const { entities } = await run(api.entities.read({ id }));
  const exposedButtons = () =>
    exposedEntities(started[0].choices, id, entities).flatMap(({ type, key }) =>
      type === "button" ? key : [],
    );
  expect(exposedButtons()).toEqual([]);

  await expect(run(api.bridges.choose({ id, keys: ["start", "light"], isOn: true }))).rejects.toThrow(
    'Kitchen Oven has no button or lock "light".',
  );
  await expect(run(api.bridges.offerSpeaker({ id, isOn: true }))).rejects.toThrow("no speaker");
  await run(api.bridges.choose({ id, keys: ["start"], isOn: true }));
  await run(api.bridges.expose({ id, isOn: true }));
  await run(api.bridges.expose({ isOn: false }));
  await run(api.bridges.offerGroup({ name: "upstairs", isOn: false }));
  expect([exposedButtons(), started.length]).toEqual([["start"], 1]);
  expect(await run(api.bridges.offers())).toMatchObject({
    devices: [
      { name: "Kitchen Oven", isExposed: true, chosenCount: 1 },
      { name: "Den", isExposed: false },
    ],
    speakers: [{ name: "Den", isOffered: true }],
    groups: [{ name: "Upstairs", isOffered: false }],
  });

  await run(device.close());
  await world.clock.advance(120_000);
  await run(api.devices.forget({ id }));
  expect(started[0].choices).toEqual({
    devices: { includesOthers: false, included: [], excluded: [] },
    chosen: [],
  });
});

test("when the choices cannot be read, nothing is offered", async () => {
  const { world, run, api, running, open, dataDir } = await setUp();
  await run(api.bridges.configureDlna({ isOn: true }));
  writeFileSync(join(dataDir, "bridge-choices.json"), "{");
  await open();
  await open();
  expect(world.warnings).toEqual([expect.stringContaining("offer nothing until you choose again")]);
  expect(running()[0].choices.speakers.includesOthers).toBe(false);
});

test("notifications that are sent at once all reach another consumer, up to a limit", async () => {
  const { world, run, api } = await setUp();
  const other = await world.controller();
  await run(other.notifications.start());
  const texts = Array.from({ length: 16 }, (_, n) => `Number ${n}`);
  await run(Promise.all(texts.map((text) => api.notifications.send({ text, language: "en" }))));
  await expect(run(api.notifications.send({ text: "One more" }))).rejects.toThrow("Too many");
  await expect(run(api.notifications.send({ text: " " }))).rejects.toMatchObject({ code: "bad-request" });
  await world.clock.advance(5_000);
  await run(api.notifications.send({ text: "Later", type: "warning", language: "en" }));
  await world.clock.advance(5_000);
  expect(other.notifications.all.map((each) => each.texts.en)).toEqual([...texts, "Later"]);
});

test("the choice for new devices leaves the listed ones as they are", async () => {
  const { world, run, api } = await setUp();
  async function add(name) {
    await world.device(speaker(name));
    return (await run(api.devices.find({ query: name }))).id;
  }
  const ids = [await add("Attic"), await add("Bath")];
  await add("Cellar");
  await run(api.bridges.exposeMany({ ids, isOn: false }));
  for (const list of ["devices", "speakers"]) await run(api.bridges.offerNew({ list, isOn: false }));
  await add("Den");
  await run(api.bridges.offerNew({ list: "devices", isOn: true }));
  await add("Entrance");

  const { devices, speakers } = await run(api.bridges.offers());
  const namesOf = (list) => list.map(({ name }) => name).sort();
  expect(namesOf(devices.filter(({ isExposed }) => isExposed))).toEqual(["Cellar", "Entrance"]);
  expect(namesOf(speakers.filter(({ isOffered }) => isOffered))).toEqual(["Attic", "Bath", "Cellar"]);
});
