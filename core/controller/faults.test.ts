// What users of other controllers reported.
import { expect, test } from "vitest";
import { LEGACY_GROUP } from "../discovery/legacy-discovery.ts";
import { MDNS_GROUP } from "../discovery/mdns-discovery.ts";
import { oven } from "../simulator/devices.ts";
import { recorded } from "../testing/recorded.ts";
import { World } from "../testing/world.ts";

test.for([{ mdns: true }, { mdns: false }])(
  "a device that vanishes goes offline, and gets its id back under a new address and bus name (mDNS: $mdns)",
  async (options) => {
    const world = new World();
    const { controller, deviceHost, found, id } = await world.pair(oven(), options);
    await world.clock.advance(62_000);
    expect(found.online).toBe(true);
    deviceHost.isPlugged = false;
    await world.clock.waitFor(() => !found.online, 15_000);
    await expect(controller.about.read(id)).rejects.toThrow("Kitchen Oven is offline");

    const newHost = world.network.addHost();
    const returned = await world.device(oven(), newHost, options);
    await world.clock.waitFor(() => found.online, 3_000);
    expect(controller.devices.all).toMatchObject([
      { id, announcement: { busName: returned.bus.uniqueName } },
    ]);
    expect((await world.run(controller.about.read(id))).address).toBe(newHost.address);
  },
);

test("a device that is back before it was missed is not listed twice", async () => {
  const world = new World();
  const { controller, deviceHost, found } = await world.pair(oven());
  await world.run(controller.about.read(found.id));
  deviceHost.isPlugged = false;
  const returned = await world.device(oven());
  await world.clock.waitFor(() => found.announcement.busName === returned.bus.uniqueName, 3_000);
  await world.clock.advance(30_000);
  expect(controller.devices.all).toMatchObject([{ id: found.id, online: true }]);
});

test.for([20_000, 600_000])(
  "a device that was out of reach for %i ms comes back without announcing",
  async (ms) => {
    const world = new World();
    const { controller, deviceHost, found } = await world.pair(oven());
    deviceHost.isPlugged = false;
    await world.clock.advance(ms);
    expect(found.online).toBe(false);
    deviceHost.isPlugged = true;
    await world.clock.waitFor(() => found.online, 45_000);
    expect(controller.devices.all).toHaveLength(1);
  },
);

test("a device without mDNS that restarts behind the same router stays listed once", async () => {
  const world = new World();
  const { controller, device, id } = await world.pair(oven(), { mdns: false });
  await world.run(controller.authentication.unlock(id, "000000"));
  await world.run(controller.config.restart(id));
  await world.clock.advance(90_000);
  expect(controller.devices.all).toMatchObject([
    { id, online: true, announcement: { busName: device.bus.uniqueName } },
  ]);
});

test("a device that is back while its old router still answers for it ends up listed once", async () => {
  const world = new World();
  const { controller, device } = await world.pair(oven());
  await world.clock.advance(600_000);
  const returned = await world.device(oven());
  await world.clock.advance(25_000);
  device.bus.close();
  await world.clock.advance(15_000);
  expect(controller.devices.listed).toMatchObject([
    { online: true, announcement: { busName: returned.bus.uniqueName } },
  ]);
});

test("a twin that is switched off later stays listed", async () => {
  const world = new World();
  const { controller, device } = await world.pair(oven());
  await world.device(oven());
  await world.clock.advance(60_000);
  device.bus.close();
  await world.clock.advance(15_000);
  expect(controller.devices.listed).toMatchObject([{ online: false }, { online: true }]);
});

test("twins with equal ids are each listed, and their name is ambiguous", async () => {
  const world = new World();
  const twins = await Promise.all([1, 2, 3].map(() => world.device(oven())));
  const controller = await world.controller();
  const failure = await world.run(controller.find("kitchen oven", 5_000)).catch((error) => error);
  expect(failure.code).toBe("ambiguous-device");
  for (const twin of twins) expect(failure.message).toContain(twin.bus.uniqueName);
});

test("a crowd of twins is listed without pinging each, and one that restarts keeps its place", async () => {
  const world = new World();
  const controller = await world.controller();
  let pings = 0;
  world.network.delaysOf = (bytes) => ((pings += Number(bytes.includes("\x04ping"))), [1]);
  const twins = [];
  while (twins.length < 12) {
    twins.push(await world.device(oven()));
    await world.clock.advance(100);
  }
  expect([controller.devices.all.length, pings]).toEqual([12, 1]);

  await world.run(twins[5].close());
  const restarted = await world.device(oven(), world.network.hosts[6]);
  await world.clock.advance(2_000);
  expect(controller.devices.all.map(({ announcement }) => announcement.busName)).toEqual(
    twins.with(5, restarted).map(({ bus }) => bus.uniqueName),
  );
});

test.for([3_000, 100_000, 170_000, 400_000])(
  "a twin that loses its place while out of reach for %i ms is listed again",
  async (ms) => {
    const world = new World();
    const { controller, device, deviceHost } = await world.pair(oven());
    deviceHost.isPlugged = false;
    const twin = await world.device(oven());
    await world.clock.advance(ms);
    deviceHost.isPlugged = true;
    await world.clock.advance(45_000);
    const listed = controller.devices.all.map(({ online, announcement }) => online && announcement.busName);
    expect(listed).toEqual([twin.bus.uniqueName, device.bus.uniqueName]);
  },
);

test("thirty devices announce in one second and one never answers a join: all are listed once, and 29 work", async () => {
  const world = new World();
  const controller = await world.controller();
  for (let n = 0; n < 30; n++) {
    await world.device({ ...oven(`Oven ${n}`), accept: n === 7 ? () => new Promise(() => {}) : undefined });
    await world.clock.advance(33);
  }
  expect(controller.devices.all).toHaveLength(30);

  const [answered, failures] = [[], []];
  for (const { id } of controller.devices.all) {
    controller.about.read(id).then(
      () => answered.push(id),
      (error) => failures.push(error.message),
    );
  }
  await world.clock.waitFor(() => answered.length === 29, 100);
  await world.clock.advance(40_000);
  expect(failures).toEqual([expect.stringContaining("Oven 7 did not answer in time")]);
  expect(controller.devices.all.filter(({ online }) => online)).toHaveLength(30);
});

test("the controller starts with no network, and finds devices when one comes", async () => {
  const world = new World();
  await world.device(oven());
  const host = world.network.addHost();
  host.hasAdapter = false;
  const controller = await world.controller({}, host);
  await world.clock.advance(100_000);
  expect(controller.devices.all).toEqual([]);
  host.hasAdapter = true;
  await world.clock.waitFor(() => controller.devices.all.length === 1, 3_000);
  expect(world.warnings).toEqual([]);
});

test.for([
  ["sleeps and loses every socket", (world, host) => (host.loseSockets(), world.clock.suspend(3_600_000))],
  ["gets a new address", (world, host) => (host.loseSockets(), (host.address = world.network.nextAddress()))],
])(
  "the computer %s: a call in flight fails with a message, and the device comes back",
  async ([, mishap]) => {
    const world = new World();
    const { controller, controllerHost, found, id } = await world.pair(oven());
    await world.run(controller.authentication.unlock(id, "000000"));
    const inFlight = controller.config.update(id, "en", [{ key: "ChildLock", value: true }]);
    mishap(world, controllerHost);
    await expect(world.clock.runUntil(inFlight, 15_000)).rejects.toThrow(
      /Kitchen Oven (was lost|did not answer).*try again/,
    );
    await world.clock.advance(6_000);
    expect([found.online, controller.devices.all.length]).toEqual([true, 1]);
    expect((await world.run(controller.config.read(id))).fields).toHaveLength(7);
  },
);

test("a device on the same computer is found", async () => {
  const world = new World();
  const host = world.network.addHost();
  await world.device(oven(), host);
  const controller = await world.controller({}, host);
  const { id } = await world.run(controller.find("Kitchen Oven", 1_000));
  expect((await world.run(controller.about.read(id))).address).toBe(host.address);
});

test("malformed packets get a few clear warnings, and discovery carries on", async () => {
  const world = new World();
  const controller = await world.controller();
  const socket = await world.network.addHost().openSocket(undefined, { onDatagram() {} });
  for (let n = 0; n < 100; n++) {
    socket.send(recorded.isAtV1.subarray(0, 20), LEGACY_GROUP);
    socket.send(recorded.mdnsResponse.subarray(0, 60), MDNS_GROUP);
  }
  await socket.close();
  await world.device(oven());
  await world.run(controller.find("Kitchen Oven", 1_000));
  expect(world.warnings).toEqual([
    "Ignored a packet from 10.0.0.2. Malformed name service packet: it ends too early.",
    expect.stringContaining("Ignored a packet from 10.0.0.2. Malformed mDNS packet"),
  ]);
});

test("an unknown device is named, with those that were found", async () => {
  const world = new World();
  const { controller } = await world.pair(oven());
  await expect(world.run(controller.find("Toaster", 2_000))).rejects.toThrow(
    'No device called "Toaster" was found in 2 s. Found: "Kitchen Oven".',
  );
});
