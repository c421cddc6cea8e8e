import { describe, expect, test } from "vitest";
import { localize } from "../../controller/notifications.ts";
import { namedValues } from "../../rpc/drafts.ts";
import { panelDevice } from "../../device/specs.ts";
import { airConditioner } from "../../simulator/devices.ts";
import { recorded } from "../../testing/recorded.ts";
import { World } from "../../testing/world.ts";
import { decodeMessage } from "../../wire/message.ts";
import { variant } from "../../wire/values.ts";
import { VERSION_1 } from "../common.ts";
import { announceDismissal } from "./dismissal.ts";
import { NotificationConsumer } from "./consumer.ts";
import { Notifier } from "./interfaces.ts";
import { decodeNotification, encodeNotification } from "./notification.ts";

const HELLO = { type: "info", texts: { en: "Hello" } };
const APP_ID = "0123456789abcdef0123456789abcdef";

async function consumerIn(world) {
  const { bus } = await world.app();
  const consumer = new NotificationConsumer(bus);
  const removals = [];
  consumer.removed.on(({ reason }) => removals.push(reason));
  await world.run(consumer.start());
  await world.clock.advance(500);
  return Object.assign(consumer, { removals });
}

/** Sends what it is given, unchecked, as the certification's own producer does. */
async function rawProducer(world) {
  const { bus } = await world.app();
  let lastId = 0;
  const send = async (args) => {
    const messageId = ++lastId;
    const source = {
      deviceId: "id",
      deviceName: "Tester",
      appId: Buffer.from(APP_ID, "hex"),
      appName: "App",
    };
    const plain = {
      version: 2,
      messageId,
      messageType: 2,
      attributes: new Map(),
      customAttributes: new Map(),
      texts: [["en", "Hi"]],
    };
    bus
      .export(`/any/${messageId}`, Notifier, { properties: VERSION_1 })
      .emit("notify", { ...source, ...plain, ...args }, { sessionless: true, ttl: 120 });
    await world.clock.advance(500);
  };
  return { bus, send };
}

test("the reference producer's signal is read, and written back the same", () => {
  const args = namedValues(Notifier.signals.notify.args, decodeMessage(recorded.notify));
  const notification = decodeNotification(args);
  expect(notification).toMatchObject({
    type: "info",
    texts: { en: "Hello World" },
    panelPath: "/ControlPanel/MyDevice/areYouSure",
  });
  expect(encodeNotification(notification)).toEqual(args);
});

test("Notification-v1-01: the producer's notifications are valid and agree with About", async () => {
  const world = new World();
  const { device, found } = await world.pair(airConditioner());
  const { bus } = await world.app();
  const heard = [];
  await world.run(
    bus.subscribe(Notifier, "notify", (args, { path, ttl }) => heard.push({ ...args, path, ttl }), {
      sessionless: true,
    }),
  );
  for (const type of ["emergency", "warning"]) device.notifications.send({ ...HELLO, type });
  await world.clock.waitFor(() => heard.length === 3);

  const { fields, objects } = found.announcement;
  for (const notification of heard) {
    expect(notification).toMatchObject({
      version: 2,
      path: ["/emergency", "/warning", "/info"][notification.messageType],
      appId: fields.get("AppId").value,
      appName: fields.get("AppName").value,
      deviceId: fields.get("DeviceId").value,
      deviceName: fields.get("DeviceName").value,
      ttl: 3600,
    });
    expect(notification.attributes.get(5)).toEqual(variant("s", device.bus.uniqueName));
    expect(objects.get(notification.path)).toEqual(["org.alljoyn.Notification"]);
    const version = device.bus.proxy(device.bus.uniqueName, notification.path, Notifier).get("Version");
    expect(await world.run(version)).toBe(2);
  }
  expect(new Set(heard.map(({ messageId }) => messageId)).size).toBe(3);
});

describe("the consumer's certification", () => {
  async function shown(...notifications) {
    const world = new World();
    const consumer = await consumerIn(world);
    const { send } = await rawProducer(world);
    for (const args of notifications) await send(args);
    return consumer.all.map((each) => localize(each, ["fr-CA"]));
  }

  test("Notification-Consumer-v1-01: one language", async () => {
    expect(await shown({})).toMatchObject([{ source: "Tester", language: "en", text: "Hi" }]);
  });

  test("Notification-Consumer-v1-02: two languages", async () => {
    const texts = Object.entries({ en: "Hi", fr: "Salut" });
    expect(await shown({ texts })).toMatchObject([{ text: "Salut", texts: { en: "Hi" } }]);
  });

  test("Notification-Consumer-v1-03: an empty language tag", async () => {
    expect(await shown({ texts: [["", "Hi"]] })).toMatchObject([{ text: "Hi" }]);
  });

  test("Notification-Consumer-v1-04: an invalid language tag", async () => {
    const texts = ["INVALID", "__proto__"].map((tag) => ({ texts: [[tag, "Hi"]] }));
    expect(await shown(...texts)).toMatchObject([{ text: "Hi" }, { text: "Hi" }]);
  });

  test("Notification-Consumer-v1-05: all three types", async () => {
    const all = await shown({ messageType: 0 }, { messageType: 1 }, { messageType: 2 });
    expect(all.map(({ type }) => type)).toEqual(["emergency", "warning", "info"]);
  });

  test("Notification-Consumer-v1-06: custom attributes", async () => {
    const custom = { "org.alljoyn.validation.test": "value" };
    expect(await shown({ customAttributes: new Map(Object.entries(custom)) })).toMatchObject([
      { text: "Hi", custom },
    ]);
  });

  test("attributes typed as the specification has them are read too", async () => {
    const attributes = new Map([
      [0, variant("q", 1)],
      [1, variant("a{ss}", new Map([["en", "http://a/b"]]))],
      [4, variant("o", "/ControlPanel/U/p")],
    ]);
    const [notification] = await shown({ attributes });
    expect(notification).toMatchObject({ audioUrls: { en: "http://a/b" }, panelPath: "/ControlPanel/U/p" });
    expect(notification).not.toHaveProperty("iconUrl");
  });
});

describe("a notification's life", () => {
  async function sent(options) {
    const world = new World();
    const host = world.network.addHost();
    const device = await world.device(panelDevice("Fridge", []), host);
    const consumers = [await consumerIn(world), await consumerIn(world)];
    const id = device.notifications.send(HELLO, options);
    await world.clock.waitFor(() => consumers.every(({ all }) => all.length === 1));
    return { world, host, device, consumers, id };
  }

  test("a dismissal reaches the producer and the other consumers, and later ones never see it", async () => {
    const { world, device, consumers, id } = await sent();
    const dismissed = [];
    device.notifications.dismissed.on((each) => dismissed.push(each));
    await world.run(consumers[0].dismiss(consumers[0].all[0].key));
    await world.clock.advance(500);
    expect(dismissed).toEqual([id]);
    expect(consumers.map(({ removals }) => removals)).toEqual([["dismissed"], ["dismissed"]]);
    expect(await consumerIn(world)).toMatchObject({ all: [], removals: [] });
  });

  test("several are dismissed at once, each by way of the producer", async () => {
    const {
      world,
      device,
      consumers: [consumer],
    } = await sent();
    for (const type of ["warning", "emergency"]) device.notifications.send({ ...HELLO, type });
    await world.clock.waitFor(() => consumer.all.length === 3);
    const dismissed = [];
    device.notifications.dismissed.on((each) => dismissed.push(each));
    await world.run(Promise.all(consumer.all.map(({ key }) => consumer.dismiss(key))));
    expect(dismissed).toHaveLength(3);
  });

  test("with the producer gone, the consumer tells the others itself", async () => {
    const { world, host, consumers } = await sent();
    host.isPlugged = false;
    await world.run(consumers[0].dismiss(consumers[0].all[0].key));
    await world.clock.waitFor(() => consumers[1].all.length === 0, 1_000);
    expect(consumers[1].removals).toEqual(["dismissed"]);
  });

  test("it leaves when its time is up, also from the producer's router", async () => {
    const {
      world,
      consumers: [consumer],
    } = await sent({ ttlSeconds: 30 });
    await world.clock.advance(29_000);
    expect(consumer.all).toHaveLength(1);
    await world.clock.advance(2_000);
    expect(consumer.removals).toEqual(["expired"]);
    expect((await consumerIn(world)).all).toEqual([]);
  });

  test("a later consumer gets the newest of each type and topic", async () => {
    const { world, device } = await sent();
    device.notifications.send({ type: "info", texts: { en: "Newer" } });
    device.notifications.send({ type: "info", texts: { en: "Aside" } }, { topic: "other" });
    expect((await consumerIn(world)).all.map(({ texts }) => texts.en)).toEqual(["Newer", "Aside"]);
  });

  test("one that comes twice, or after its dismissal, is not shown again", async () => {
    const world = new World();
    const consumer = await consumerIn(world);
    const { bus, send } = await rawProducer(world);
    announceDismissal(bus, APP_ID, -7);
    await world.clock.advance(500);
    for (const messageId of [-7, 8, 8]) await send({ messageId });
    expect(consumer.all.map(({ id }) => id)).toEqual([8]);
  });

  test("a talkative device displaces only its own", async () => {
    const {
      world,
      consumers: [consumer],
    } = await sent();
    const { send } = await rawProducer(world);
    for (let count = 0; count < 55; count++) await send({});
    expect(consumer.all).toHaveLength(51);
    expect(consumer.all[0].deviceName).toBe("Fridge");
  });

  test.each([
    [HELLO, { ttlSeconds: 29 }, "30 to 43200"],
    [HELLO, { ttlSeconds: 43_201 }, "30 to 43200"],
    [{ ...HELLO, texts: {} }, {}, "needs text"],
    [{ ...HELLO, texts: { "": "Hi" } }, {}, "a language"],
  ])("the producer refuses %j %j", async (content, options, message) => {
    const { notifications } = await new World().device(panelDevice("Fridge", []));
    expect(() => notifications.send(content, options)).toThrow(message);
  });
});

test.each([
  [{ attributes: new Map([[4, variant("u", 1)]]) }, "controls"],
  [{ attributes: new Map([0, 1].map((key) => [key, variant("b", true)])) }, "icon and sound"],
  [{ messageType: 9 }, "type"],
  [{ texts: [] }, "text"],
  [{ attributes: new Map([[42, variant("u", 1)]]) }, undefined],
])("a notification says which of its parts came damaged (%#)", async (args, parts) => {
  const world = new World();
  const consumer = await consumerIn(world);
  await (await rawProducer(world)).send(args);
  expect(consumer.all.map(({ damage }) => damage)).toEqual([parts && `Its ${parts} could not be read.`]);
});
