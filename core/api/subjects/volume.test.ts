import { expect, test } from "vitest";
import { volumeSpeaker } from "../../testing/volume-speaker.ts";
import { World } from "../../testing/world.ts";

async function setUp(...options) {
  const world = new World();
  const host = await world.appHost();
  const api = world.client(host);
  const speakers = [];
  for (const each of options) {
    const name = "ABC"[speakers.length];
    const { spec, state } = volumeSpeaker(name, each);
    const network = world.network.addHost();
    await world.device(spec, network);
    const { id } = await world.run(api.devices.find({ query: name }));
    speakers.push(Object.assign(state, { id, network }));
  }
  const ids = speakers.map(({ id }) => id);
  const change = (wanted) => world.run(api.volume.change({ ids, ...wanted }));
  return { world, host, api, speakers, ids, change };
}

test.for([
  [{ range: [0, 70, 1] }, { volume: 90 }, "The volume of B goes from 0 to 70."],
  [{ canMute: false }, { volume: 30, mute: true }, "B cannot be muted. Set its volume to 0 instead."],
  [{ isFixed: true }, { by: 5 }, "The volume of B is fixed."],
  [{}, { volume: 5, by: 5 }, "but not both"],
])("with a speaker %j, the change %j alters none of a group", async ([limits, wanted, message]) => {
  const { speakers, change } = await setUp({ volume: 20 }, { volume: 20, ...limits });
  await expect(change(wanted)).rejects.toThrow(message);
  expect(speakers).toMatchObject(Array(2).fill({ writes: 0, mute: false }));
});

test("one speaker's range is checked too, and it is read only once", async () => {
  const { world, api, speakers, ids, change } = await setUp({ volume: 20, grain: 5 });
  expect(await change({ volume: 33, mute: true })).toMatchObject([{ volume: 35, mute: true, max: 100 }]);
  await expect(world.run(api.volume.set({ id: ids[0], volume: 101 }))).rejects.toThrow("0 to 100");
  expect(speakers).toMatchObject([{ reads: 1, writes: 1 }]);
});

test("a relative change moves each speaker by whole steps, and stops at the ends", async () => {
  const { speakers, change } = await setUp({ volume: 97 }, { volume: -12, range: [-60, 0, 3] });
  const volumesAfter = async (by) => (await change({ by })).map(({ volume }) => volume);
  expect(await volumesAfter(5)).toEqual([100, -6]);
  expect(await volumesAfter(1)).toEqual([100, -3]);
  expect(speakers[0].writes).toBe(1);
  speakers[0].volume = 50;
  expect(await volumesAfter(-1)).toEqual([49, -6]);
  expect(await volumesAfter(-500)).toEqual([0, -60]);
});

test("relative changes that come together add up", async () => {
  const { world, host, speakers, ids } = await setUp({ volume: 20 });
  await world.run(Promise.all([1, 2, 3].map(() => world.client(host).volume.change({ ids, by: 5 }))));
  expect(speakers[0].volume).toBe(35);
});

test("watchers see a change that is not signalled, share one poll, and fail when the speaker is lost", async () => {
  const { world, host, speakers, ids } = await setUp({ volume: 20 });
  const [speaker] = speakers;
  const seen = [[], []];
  const watching = Promise.allSettled(
    seen.map((volumes) =>
      world.client(host).volume.watch({ id: ids[0] }, ({ volume }) => volumes.push(volume)),
    ),
  );
  await world.clock.advance(65_000);
  speaker.volume = 44;
  speaker.reads = 0;
  await world.clock.advance(10_000);
  expect([seen, speaker.reads]).toEqual([Array(2).fill([20, 44]), 1]);
  speaker.network.isPlugged = false;
  expect(await world.run(watching)).toMatchObject(Array(2).fill({ reason: { code: "disconnected" } }));
});

test("a group's slider shows the mean of those that answer, or where it was put", async () => {
  const { world, api, speakers, ids } = await setUp({ volume: 20 }, { volume: 6, range: [0, 10, 1] });
  let state;
  void api.volume.watchGroup({ ids }, (each) => (state = each));
  await world.clock.advance(1_000);
  expect(state).toEqual({ percent: 40, shownPercent: 40, adjustable: ids, canMute: true, isMuted: false });
  await world.run(api.volume.setGroupLevel({ ids, percent: 43 }));
  await world.run(api.volume.setGroupMute({ ids, mute: true }));
  expect(state).toMatchObject({ percent: 43, isMuted: true });
  speakers[1].network.isPlugged = false;
  await world.clock.waitFor(() => state.adjustable.length === 1);
  expect(state.percent).toBe(speakers[0].volume);
  speakers[1].network.isPlugged = true;
  await world.clock.waitFor(() => state.adjustable.length === 2);
});
