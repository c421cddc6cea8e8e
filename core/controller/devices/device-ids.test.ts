// Which id a device gets, and that it keeps it.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Bus } from "../../bus/bus.ts";
import { announce } from "../../services/about/announce.ts";
import { allPlaySpeaker } from "../../simulator/allplay.ts";
import { temporaryFolder } from "../../testing/folder.ts";
import { World } from "../../testing/world.ts";
import { variant } from "../../wire/values.ts";
import { deviceName } from "../device.ts";

const ID = /^d[0-9a-f]{10}(-[0-9a-f]{4})?$/;
const IDS = { AppId: variant("ay", Buffer.alloc(16, 7)), DeviceId: "unit/#+ $(x)" };

function home() {
  const world = new World();
  const dataDir = temporaryFolder();
  const path = join(dataDir, "devices.json");
  const place = {
    world,
    dataDir,
    controller: undefined,
    stored: () => JSON.parse(readFileSync(path, "utf8")),
    store: (content) => writeFileSync(path, JSON.stringify(content)),
    async quit() {
      if (place.controller) await world.run(place.controller.close());
      place.controller = undefined;
    },
    async start() {
      await place.quit();
      place.controller = await world.controller({ dataDir, remembersDevices: true });
      return place.controller;
    },
    /** All units announce the same ids, unless given others. */
    unit(name, about = IDS) {
      const unit = {
        name,
        host: world.network.addHost(),
        async on() {
          unit.router = await world.router({}, unit.host);
          unit.bus = new Bus(unit.router);
          await world.run(unit.bus.bindSessionPort(900));
          announce(unit.bus, 900, { name: unit.name, about });
          await world.clock.advance(50);
        },
        off: () => world.run(unit.router.close()),
        move() {
          unit.host = world.network.addHost();
        },
        /** Waits until it is listed. */
        id: async (controller = place.controller) =>
          (await world.run(controller.find(unit.bus.uniqueName, 10_000))).id,
      };
      return unit;
    },
    async idsOf(units) {
      const ids = [];
      for (const unit of units) ids.push(await unit.id());
      return ids;
    },
    /** They have been listed for long enough to be sure that they are twins. */
    async twins(...names) {
      await place.start();
      const units = names.map((name) => place.unit(name));
      for (const unit of units) await unit.on();
      const ids = await place.idsOf(units);
      await world.clock.advance(61_000);
      return { units, ids };
    },
  };
  return place;
}

describe("a device without twins", () => {
  test("has one id in every controller, through a restart with a new name and address", async () => {
    const { world, unit, start } = home();
    const lamp = unit("Lamp");
    await lamp.on();
    await start();
    const id = await lamp.id();
    expect(id).toMatch(ID);

    for (const name of ["Hall", "Porch"]) {
      await lamp.off();
      if (name === "Porch") await start();
      lamp.name = name;
      lamp.move();
      await lamp.on();
      expect([await lamp.id(), await lamp.id(await world.controller())]).toEqual([id, id]);
    }
    expect((await start()).devices.listed).toMatchObject([{ id }]);
  });

  test("keeps its id if it is back while its old router still answers for it", async () => {
    const place = home();
    const { world } = place;
    const thin = place.unit("Thin");
    const controller = await place.start();
    await thin.on();
    const id = await thin.id();
    // Like a thin device without power, it stays attached and accepts no session.
    const old = thin.bus;
    await world.run(old.bindSessionPort(901, { accept: () => new Promise(() => {}) }));
    const device = controller.devices.get(id);
    controller.devices.amend(device, { ...device.announcement, port: 901 });

    thin.move();
    await thin.on();
    expect(await thin.id()).toBe(id);
    await world.clock.advance(20_000);
    old.close();
    await world.clock.advance(15_000);
    expect(controller.devices.listed).toMatchObject([{ id, online: true }]);
  });

  test("is found by its id at once, even if another has taken that as its name", async () => {
    const { world, unit, start } = home();
    const lamp = unit("Lamp");
    const controller = await start();
    await lamp.on();
    const id = await lamp.id();
    await unit(id, { DeviceId: "other" }).on();
    const before = world.clock.now();
    expect(deviceName(await world.run(controller.find(id.toUpperCase(), 1_000)))).toBe("Lamp");
    expect(world.clock.now()).toBe(before);
  });

  test("that has been given other ids has the id that goes with those, from the next start", async () => {
    const place = home();
    const lamp = place.unit("Lamp");
    await place.start();
    await lamp.on();
    const before = await lamp.id();
    await place.quit();
    const content = place.stored();
    content.devices[0].about.DeviceId = "imported";
    place.store(content);
    const [remembered] = (await place.start()).devices.listed;
    expect(remembered.id).not.toBe(before);
    expect(await lamp.id()).toBe(before);
  });

  test("an AllPlay speaker has one id, whether it is found by name, by announcement or by both", async () => {
    const world = new World();
    const ids = new Set();
    for (const foundBy of ["name", "about", "both"]) {
      const device = await world.device(allPlaySpeaker(world.clock, "Den", { foundBy }));
      const controller = await world.controller();
      const { id, source } = await world.run(controller.find("Den", 5_000));
      expect(source.kind).toBe(foundBy === "name" ? "advertised" : "announced");
      ids.add(id);
      await world.run(Promise.all([device.close(), controller.close()]));
    }
    expect([...ids]).toEqual([expect.stringMatching(ID)]);
  });
});

describe("twins", () => {
  test("leave the first one its id, and are offered by their ids when a name fits both", async () => {
    const place = home();
    const { world } = place;
    const { ids } = await place.twins("Oven", "Oven", "Oven");
    expect(ids).toEqual([ID, ID, ID].map((pattern) => expect.stringMatching(pattern)));
    expect([new Set(ids).size, ids[0].includes("-")]).toEqual([3, false]);
    const failure = await world.run(place.controller.find("oven", 1_000)).catch((error) => error);
    for (const id of ids) {
      expect(failure.message).toContain(`${id} (`);
      expect((await world.run(place.controller.find(id, 1_000))).id).toBe(id);
    }
  });

  const TOLD_APART = [
    { by: "name", names: ["Kitchen", "Garage"], change: (unit) => unit.move() },
    { by: "address", names: ["Oven", "Oven"], change() {} },
    { by: "address, when renamed", names: ["Kitchen", "Garage"], change: (unit) => (unit.name += " 2") },
  ];
  describe.for(TOLD_APART)("that are told apart by $by", ({ names, change }) => {
    test.for(["running", "restarted"])("keep their ids in any order, in a %s controller", async (how) => {
      const place = home();
      const { units, ids } = await place.twins(...names);
      for (const order of [units.toReversed(), units]) {
        for (const unit of units) await unit.off();
        if (how === "restarted") await place.start();
        for (const unit of order) {
          change(unit);
          await unit.on();
        }
        expect(await place.idsOf(units)).toEqual(ids);
        expect(place.controller.devices.listed).toHaveLength(2);
      }
    });

    test("keep their ids when one restarts unnoticed while the other is off", async () => {
      const place = home();
      const { units, ids } = await place.twins(...names);
      await units[0].off();
      await place.world.clock.advance(15_000);
      await units[1].off();
      change(units[1]);
      await units[1].on();
      expect(await units[1].id()).toBe(ids[1]);
    });
  });

  test("on one host and with one name keep their ids while they keep running", async () => {
    const place = home();
    const units = [place.unit("Oven"), place.unit("Oven")];
    units[1].host = units[0].host;
    await place.start();
    for (const unit of units) await unit.on();
    const ids = await place.idsOf(units);
    await place.quit();
    const content = place.stored();
    place.store({ ...content, devices: content.devices.toReversed() });
    await place.start();
    expect(await place.idsOf(units)).toEqual(ids);
  });

  test.for(["Kitchen", "Garage"])(
    "that both lose power just after being listed keep their ids (%s)",
    async (name) => {
      const place = home();
      await place.start();
      const units = [place.unit("Kitchen"), place.unit(name)];
      for (const unit of units) await unit.on();
      const ids = await place.idsOf(units);
      for (const unit of units) await unit.off();
      await place.world.clock.advance(15_000);
      for (const unit of units.toReversed()) await unit.on();
      expect(await place.idsOf(units)).toEqual(ids);
    },
  );

  test.for(["Kitchen", "Garage"])(
    "a new one called %s that is heard first leaves a stored one its id",
    async (name) => {
      const place = home();
      const { units, ids } = await place.twins("Kitchen");
      await units[0].off();
      const controller = await place.start();
      const finding = controller.find(IDS.DeviceId, 5_000).catch(({ code }) => code);
      const newcomer = place.unit(name);
      await newcomer.on();
      await units[0].on();
      expect(await place.world.run(finding)).toBe("ambiguous-device");
      expect(await place.idsOf([units[0], newcomer])).toEqual([
        ids[0],
        expect.stringContaining(`${ids[0]}-`),
      ]);
    },
  );

  test("a third does not take the id of one that is off, and forgetting one leaves the others theirs", async () => {
    const place = home();
    const { units, ids } = await place.twins("Kitchen", "Garage");
    await units[0].off();
    await place.world.clock.advance(15_000);
    const third = place.unit("Attic");
    await third.on();
    const thirdId = await third.id();
    expect(ids).not.toContain(thirdId);
    await place.controller.forgetDevice(ids[0]);
    await place.start();
    expect(await place.idsOf([units[1], third])).toEqual([ids[1], thirdId]);
    expect(place.controller.devices.listed).toHaveLength(2);
  });

  test("keep their places in a group, even with one name", async () => {
    const place = home();
    const { ids } = await place.twins("Speaker", "Speaker");
    await place.controller.groups.save("Second", [ids[1]]);
    await place.controller.groups.save("Both", ids.toReversed());
    const { groups } = await place.start();
    await place.world.clock.advance(2_000);
    const idsIn = (name) => groups.find(name).speakers.map(({ id }) => id);
    expect([idsIn("Second"), idsIn("Both")]).toEqual([[ids[1]], ids.toReversed()]);
  });
});

describe("a folder that is shared", () => {
  test("with the first release, which drops what it does not know, gives no twin another's id", async () => {
    const place = home();
    const { units, ids } = await place.twins("Kitchen", "Garage");
    const lamp = place.unit("Lamp", { DeviceId: "lamp" });
    await lamp.on();
    const lampId = await lamp.id();
    await place.quit();
    const { version, devices } = place.stored();
    const asReleased = devices.map(({ device, lastSeen, about, objects }) => ({
      device,
      lastSeen,
      about,
      objects,
    }));
    expect(version).toBe(1);
    place.store({ version, devices: asReleased });

    await place.start();
    const after = await place.idsOf([lamp, ...units]);
    expect(after).toEqual([lampId, expect.stringContaining(`${ids[0]}-`), ids[1]]);
    await place.start();
    expect(await place.idsOf([lamp, ...units])).toEqual(after);
    expect([place.controller.devices.listed.length, place.world.warnings]).toEqual([3, []]);
  });

  test("with another process keeps the twin that only that one has seen", async () => {
    const place = home();
    const { units } = await place.twins("Kitchen", "Garage");
    await units[1].off();
    await place.quit();
    const both = place.stored();
    place.store({ ...both, devices: both.devices.filter(({ about }) => about.DeviceName === "Kitchen") });
    await place.start();
    await units[0].id();
    place.store(both);
    await place.quit();
    expect(place.stored().devices.map(({ about }) => about.DeviceName)).toEqual(["Kitchen", "Garage"]);
  });
});
