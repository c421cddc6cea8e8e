import { expect, test } from "vitest";
import { volumeSpeaker } from "../../testing/volume-speaker.ts";
import { World } from "../../testing/world.ts";

/** Each speaker is `[volume, range, grain]`. With a grain it rounds what it is given, which its range does not say. */
async function setUp(...speakers) {
  const world = new World();
  const controller = await world.controller();
  const rooms = [];
  for (const [volume, range, grain] of speakers) {
    const name = `Room ${rooms.length}`;
    const { spec, state } = volumeSpeaker(name, { volume, range, grain });
    const room = Object.assign(state, { host: world.network.addHost() });
    await world.device(spec, room.host);
    room.id = (await world.run(controller.find(name, 1_000))).id;
    rooms.push(room);
  }
  const { volume } = controller;
  const ids = rooms.map(({ id }) => id);
  const volumes = () => rooms.map((room) => room.volume);
  const slide = async (...percents) => {
    for (const percent of percents) await world.run(volume.group.setLevel(ids, percent));
    return volumes();
  };
  const mute = async (isMuted) => {
    await world.run(volume.group.setMute(ids, isMuted));
    return rooms.map((room) => room.mute);
  };
  return { world, volume, rooms, ids, volumes, slide, mute };
}

test.for([[[20]], [[0]], [[100]], [[52, 51, 50, 51, 52]], [[0, 100, 7, 99]]])(
  "rooms at 20, 80 and 60 are there again after the slider went to %j and back",
  async ([way]) => {
    const { slide } = await setUp([20], [80], [60]);
    expect(await slide(...way, 53)).toEqual([20, 80, 60]);
  },
);

test("the slider keeps the balance on its way, and reaches both ends", async () => {
  const { slide } = await setUp([20], [30, [0, 50, 1]]);
  expect([await slide(20), await slide(0), await slide(70), await slide(100)]).toEqual([
    [10, 15],
    [0, 0],
    [60, 40],
    [100, 50],
  ]);
});

test("speakers with coarse steps, in decibels, or that round in secret come back too", async () => {
  const { volume, ids, slide } = await setUp([2, [0, 10, 1]], [-12, [-60, 0, 3]], [60, [0, 100, 1], 5]);
  await slide(52);
  expect(volume.group.levels).toEqual([{ ids, percent: 52 }]);
  expect(await slide(41, 13, 0)).toEqual([0, -60, 0]);
  expect(await slide(77, 100)).toEqual([10, 0, 100]);
  expect(await slide(53)).toEqual([2, -12, 60]);
});

test("a coarse speaker follows the smallest move of its own slider", async () => {
  const { slide } = await setUp([50, [0, 100, 10]]);
  expect([await slide(51), await slide(52), await slide(50), await slide(49)]).toEqual([
    [60],
    [60],
    [50],
    [40],
  ]);
});

test("a room that is set by its own slider, or at the speaker, makes a new balance", async () => {
  const { world, volume, rooms, ids, slide } = await setUp([20], [80]);
  await slide(25);
  await world.run(volume.group.setLevel([ids[0]], 40));
  expect(await slide(0, 40)).toEqual([40, 40]);
  rooms[1].volume = 20;
  await world.run(volume.read(ids[1]));
  expect(volume.group.levels).toEqual([]);
  expect(await slide(100, 30)).toEqual([40, 20]);
});

test("a fast drag sends few values and always the last, and a silent room holds up no other", async () => {
  const { world, volume, rooms, ids, volumes, slide } = await setUp([20], [80], [60]);
  await slide(53);
  rooms[2].host.isPlugged = false;
  const drag = Array.from({ length: 54 }, (_, step) => volume.group.setLevel(ids, 53 - step));
  const outcomes = Promise.allSettled(drag);
  await world.clock.advance(100);
  expect([volumes(), rooms[0].writes < 4]).toEqual([[0, 0, 60], true]);
  expect((await world.run(outcomes)).at(-1).reason.message).toContain("Room 2");
  await world.run(volume.group.setLevel(ids.slice(0, 2), 50));
  expect(volumes()).toEqual([20, 80, 60]);
});

test("unmuting all leaves a room that was muted before, also if two windows both ask", async () => {
  const { world, volume, ids, mute } = await setUp([20], [80], [60]);
  await world.run(volume.setMute(ids[1], true));
  expect([await mute(true), await mute(true)]).toEqual(Array(2).fill([true, true, true]));
  expect([await mute(false), await mute(false)]).toEqual(Array(2).fill([false, true, false]));
});

test("unmuting all unmutes rooms that were each muted alone", async () => {
  const { world, volume, ids, mute } = await setUp([20], [80]);
  for (const id of ids) await world.run(volume.group.setMute([id], true));
  expect(await mute(false)).toEqual([false, false]);
});
