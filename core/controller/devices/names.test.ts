// Devices that are found by an advertised name.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { Bus } from "../../bus/bus.ts";
import { defineInterface } from "../../rpc/interface.ts";
import { announce, commonFields } from "../../services/about/announce.ts";
import { FieldStore } from "../../services/about/field-store.ts";
import { About, ABOUT_PATH } from "../../services/about/interfaces.ts";
import { ALLPLAY_PORT, MediaPlayer } from "../../services/allplay/interfaces.ts";
import { speakerName } from "../../services/allplay/names.ts";
import { oven } from "../../simulator/devices.ts";
import { temporaryFolder } from "../../testing/folder.ts";
import { World } from "../../testing/world.ts";
import { deviceName } from "../device.ts";
import { MAX_BARE_NAMES } from "./bare-names.ts";

// It has only what makes it of a known type, and members of its own to tell whether it is reached.
const Fan = defineInterface(MediaPlayer.name, {
  methods: { Spin: { out: { rpm: "q" } } },
  signals: { Spun: {} },
});
const SPIN = { path: "/fan", interface: Fan.name, name: "Spin" };
const FAN_NAME = speakerName("42");
const IDENTITY = { name: "Desk Fan", about: { DeviceId: "42" } };

async function startFan(world, { port = ALLPLAY_PORT, isAnnounced = true, options = {} } = {}) {
  const { bus, router, host } = await world.app(options);
  const state = { joins: 0, accepts: true };
  const Spin = () => (object.emit("Spun", {}, { sessionId: "hosted" }), { rpm: 900 });
  const object = bus.export("/fan", Fan, { methods: { Spin } }, { announced: isAnnounced });
  await world.run(bus.bindSessionPort(port, { accept: () => (state.joins++, state.accepts) }));
  return {
    bus,
    router,
    host,
    state,
    announce: () => announce(bus, port, IDENTITY),
    /** Without announcing it. */
    serveAbout() {
      const about = { ...commonFields("App", "Desk Fan"), DeviceId: "42", DeviceName: "Desk Fan" };
      const fields = new FieldStore({ languages: ["en"], about });
      const GetAboutData = () => ({ aboutData: fields.about("en") });
      bus.export(ABOUT_PATH, About, { methods: { GetAboutData } });
      return () => {
        const objectDescription = bus.announcedObjects();
        const args = { version: 1, port, objectDescription, aboutData: fields.announced() };
        bus.export("/announcer", About, {}).emit("Announce", args, { sessionless: true });
      };
    },
    async advertise(name = FAN_NAME) {
      await world.run(bus.requestName(name));
      return world.run(bus.advertiseName(name));
    },
  };
}

function dataFolder() {
  const dataDir = temporaryFolder();
  const stored = () => JSON.parse(readFileSync(join(dataDir, "devices.json"), "utf8")).devices;
  return { options: { dataDir, remembersDevices: true }, stored };
}

const namesOf = (devices) => devices.map(deviceName).sort();

describe("a device type's name", () => {
  test.for([true, false])("lists a device, named by About data (mDNS: %s)", async (mdns) => {
    const world = new World();
    const fan = await startFan(world, { options: { mdns } });
    fan.serveAbout();
    await fan.advertise();
    await fan.advertise(`${FAN_NAME}.quiet`);
    const controller = await world.controller();
    const device = await world.run(controller.find("desk fan", 5_000));
    expect(device.announcement).toMatchObject({ busName: FAN_NAME, port: ALLPLAY_PORT, names: [FAN_NAME] });
    expect(controller.describe(device)).toMatchObject({
      capabilities: ["allplay", "entities"],
      deviceId: "42",
    });
    expect(await world.run(controller.inspector.call(device.id, SPIN, []))).toEqual({ rpm: 900 });
    await world.clock.advance(60_000);
    expect(controller.devices.listed).toMatchObject([{ online: true }]);
    fan.host.isPlugged = false;
    await world.clock.waitFor(() => !device.online, 15_000);
  });

  test("that comes after the announcement joins its device, and costs no session", async () => {
    const world = new World();
    const fan = await startFan(world);
    fan.announce();
    const controller = await world.controller();
    const device = await world.run(controller.find("Desk Fan", 5_000));
    await fan.advertise();
    await world.clock.advance(60_000);
    expect(controller.devices.listed).toEqual([device]);
    expect(device.announcement).toMatchObject({ busName: fan.bus.uniqueName, names: [FAN_NAME] });
    expect(await world.run(controller.find(FAN_NAME, 1_000))).toBe(device);
    expect(fan.state.joins).toBe(0);
  });

  test("that comes first keeps its id, its session and its one stored entry", async () => {
    const world = new World();
    const { options, stored } = dataFolder();
    const fan = await startFan(world);
    await fan.advertise();
    const first = await world.controller(options);
    const device = await world.run(first.find("42", 5_000));
    expect(deviceName(device)).toBe(FAN_NAME);
    await world.run(first.inspector.call(device.id, SPIN, []));
    await world.clock.advance(3_000);
    const { joins } = fan.state;

    fan.announce();
    await world.clock.waitFor(() => deviceName(device) === "Desk Fan");
    await world.run(first.inspector.call(device.id, SPIN, []));
    expect(fan.state.joins).toBe(joins);
    expect(first.devices.listed).toMatchObject([{ id: device.id, announcement: { names: [FAN_NAME] } }]);
    await world.run(first.close());
    expect(stored()).toMatchObject([{ about: { DeviceName: "Desk Fan" } }]);
  });

  test.for([
    ["name", "announcement"],
    ["announcement", "name"],
  ])("remembered by its %s and back with its %s is one device", async (ways) => {
    const world = new World();
    const { options, stored } = dataFolder();
    for (const way of ways) {
      const fan = await startFan(world);
      await (way === "name" ? fan.advertise() : fan.announce());
      const controller = await world.controller(options);
      await world.run(controller.find("42", 5_000));
      expect(controller.devices.listed).toHaveLength(1);
      await world.run(Promise.all([controller.close(), fan.router.close()]));
    }
    expect(stored()).toMatchObject([{ about: { DeviceName: "Desk Fan" } }]);
  });

  test.for(["name", "announcement"])(
    "is one device with an announcement that leaves out the type's objects (%s first)",
    async (first) => {
      const world = new World();
      const controller = await world.controller();
      const fan = await startFan(world, { isAnnounced: false });
      const steps = [fan.advertise, fan.serveAbout()];
      for (const step of first === "name" ? steps : steps.reverse()) {
        await step();
        await world.clock.advance(10_000);
      }
      expect(controller.devices.listed.map((device) => controller.describe(device))).toMatchObject([
        { busName: fan.bus.uniqueName, capabilities: ["allplay", "entities"] },
      ]);
    },
  );

  test("leaves another application with the same device id listed apart", async () => {
    const world = new World();
    const fan = await startFan(world);
    fan.serveAbout();
    await fan.advertise();
    announce(new Bus(fan.router), 900, { ...IDENTITY, name: "Fan Setup" });
    const controller = await world.controller();
    await world.clock.advance(10_000);
    expect(namesOf(controller.devices.listed)).toEqual(["Desk Fan", "Fan Setup"]);
  });

  test("is asked again for About data if the device was not ready", async () => {
    const world = new World();
    const fan = await startFan(world);
    fan.serveAbout();
    fan.state.accepts = false;
    await fan.advertise();
    const controller = await world.controller();
    const device = await world.run(controller.find(FAN_NAME, 5_000));
    fan.state.accepts = true;
    await world.clock.waitFor(() => deviceName(device) === "Desk Fan", 6_000);
    expect(controller.devices.listed).toEqual([device]);
  });

  test("outlasts its expiry on the router that the device had before a power cut", async () => {
    const world = new World();
    const controller = await world.controller();
    for (const isLast of [false, true]) {
      const fan = await startFan(world);
      fan.announce();
      await fan.advertise();
      await world.clock.advance(10_000);
      fan.host.isPlugged = isLast;
    }
    await world.clock.advance(200_000);
    expect(controller.devices.listed).toMatchObject([{ online: true, announcement: { names: [FAN_NAME] } }]);
  });
});

describe("a bare name", () => {
  const NAME = "org.example.x";

  test.for([true, false])("is listed without a connection, until it is lost (mDNS: %s)", async (mdns) => {
    const world = new World();
    const { options, stored } = dataFolder();
    const fan = await startFan(world, { port: 25, options: { mdns } });
    const withdraw = await fan.advertise(NAME);
    await world.run(fan.bus.advertiseName(fan.bus.uniqueName));
    for (const own of ["org.alljoyn.wa1298.Uv9W4dxr", "org.alljoyn.Notification.sl.yUv9W4dxr.x1f"]) {
      fan.router.discovery.advertise(own);
    }
    const { bus } = await world.device(oven());
    await world.run(bus.advertiseName("org.example.oven"));
    const controller = await world.controller(options);
    const everListed = new Set();
    controller.devices.changed.on((device) => everListed.add(deviceName(device)));
    await world.clock.advance(200_000);
    expect([...everListed]).toEqual(["Kitchen Oven", NAME]);
    expect(namesOf(controller.devices.all)).toEqual(["Kitchen Oven"]);
    expect(await controller.about.icon(controller.devices.bare[0].id)).toBeUndefined();
    expect(fan.state.joins).toBe(0);

    withdraw();
    await world.clock.waitFor(() => controller.devices.bare.length === 0, 1_000);
    await world.run(controller.close());
    expect(stored()).toHaveLength(1);
  });

  test("gives way to its application's announcement, and can still be asked for", async () => {
    const world = new World();
    const fan = await startFan(world, { port: 24 });
    await fan.advertise(NAME);
    const controller = await world.controller();
    await world.clock.waitFor(() => controller.devices.bare.length === 1, 3_000);
    fan.announce();
    await world.clock.advance(3_000);
    expect(namesOf(controller.devices.listed)).toEqual(["Desk Fan"]);
    const { id } = await world.run(controller.findInspectable(NAME, 1_000));
    expect(await world.run(controller.inspector.call(id, SPIN, []))).toEqual({ rpm: 900 });
  });

  test("on our own router is told from the names of its other applications", async () => {
    const world = new World();
    const controller = await world.controller();
    for (const name of ["org.example.announcing", NAME]) {
      const bus = new Bus(controller.router);
      await world.run(bus.requestName(name).then(() => bus.advertiseName(name)));
      if (name !== NAME) announce(bus, 900, { name: "Thin" });
    }
    await world.clock.advance(5_000);
    expect(namesOf(controller.devices.listed)).toEqual(["Thin", NAME]);
  });

  test("is joined on a usual port, and its signals are heard", async () => {
    const world = new World();
    const fan = await startFan(world, { port: 42 });
    await fan.advertise(NAME);
    const controller = await world.controller({ searchesAllNames: false });
    await expect(world.run(controller.find(NAME, 3_000))).rejects.toMatchObject({ code: "unknown-device" });
    const device = await world.run(controller.findInspectable(NAME, 3_000));
    const [observed, started, stop] = [vi.fn(), vi.fn(), new AbortController()];
    const spun = { ...SPIN, kind: "signal", name: "Spun" };
    const watching = controller.inspector.watch(device.id, [spun], { started, observed }, stop.signal);
    await world.clock.waitFor(() => started.mock.calls.length);
    await world.run(controller.inspector.call(device.id, SPIN, []));
    expect(observed.mock.calls.map(([news]) => news)).toMatchObject([spun]);
    expect([controller.describe(device).port, fan.state.joins]).toEqual([42, 1]);
    stop.abort();
    await world.run(watching);
  });

  test("on another port asks for that, and takes it", async () => {
    const world = new World();
    const fan = await startFan(world, { port: 789 });
    await fan.advertise(NAME);
    const controller = await world.controller();
    const { inspector } = controller;
    const { id } = await world.run(controller.findInspectable(NAME, 5_000));
    const failure = () => world.run(inspector.tree(id)).catch(({ code, message }) => `${code}: ${message}`);
    expect(await failure()).toMatch(/^port-required: .*usual ones \(24, 25, 42, 900, 1\)/);
    inspector.setPort(id, 788);
    expect(await failure()).toMatch(/^port-required: .*refused a session on port 788/);
    inspector.setPort(id, 789);
    expect(await world.run(inspector.command(id, { ...SPIN, kind: "method" }, []))).toBe(
      `joynery call ${NAME} /fan ${Fan.name}.Spin --port 789`,
    );
  });

  test("is one of a limited number", async () => {
    const world = new World();
    const { router } = await world.app();
    const controller = await world.controller();
    for (let n = 0; n < MAX_BARE_NAMES + 20; n++) router.discovery.advertise(`org.example.n${n}`);
    await world.clock.advance(5_000);
    expect(controller.devices.bare).toHaveLength(MAX_BARE_NAMES);
  });

  test("one with markup, escapes or shell characters is not listed", async () => {
    const world = new World();
    const { router } = await world.app();
    const controller = await world.controller();
    for (const end of ["plain", "<b>", "\x1b[2J", "$(a)", "a'b"]) {
      router.discovery.advertise(`org.example.${end}`);
    }
    await world.clock.advance(5_000);
    expect(controller.devices.bare.map(deviceName)).toEqual(["org.example.plain"]);
  });
});
