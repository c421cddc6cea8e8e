import { expect, test } from "vitest";
import { speaker } from "../../simulator/devices.ts";
import { temporaryFolder } from "../../testing/folder.ts";
import { World } from "../../testing/world.ts";

async function setUp() {
  const world = new World();
  const dataDir = temporaryFolder();
  const api = world.client(await world.appHost({ dataDir }));
  const devices = [await world.device(speaker("Den")), await world.device(speaker("Hall"))];
  const found = await world.run(Promise.all(["Den", "Hall"].map((query) => api.devices.find({ query }))));
  const ids = found.map(({ id }) => id);
  await world.run(api.groups.save({ name: "Both", ids }));
  return { world, dataDir, api, devices, ids };
}

test("a group's speakers that have gone offline are named, and it fails only without any", async () => {
  const { world, api, devices, ids } = await setUp();
  const find = () => world.run(api.groups.findSpeakers({ name: "both", timeoutMs: 5_000 }));
  await world.run(devices[1].close());
  await world.clock.advance(120_000);
  expect(await find()).toEqual({ found: [{ id: ids[0], name: "Den" }], missing: ["Hall"] });
  await world.run(devices[0].close());
  await world.clock.advance(120_000);
  await expect(find()).rejects.toThrow("No speaker of both was found.");
});

test("a change by a controller that works alone on the same data folder is seen", async () => {
  const { world, dataDir, api } = await setUp();
  const alone = world.client(await world.appHost({ dataDir }));
  await world.run(alone.groups.delete({ name: "Both" }));
  expect(await world.run(api.groups.list())).toEqual([]);
});
