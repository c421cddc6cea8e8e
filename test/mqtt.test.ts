import { describe, expect } from "vitest";
import { toRaw } from "../core/services/lamp/light.ts";
import { oven, washer } from "../core/simulator/devices.ts";
import { lamp } from "../core/simulator/lamp.ts";
import { sensor } from "../core/simulator/standard/small-devices.ts";
import { describedDevice } from "../core/testing/described-device.ts";
import { mockAppliance } from "../core/testing/mock-appliance.ts";
import { test } from "./support/fixtures.ts";
import { hasMosquitto, startMosquitto } from "./support/mosquitto.ts";
import { choices, mqttHouse } from "./support/mqtt-house.ts";

const EMITS = '<annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="true"/>';
const GADGET = `<node><interface name="org.example.Gadget">
  <property name="Level" type="y" access="readwrite">${EMITS}</property>
  <property name="Speed" type="y" access="readwrite">${EMITS}</property>
  <property name="Note" type="s" access="readwrite">${EMITS}</property>
  <signal name="Rang"><arg name="door" type="s"/></signal>
</interface></node>`;

async function setUp(sandbox) {
  const broker = await startMosquitto(sandbox);
  const watcher = await broker.client();
  const house = mqttHouse();
  const dataDir = sandbox.folder();
  const errors = () => watcher.payloadsOf("joynery/bridge/error").map((payload) => JSON.parse(payload));
  return {
    ...house,
    broker,
    watcher,
    dataDir,
    holds: (topic, payload) => house.until(() => watcher.retained.get(`joynery/${topic}`) === payload),
    topicsWith: (part) => [...watcher.retained.keys()].filter((topic) => topic.includes(part)),
    send: (topic, payload, options?) => watcher.publish(`joynery/${topic}/set`, payload, options),
    errors,
    /** Its answer comes after all that the bridge had to say before. */
    async refusalOf(topic, payload, options?) {
      const before = errors().length;
      await watcher.publish(`joynery/${topic}/set`, payload, options);
      await house.until(() => errors().length > before);
      expect(errors().slice(before)).toMatchObject([{ topic: `joynery/${topic}/set` }]);
      return errors().at(-1);
    },
  };
}

describe.runIf(hasMosquitto)("the MQTT bridge", () => {
  test("publishes entities, takes commands, and refuses bad and retained ones", async ({ sandbox }) => {
    const { world, broker, watcher, holds, send, refusalOf, errors, until, ...house } = await setUp(sandbox);
    const spec = lamp(world.clock);
    const device = await world.device(spec);
    const app = await house.app();
    const id = await app.idOf(device);
    await app.api.home.addRoom({ name: "Study" });
    await app.api.home.place({ id, room: "Study" });
    await send(`${id}/brightness`, "1", { retain: true });
    const bridge = await house.bridge(app, { url: broker.url });

    await holds(`${id}/availability`, "online");
    await holds("bridge/availability", "online");
    await until(() => errors().length === 1);
    expect(errors()[0].message).toMatch(/retained command/);
    expect(watcher.retained.get(`joynery/${id}/brightness`)).toBe("80");
    expect(JSON.parse(watcher.retained.get("joynery/bridge/devices"))).toMatchObject([
      { id, name: "Reading Lamp", room: "Study" },
    ]);
    expect(JSON.parse(watcher.retained.get(`joynery/${id}/@info`)).entities).toContainEqual(
      expect.objectContaining({ key: "brightness", unit: "%", max: 100, topic: `joynery/${id}/brightness` }),
    );

    spec.bulb.transition({ Brightness: toRaw("brightness", 33) }, 0);
    await holds(`${id}/brightness`, "33");
    for (const [key, payload, state] of [
      ["brightness", "42", "42"],
      ["color", "#ff0000", '"#ff0000"'],
      ["color", '"#0000ff"', '"#0000ff"'],
      ["power", "OFF", "false"],
      ["power", "true", "true"],
    ]) {
      await send(`${id}/${key}`, payload);
      await holds(`${id}/${key}`, state);
    }
    // Of a slider's flood the last value counts, and a bad one takes no good one's place.
    for (let turn = 0; turn <= 300; turn++) void send(`${id}/brightness`, `${turn % 50}`);
    await send(`${id}/brightness`, "77");
    expect(await refusalOf(`${id}/brightness`, "101")).toMatchObject({ code: "invalid-value" });
    await holds(`${id}/brightness`, "77");

    await send(`${id}/brightness`, "", { retain: true });
    for (const [topic, payload, code] of [
      [`${id}/brightness`, "null", "invalid-value"],
      [`${id}/brightness`, '{"value": 5}', "malformed"],
      [`${id}/brightness`, '"5', "malformed"],
      [`${id}/brightness`, Buffer.from([0x35, 0xff]), "malformed"],
      [`${id}/brightness`, "5".padEnd(100_000), "too-large"],
      [`${id}/__proto__`, "5", "invalid-value"],
      ["d0000000000/brightness", "5", "unknown-device"],
    ]) {
      expect(await refusalOf(topic, payload)).toMatchObject({ code });
    }
    expect(await refusalOf(`${id}/brightness`, "5", { retain: true })).toMatchObject({ code: "refused" });
    expect(bridge.status.problems.at(-1)).toMatch(`joynery/${id}/brightness/set: A retained command`);
    expect(watcher.payloadsOf(`joynery/${id}/brightness`).at(-1)).toBe("77");

    await world.run(device.close());
    await holds(`${id}/availability`, "offline");
    await until(() => watcher.retained.get(`joynery/${id}/@info`).includes("device-offline"));
    expect(await refusalOf(`${id}/brightness`, "5")).toMatchObject({ code: "device-offline" });
    expect(watcher.retained.get(`joynery/${id}/brightness`)).toBe("77");

    await bridge.close();
    await holds("bridge/availability", "offline");
    expect(bridge.clock.pendingTimers).toBe(0);
  });

  test("keeps to the devices, buttons and locks that were chosen", async ({ sandbox }) => {
    const { world, broker, holds, send, refusalOf, topicsWith, until, watcher, ...house } =
      await setUp(sandbox);
    const door = mockAppliance({
      "/lock": { kind: "lock", LockedStatus: { IsLocked: true }, UnlockControl: {} },
    });
    const gadget = describedDevice({ "/g": GADGET });
    const devices = await Promise.all([door.spec, gadget.spec, washer()].map((spec) => world.device(spec)));
    // The app itself would read the gadget, for its history.
    const app = await house.app({ isApp: false });
    const [lock, hidden, partlyLocked] = await Promise.all(devices.map(app.idOf));
    const bridge = await house.bridge(app, { url: broker.url }, choices({ excluded: [hidden] }));

    await holds(`${lock}/availability`, "online");
    await holds(`${partlyLocked}/hardness`, "null");
    expect(topicsWith(lock).sort()).toEqual([`joynery/${lock}/@info`, `joynery/${lock}/availability`]);
    expect(watcher.retained.get(`joynery/${lock}/@info`)).not.toMatch(/unlock/i);
    expect(await refusalOf(`${lock}/unlock`, "PRESS")).toMatchObject({ code: "not-allowed" });
    expect(await refusalOf(`${lock}/@lock.locked`, "UNLOCK")).toMatchObject({ code: "invalid-value" });
    expect(await refusalOf(`${hidden}/Level`, "1")).toMatchObject({ code: "unknown-device" });
    expect(await refusalOf(`${partlyLocked}/hardness`, "1")).toMatchObject({ code: "passcode-required" });
    expect((await app.api.devices.get({ id: partlyLocked })).passcode?.challenge).toBeUndefined();
    expect([door.received, gadget.requests, topicsWith(hidden)]).toEqual([[], [], []]);

    bridge.choose(choices({ chosen: [{ id: lock, keys: ["locked"] }] }));
    await holds(`${lock}/locked`, "true");
    await holds(`${hidden}/Level`, "0");
    await send(`${lock}/unlock`, "");
    await send(`${lock}/unlock`, "PRESS");
    await send(`${lock}/@lock.locked`, "UNLOCK");
    expect(await refusalOf(`${lock}/unlock`, "1e999")).toMatchObject({ code: "invalid-value" });
    await until(() => door.received.length === 2);

    await world.run(devices[0].close());
    await holds(`${lock}/availability`, "offline");
    bridge.choose(choices({ excluded: [hidden] }));
    await until(() => topicsWith(hidden).length === 0 && topicsWith(lock).length === 2);
    expect(door.received).toEqual(["Unlock", "Unlock"]);
  });

  test("drops a command that has waited behind a slow device", async ({ sandbox }) => {
    const { world, broker, holds, send, refusalOf, errors, until, ...house } = await setUp(sandbox);
    let answer;
    const onRequest = (request) => request === "Set /g Level" && new Promise((resolve) => (answer = resolve));
    const gadget = describedDevice({ "/g": GADGET }, { onRequest });
    const app = await house.app();
    const id = await app.idOf(await world.device(gadget.spec));
    await house.bridge(app, { url: broker.url });
    await holds(`${id}/Note`, '""');

    await send(`${id}/Level`, "1");
    await send(`${id}/Speed`, "2");
    await refusalOf(`${id}/Speed`, "fast");
    await until(() => answer);
    await world.clock.advance(3_100);
    answer();
    await until(() => errors().length === 2);
    expect(errors()[1]).toMatchObject({ topic: `joynery/${id}/Speed/set`, code: "timeout" });
    await send(`${id}/Note`, "1.50");
    await holds(`${id}/Note`, '"1.50"');
    expect(gadget.requests.filter((each) => each.startsWith("Set"))).toEqual(["Set /g Level", "Set /g Note"]);
  });

  test("tells events, notifications and alerts once, and runs scenes", async ({ sandbox }) => {
    const { world, broker, watcher, holds, send, refusalOf, until, dataDir, ...house } = await setUp(sandbox);
    const gadget = describedDevice({ "/g": GADGET });
    const specs = [gadget.spec, lamp(world.clock), oven(), washer()];
    const devices = await Promise.all(specs.map((spec) => world.device(spec)));
    let app = await house.app({ dataDir });
    const [bell, light, cooker, hidden] = await Promise.all(devices.map(app.idOf));
    await world.run(app.api.scenes.save({ name: "Reading", devices: [{ id: light }] }));
    await world.run(app.api.scenes.save({ name: "Wash", devices: [{ id: hidden, keys: ["spin"] }] }));
    const chosen = choices({ excluded: [hidden] });
    let bridge = await house.bridge(app, { url: broker.url }, chosen);
    const heard = () => watcher.payloadsOf("joynery/bridge/notification").map((each) => JSON.parse(each));
    await holds(`${bell}/availability`, "online");
    await holds("bridge/scenes", '["Reading","All lights off"]');

    await send("bridge/scene", "all lights off");
    await holds(`${light}/power`, "false");
    await send("bridge/scene", '"Reading"');
    await holds(`${light}/power`, "true");
    expect(await refusalOf("bridge/scene", "Wash")).toMatchObject({ code: "not-allowed" });
    expect(await refusalOf("bridge/notification", '{"txt": "Hi"}')).toMatchObject({ code: "invalid-value" });

    gadget.emit("/g", "Rang", { door: "front" });
    devices[3].notifications.send({ type: "info", texts: { en: "Of a hidden device" } });
    devices[2].notifications.send({ type: "warning", texts: { en: "Done" } });
    await until(() => heard().length === 1);
    await world.device(sensor());
    await until(() => heard().length === 2);
    await send("bridge/notification", '{"text": "Dinner", "type": "emergency"}');
    await until(() => heard().length === 3);

    const [config] = house.topicsWith("homeassistant/light/");
    await watcher.publish("homeassistant/status", "online");
    await until(() => watcher.payloadsOf("joynery/bridge/availability").length === 2);
    expect(watcher.payloadsOf(config)).toHaveLength(2);
    expect(watcher.payloadsOf(`joynery/${bell}/Level`)).toEqual(["0", "0"]);

    await bridge.close();
    await world.run(app.host.close());
    app = await house.app({ dataDir });
    bridge = await house.bridge(app, { url: broker.url }, chosen);
    await until(() => bridge.status.isRunning && app.host.controller.history.alerts.all.length === 1);
    await until(() => app.host.controller.notifications.all.length === 2);
    await refusalOf("bridge/scene", "None");
    expect(heard()).toMatchObject([
      { text: "Done", type: "warning", sender: "Kitchen Oven", deviceId: cooker },
      { text: "The battery is low.", severity: "warning", sender: "Landing Sensor" },
      { text: "Dinner", type: "emergency" },
    ]);
    const events = watcher.messages.filter(({ topic }) => topic === `joynery/${bell}/Rang`);
    expect(events).toMatchObject([{ isRetained: false, payload: expect.stringContaining('"door":"front"') }]);
    expect(watcher.retained.has("joynery/bridge/notification")).toBe(false);
  });

  test("clears what has gone, also while it was off, and nothing else", async ({ sandbox }) => {
    const { world, broker, watcher, holds, topicsWith, until, dataDir, ...house } = await setUp(sandbox);
    const names = ["Stays", "Sleeps", "Forgotten", "Forgotten later", "Hidden"];
    const devices = await Promise.all(names.map((name) => world.device(lamp(world.clock, name))));
    let app = await house.app({ dataDir });
    const ids = await Promise.all(devices.map(app.idOf));
    const [stays, sleeps, forgotten, forgottenLater, hidden] = ids;
    await world.run(app.api.scenes.save({ name: "Night", devices: [{ id: stays }] }));
    let bridge = await house.bridge(app, { url: broker.url });
    for (const id of ids) await holds(`${id}/availability`, "online");
    const ofSleeper = topicsWith(sleeps).sort();
    expect(topicsWith("homeassistant/scene/")).toHaveLength(2);

    await world.run(Promise.all(devices.slice(1, 4).map((device) => device.close())));
    await until(() => app.host.controller.devices.listed.filter(({ online }) => !online).length === 3);
    await world.run(app.api.devices.forget({ id: forgotten }));
    await until(() => topicsWith(forgotten).length === 0);

    await bridge.close();
    await holds(`${stays}/availability`, "offline");
    await world.run(app.api.devices.forget({ id: forgottenLater }));
    await world.run(app.api.scenes.delete({ name: "Night" }));
    await world.run(app.host.close());
    const foreign = {
      "joynery/d0123456789/@info": '{"instance":"another"}',
      "joynery/d0123456789/power": "true",
      "joynery/upstairs/d0123456789/power": "true",
      "joynery/notes/mine": "kept",
      "homeassistant/light/other/lamp/config": "{}",
    };
    const planted = { ...foreign, [`joynery/${stays}/removed`]: "1" };
    for (const [topic, payload] of Object.entries(planted)) {
      await watcher.publish(topic, payload, { retain: true });
    }

    app = await house.app({ dataDir });
    bridge = await house.bridge(app, { url: broker.url }, choices({ excluded: [hidden] }));
    await holds(`${stays}/availability`, "online");
    await until(() => [forgottenLater, hidden, "/removed", "/scene/"].flatMap(topicsWith).length === 0);
    expect(topicsWith(sleeps).sort()).toEqual(ofSleeper);
    expect(watcher.retained.get(`joynery/${sleeps}/brightness`)).toBe("80");
    expect(watcher.retained.get(`joynery/${sleeps}/availability`)).toBe("offline");
    expect(watcher.payloadsOf(ofSleeper[0])).not.toContain("");

    // The prefix changes once while it runs, and once while it does not.
    const ours = () => [...watcher.retained.keys()].filter((topic) => !(topic in foreign));
    await bridge.close({ ...bridge.config, prefix: "house/old" });
    await until(() => ours().length === 0);
    bridge = await house.bridge(app, { url: broker.url, prefix: "house/old" });
    await until(() => topicsWith("homeassistant/light/joynery").length === 2);
    await bridge.close();
    await house.bridge(app, { url: broker.url, prefix: "new", discoveryPrefix: undefined });
    await until(
      () => watcher.retained.has(`new/${stays}/power`) && ours().every((each) => each.startsWith("new/")),
    );
    expect(Object.fromEntries(watcher.retained)).toMatchObject(foreign);
  });
});
