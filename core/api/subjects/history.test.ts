import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { Appliance } from "../../services/appliance/device-part.ts";
import { coffeeMachine } from "../../simulator/coffee-machine.ts";
import { oven } from "../../simulator/devices.ts";
import { lamp } from "../../simulator/lamp.ts";
import { standardDevice } from "../../simulator/standard/standard-device.ts";
import { describedDevice } from "../../testing/described-device.ts";
import { temporaryFolder } from "../../testing/folder.ts";
import { kettle } from "../../testing/kettle.ts";
import { World } from "../../testing/world.ts";

const MINUTE = 60_000;
const DOOR_OPEN = 0x8001;
const [WARNING, ALARM] = [0, 1];

function fridge() {
  const part = new Appliance("refrigerator", {
    CurrentTemperature: { CurrentValue: 5 },
    TargetTemperature: { TargetValue: 4, MinValue: 2, MaxValue: 8 },
    ClosedStatus: { IsClosed: true },
    RemoteControllability: { IsControllable: true },
    Alerts: { descriptions: { [DOOR_OPEN]: "The door is open." } },
  });
  const spec = standardDevice({ name: "Fridge", model: "F", description: "F", location: "", parts: [part] });
  return { spec, values: part.values };
}

/** The app on a data folder, with no window open. */
async function setUp(spec) {
  const world = new World();
  const dataDir = temporaryFolder();
  const deviceHost = world.network.addHost();
  const device = await world.device(spec, deviceHost);
  const start = async (isApp = true) => {
    const host = await world.run(world.appHost({ dataDir, isApp }));
    const api = world.client(host);
    await world.clock.advance(3_000);
    const close = () => world.run(api.close().then(() => host.close()));
    return { host, api, close };
  };
  const app = await start();
  const { id } = await world.run(app.api.devices.find({ query: device.bus.uniqueName }));
  const follow = async (subscribe, args = {}) => {
    const events = [];
    subscribe(args, (event) => events.push(event)).catch(() => {});
    await world.clock.advance(3_000);
    return events;
  };
  const run = (promise) => world.run(promise);
  const wait = (ms = 1_000) => world.clock.advance(ms);
  const cutOff = async () => {
    world.network.partition([deviceHost]);
    await wait(2 * MINUTE);
    world.network.partition([]);
    await wait(2 * MINUTE);
  };
  return { world, dataDir, device, deviceHost, id, app, start, follow, run, wait, cutOff };
}

const gapsOf = ({ spans }) =>
  spans.slice(1).flatMap(({ from }, at) => (from > spans[at].to ? from - spans[at].to : []));

test("an appliance's numbers are recorded unasked, with spikes and gaps, and outlast a restart", async () => {
  const { spec, values } = fridge();
  const { id, app, start, run, wait, cutOff, dataDir, world } = await setUp(spec);
  const read = ({ api }, key = "currentTemperature") => run(api.history.number({ id, key, range: "hour" }));

  values.CurrentTemperature.CurrentValue = 40;
  await wait(20);
  values.CurrentTemperature.CurrentValue = 6;
  values.RemoteControllability.IsControllable = false;
  await wait(MINUTE);
  expect(await read(app)).toMatchObject({ unit: "°C", min: 5, max: 40, latest: 6, isRecording: true });
  expect(await read(app, "targetTemperature")).toMatchObject({ latest: 4, isRecording: true });
  expect(gapsOf(await read(app))).toEqual([]);

  await cutOff();
  expect(gapsOf(await read(app))).toEqual([expect.toSatisfy((ms) => ms > MINUTE)]);
  expect(readdirSync(dataDir)).not.toContain("number-history.json");

  await app.close();
  await wait(MINUTE);
  const restarted = await start();
  const history = await read(restarted);
  expect(history).toMatchObject({ min: 5, max: 40, isRecording: true });
  expect(gapsOf(history)).toHaveLength(2);
  expect(world.warnings).toEqual([]);
});

test("a profile's scale starts a chart anew, and a lamp is recorded only while it is watched", async () => {
  const { id, app, run, wait, world, follow } = await setUp(coffeeMachine());
  const { api } = app;
  const { key } = (await run(api.history.numbers({ id }))).find(({ label }) => label === "Boiler temp");
  const read = () => run(api.history.number({ id, key, range: "day" }));
  expect((await read()).min).toBeGreaterThan(900);
  const member = "com.example.Fennwick.CoffeeMachine.BoilerTemp";
  for (const [refinement, min, max] of [
    [{ scale: 0.1 }, 90, 95],
    [{ scale: 0.1, offset: 100 }, 190, 195],
  ]) {
    const profile = { name: "Coffee", match: { maker: "Fennwick" }, entities: [{ member, ...refinement }] };
    await run(app.host.controller.profiles.add(profile));
    await wait();
    expect(await read()).toSatisfy((history) => history.min > min && history.max < max);
  }

  const device = await world.device(lamp(world.clock));
  const found = await run(api.devices.find({ query: device.bus.uniqueName }));
  await wait(3_000);
  expect(await run(api.history.numbers({ id: found.id }))).toEqual([]);
  const lists = await follow(api.history.watchNumbers, { id: found.id });
  expect(lists.at(-1)).toContainEqual({ key: "brightness", label: "Brightness", unit: "%" });
});

test("an alert is one notification for as long as it lasts, and dismissing it sends nothing", async () => {
  const { spec, values } = fridge();
  const { id, app, start, follow, run, wait, cutOff, world, device } = await setUp(spec);
  const changes = await follow(app.api.notifications.watch);
  const told = () => changes.splice(0).map(({ kind, reason }) => reason ?? kind);
  expect(told()).toEqual(["current"]);

  values.Alerts.Alerts = [[ALARM, DOOR_OPEN, false]];
  await wait();
  const { notification, deservesAlert } = changes[0];
  expect(deservesAlert).toBe(true);
  expect(notification).toMatchObject({ type: "emergency", source: "Fridge", text: "The door is open." });
  expect(notification.alert).toEqual({ device: id, severity: "alarm" });
  await cutOff();
  const { busName } = await run(app.api.devices.get({ id }));
  await run(app.api.config.restart({ id }));
  await wait(MINUTE);
  expect(device.bus.uniqueName).not.toBe(busName);
  expect(told()).toEqual(["added"]);

  const packets = vi.spyOn(world.network, "carry");
  await run(app.api.notifications.dismiss({ key: notification.key }));
  await wait(10);
  expect([told(), packets.mock.calls]).toEqual([["dismissed"], []]);

  await app.close();
  const { api } = await start();
  const later = await follow(api.notifications.watch);
  expect(later).toEqual([{ kind: "current", notifications: [] }]);
  for (const alerts of [[], [[WARNING, DOOR_OPEN, false]], []]) {
    values.Alerts.Alerts = alerts;
    await wait();
  }
  expect(later.slice(1)).toMatchObject([{ notification: { type: "warning" } }, { reason: "cleared" }]);
  const cleared = { kind: "alert", device: id, text: "The door is open.", clearedAt: expect.any(Number) };
  expect((await run(api.history.search({}))).entries).toMatchObject([
    { ...cleared, severity: "warning" },
    { ...cleared, severity: "alarm", time: notification.receivedAt },
  ]);
});

test("an appliance that wants its passcode is asked for none, and is recorded once it is unlocked", async () => {
  const attempts = [];
  const { spec } = fridge();
  const security = { mechanisms: ["SRP_KEYX"], onComplete: ({ mechanism }) => attempts.push(mechanism) };
  const { id, app, run, wait } = await setUp({ ...spec, security });
  await wait(5 * MINUTE);
  expect(await run(app.api.history.numbers({ id }))).toEqual([]);
  expect(attempts.filter(Boolean)).toEqual([]);
  expect(attempts.length).toBeLessThanOrEqual(1);

  await run(app.api.security.unlock({ id, passcode: "000000" }));
  await wait();
  expect(await run(app.api.history.numbers({ id }))).toHaveLength(2);
});

test("a device that turns out to have no entities is let go", async () => {
  const xml = `<node><interface name="com.example.Echo">
    <method name="Echo"><arg type="s" direction="in"/></method></interface></node>`;
  const sessions = [];
  const { wait } = await setUp({
    ...describedDevice({ "/echo": xml }).spec,
    onJoined: (each) => sessions.push(each),
  });
  await wait(5 * MINUTE);
  expect(sessions.map(({ isOpen }) => isOpen)).toEqual([false]);
});

test("a door's changes are logged, but not one whose time is unknown", async () => {
  const { spec, values } = fridge();
  const { id, app, run, wait, world, deviceHost } = await setUp(spec);
  for (const isClosed of [false, true]) {
    values.ClosedStatus.IsClosed = isClosed;
    await wait();
  }
  world.network.partition([deviceHost]);
  await wait(2 * MINUTE);
  values.ClosedStatus.IsClosed = false;
  world.network.partition([]);
  await wait(2 * MINUTE);
  expect((await run(app.api.entities.read({ id }))).entities).toContainEqual(
    expect.objectContaining({ key: "closed", value: false }),
  );
  const { entries } = await run(app.api.history.search({ id, kind: "event" }));
  expect(entries.map(({ text }) => text)).toEqual(["Door: Closed", "Door: Open"]);
});

test("events are logged with their arguments, and a flood of them is counted", async () => {
  const { spec, state } = kettle();
  const { id, app, run, wait, follow, cutOff } = await setUp(spec);
  const { api } = app;
  const address = { path: "/kettle", interface: "com.example.Kettle", kind: "signal", name: "Whistled" };
  await run(app.host.controller.pins.set(app.host.controller.devices.get(id), address, true));
  const pages = await follow(api.history.watchSearch, { text: "whistled 440" });
  const whistle = (pitch) => state.object.emit("Whistled", { pitch }, { sessionId: "hosted" });

  whistle(440);
  await wait();
  await cutOff();
  whistle(440);
  await wait();
  const entry = { kind: "event", device: id, source: "Kettle", count: 1, args: { pitch: 440 } };
  expect(pages.at(-1).entries).toMatchObject([entry, entry]);

  for (let pitch = 1_000; pitch < 1_300; pitch++) {
    whistle(pitch);
    await wait(1);
  }
  await wait();
  const { entries } = await run(api.history.search({ id, kind: "event", limit: 500 }));
  expect(entries.length).toBeLessThan(100);
  expect(entries.reduce((sum, { count }) => sum + count, 0)).toBe(302);
  expect(entries[0].args).toEqual({ pitch: 1_299 });
});

test("notifications are logged once, searched and paged, and a command leaves the files alone", async () => {
  const { id, app, device, start, run, wait, dataDir, world } = await setUp(oven());
  const path = join(dataDir, "event-history.json");
  for (const texts of [
    { en: "Crème brûlée is ready", de: "Der Nachtisch ist fertig" },
    { en: "Pie is ready" },
  ]) {
    device.notifications.send({ type: "info", texts });
    await wait(5_000);
  }
  expect(existsSync(path)).toBe(false);
  await wait(10 * MINUTE);
  const { ino } = statSync(path);
  await app.close();
  const restarted = await start();
  expect((await run(restarted.api.history.search({ id, kind: "notification" }))).total).toBe(2);
  await restarted.close();
  expect(statSync(path).ino).toBe(ino);

  const command = await start(false);
  const search = (query) => run(command.api.history.search(query));
  const found = await search({ text: "OVEN creme", languages: ["de-AT"] });
  expect(found.entries).toMatchObject([{ text: "Der Nachtisch ist fertig", type: "info", device: id }]);
  const first = await search({ text: "ready", limit: 1 });
  expect(first).toMatchObject({ entries: [{ text: "Pie is ready" }], total: 2 });
  const second = await search({ text: "ready", limit: 1, before: first.next });
  expect(second).toEqual({ entries: [expect.objectContaining({ text: "Crème brûlée is ready" })], total: 2 });
  expect((await search({ kind: "alert" })).total).toBe(0);
  await command.close();
  expect(statSync(path).ino).toBe(ino);

  const forgetter = await start(false);
  await run(forgetter.api.devices.forget({ id, evenIfOnline: true }));
  expect(JSON.parse(readFileSync(path, "utf8")).entries).toEqual([]);
  await forgetter.close();

  // Had it read the file, it would have set that aside.
  writeFileSync(path, "{");
  await (await start(false)).close();
  expect([readFileSync(path, "utf8"), world.warnings]).toEqual(["{", []]);
});

test("clearing reaches the files at once, and recording goes on", async () => {
  const { spec, values } = fridge();
  const { id, app, start, run, wait, dataDir } = await setUp(spec);
  values.Alerts.Alerts = [[ALARM, DOOR_OPEN, false]];
  values.CurrentTemperature.CurrentValue = 9;
  await wait();
  await app.close();

  const command = await start(false);
  const changes = [];
  command.api.notifications.watch({}, (change) => changes.push(change)).catch(() => {});
  await wait(5_000);
  expect(changes.at(-1).notification.text).toBe("The door is open.");
  await command.close();

  const { api } = await start();
  await run(api.history.clear({}));
  expect(JSON.parse(readFileSync(join(dataDir, "event-history.json"), "utf8")).entries).toEqual([]);
  await wait();
  const history = await run(api.history.number({ id, key: "currentTemperature", range: "week" }));
  expect(history).toMatchObject({ min: 9, max: 9, isRecording: true });
});
