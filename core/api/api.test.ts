import { expect, onTestFinished, test, vi } from "vitest";
import { oven } from "../simulator/devices.ts";
import { lamp } from "../simulator/lamp.ts";
import { World } from "../testing/world.ts";
import { createClient } from "./client.ts";
import { Connection } from "./connection.ts";
import { inProcess } from "./in-process.ts";
import { ClientSession } from "./server.ts";

async function withLamp() {
  const world = new World();
  const device = await world.device(lamp(world.clock));
  const host = await world.appHost();
  const api = world.client(host);
  const { id } = await world.run(api.devices.find({ query: "Reading Lamp" }));
  return { world, device, host, api, id };
}

/** A client whose connection the test can cut, and keep from coming back. */
function overFaultyLink(world, host) {
  const link = { isUp: true, statuses: [], cut: () => {} };
  const connect = async (events) => {
    if (!link.isUp) throw new Error("The link is down");
    const transport = await inProcess(host)(events);
    link.cut = () => {
      link.isUp = false;
      transport.close();
      events.lost();
    };
    return transport;
  };
  const connection = new Connection(connect, {
    clock: world.clock,
    onStatus: (status) => link.statuses.push(status),
  });
  onTestFinished(() => connection.close());
  return { link, api: createClient(connection, {}) };
}

const dim = (id, brightness) => ({ id, command: { kind: "change", to: { brightness } } });

test("a change by one client shows in another", async () => {
  const { world, host, api, id } = await withLamp();
  const views = [];
  void world.client(host).lamp.watch({ id }, (view) => views.push(view));
  await world.clock.waitFor(() => views.length > 0);
  await world.run(api.lamp.run(dim(id, 12)));
  await world.clock.waitFor(() => views.at(-1).light.brightness === 12);
});

test("an app that is asked for a device which it does not see searches again, and otherwise sends nothing", async () => {
  const world = new World();
  await world.device(oven());
  const host = await world.appHost({ isApp: true });
  const api = world.client(host);
  await world.clock.advance(60_000);
  const search = vi.spyOn(host.controller, "searchAgain");
  await world.run(api.devices.find({ query: "Kitchen Oven" }));
  expect(search).not.toHaveBeenCalled();
  await expect(world.run(api.devices.find({ query: "Lamp", timeoutMs: 1_000 }))).rejects.toThrow("No device");
  expect(search).toHaveBeenCalledOnce();
});

test("a failure keeps its code and its message", async () => {
  const { api } = await withLamp();
  await expect(api.devices.about({ id: "nothing" })).rejects.toMatchObject({
    name: "JoyneryError",
    code: "unknown-device",
    message: expect.stringMatching(/not in the list/),
  });
});

test("a bad argument is named, but not quoted", async () => {
  const { api, id } = await withLamp();
  const error = await api.security.unlock({ id, passcode: 123456 }).catch((error) => error);
  expect(error).toMatchObject({ code: "bad-request", message: expect.stringMatching(/passcode.*string/) });
  expect(error.message).not.toContain("123456");
});

test.for([
  ["an unknown name", (api) => api.devices.explode()],
  ["a name from the prototype", (api) => api.devices.prototype()],
  ["a subscription that is called", (api) => api.devices.watch({})],
  ["an operation that is subscribed to", (api) => api.devices.searchAgain({}, () => {})],
  ["the launcher, where there is none", (api) => api.launch.choose({ mode: "demo" })],
])("%s is refused", async ([, request]) => {
  const { api } = await withLamp();
  await expect(request(api)).rejects.toMatchObject({ code: "bad-request" });
});

test("text that is no message is an error for the transport", async () => {
  const { host } = await withLamp();
  const session = new ClientSession(host, () => {});
  for (const text of ["", "null", "{}", '{"id":"1","name":"devices.list"}']) {
    expect(() => session.receive(text)).toThrow();
  }
});

test("subscriptions resume after a lost connection, and operations are never repeated", async () => {
  const { world, host, api: other, id } = await withLamp();
  const { link, api } = overFaultyLink(world, host);
  const brightnesses = [];
  const lists = [];
  void api.lamp.watch({ id }, (view) => brightnesses.push(view.light.brightness));
  void api.devices.watch({}, (change) => lists.push(change));
  await world.clock.waitFor(() => brightnesses.length > 0);

  const cutOff = api.devices.find({ query: "Nobody" });
  link.cut();
  await expect(cutOff).rejects.toMatchObject({ code: "disconnected" });
  await expect(api.lamp.run(dim(id, 99))).rejects.toThrow("nothing was sent");
  await world.run(other.lamp.run(dim(id, 33)));
  await world.device(oven());
  await world.clock.advance(60_000);

  link.isUp = true;
  await world.clock.waitFor(() => brightnesses.at(-1) === 33, 5_000);
  expect(brightnesses).not.toContain(99);
  expect(lists.at(-1)).toMatchObject({ isWholeList: true, devices: { length: 2 } });
  expect(link.statuses).toEqual(["connected", "lost", "connected"]);
});

test("a subscription ends with its signal, also while the connection is lost", async () => {
  const { world, host } = await withLamp();
  const { link, api } = overFaultyLink(world, host);
  const stop = new AbortController();
  const events = [];
  const watching = api.devices.watch({}, (change) => events.push(change), { signal: stop.signal });
  await world.clock.waitFor(() => events.length > 0);
  link.cut();
  stop.abort();
  await watching;
  link.isUp = true;
  await world.clock.advance(10_000);
  expect(events).toHaveLength(1);
});

test("a listener that throws ends only its own subscription", async () => {
  const { api } = await withLamp();
  const watching = api.devices.watch({}, () => {
    throw new Error("A mistake in the program");
  });
  await expect(watching).rejects.toThrow("A mistake in the program");
  expect(await api.devices.list()).toHaveLength(1);
});

test("a subscription fails when its device is lost, and when the controller closes", async () => {
  const { world, device, host, api, id } = await withLamp();
  const ofLamp = api.lamp.watch({ id }, () => {}).catch((error) => error);
  const ofList = api.devices.watch({}, () => {}).catch((error) => error);
  await world.clock.advance(1_000);
  await world.run(device.close());
  expect(await world.run(ofLamp)).toMatchObject({ code: "disconnected" });
  await world.run(host.close());
  expect(await ofList).toMatchObject({ code: "cancelled" });
});

test("a client has a limited number of subscriptions, and ending one makes room", async () => {
  const { api } = await withLamp();
  const first = new AbortController();
  void api.network.watch({}, () => {}, { signal: first.signal });
  for (let count = 1; count < 256; count++) void api.network.watch({}, () => {});
  await expect(api.network.watch({}, () => {})).rejects.toMatchObject({ code: "too-large" });
  first.abort();
  await api.devices.list();
  expect(await new Promise((resolve, reject) => api.network.watch({}, resolve).catch(reject))).toBeDefined();
});

test("a closed client says so", async () => {
  const { api } = await withLamp();
  const watching = api.devices.watch({}, () => {});
  await api.close();
  await watching;
  await expect(api.devices.list()).rejects.toThrow("has been closed");
});
