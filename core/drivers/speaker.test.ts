import { expect, test } from "vitest";
import { speaker } from "../simulator/devices.ts";
import { allPlayHouse } from "../testing/allplay.ts";
import { pairForEntities, valuesOf } from "../testing/entities.ts";

test("a Stream speaker's entities and its slider show each other's changes", async () => {
  const { set, watch, world, controller, id, device } = await pairForEntities(speaker());
  const watched = await watch();
  expect(watched.state.entities).toMatchObject([
    { key: "volume", type: "number", value: 60, min: 0, max: 100, step: 1, writable: true },
    { key: "mute", type: "switch", value: false },
  ]);
  expect(valuesOf(await set({ volume: "25", mute: "on" }))).toEqual({ volume: 25, mute: true });
  expect(await world.run(controller.volume.lastKnown(id))).toMatchObject({ volume: 25, mute: true });
  await world.run(controller.volume.setVolume(id, 40));
  await world.clock.waitFor(() => valuesOf(watched.state).volume === 40);

  device.sink.volume.setEnabled(false);
  await world.clock.waitFor(() => watched.state.entities.every(({ available }) => !available));
  await expect(set({ volume: 1 })).rejects.toThrow("volume is not available at the moment.");
});

test("an AllPlay speaker has the same entities", async () => {
  const { world, controller } = await allPlayHouse();
  const [{ id }] = await world.run(controller.entities.list());
  expect(valuesOf(await world.run(controller.entities.set(id, { volume: 12 })))).toEqual({
    volume: 12,
    mute: false,
  });
});
