import { expect, test } from "vitest";
import { speaker } from "../../simulator/devices.ts";
import { allPlayHouse, at } from "../../testing/allplay.ts";
import { MemoryOutput } from "../../testing/audio.ts";
import { toItem, urlOf } from "../../services/allplay/items.ts";

const TRACKS = [..."abcdefghij"];

async function setUp(options = {}, names = ["Den", "Hall", "Loft"]) {
  const house = await allPlayHouse(names, options);
  const { world, clock, player, speakers } = house;
  const statuses = () => player.state.speakers.map(({ status }) => status).join(" ");
  const until = (wanted) => clock.waitFor(() => statuses() === wanted, 60_000);
  const start = (tracks = ["radio"]) =>
    house.play(
      tracks,
      speakers.map(({ id }) => id),
    );
  const leadOf = async (room) => {
    const seen = await room.watch();
    await clock.advance(200);
    seen.stop();
    return seen.view.zone.lead?.name;
  };
  const ways = {
    "is switched off": async (room) => {
      await world.run(room.device.close());
      return async () => (room.device = await world.device(room.spec, room.host));
    },
    "goes out of range": async (room) => {
      world.network.partition([room.host]);
      return async () => world.network.partition([]);
    },
  };
  const [den, hall, loft] = speakers;
  return { ...house, statuses, until, start, leadOf, ways, den, hall, loft };
}

const CASES = ["is switched off", "goes out of range"].flatMap((way) =>
  ["both", "name"].map((foundBy) => [way, foundBy]),
);

test.for(CASES)("a follower that %s is named, and rejoins (found by %s)", async ([way, foundBy]) => {
  const { world, clock, player, start, until, leadOf, ways, den, hall, fetched } = await setUp({ foundBy });
  void start();
  await clock.advance(3_000);
  const bringBack = await ways[way](hall);
  await clock.advance(40_000);
  expect(world.warnings).toEqual([expect.stringContaining("Hall")]);
  await until("ready lost ready");
  const ended = [];
  player.problemEnded.on((message) => ended.push(message));
  await bringBack();
  await until("ready ready ready");
  expect([await leadOf(hall), den.speakerPlayer.phase, fetched]).toEqual(["Den", "PLAYING", ["radio"]]);
  expect(ended).toEqual(world.warnings);
});

test.for(CASES)(
  "when the lead %s another takes over, and it returns as a follower (found by %s)",
  async ([way, foundBy]) => {
    const { world, clock, player, start, until, leadOf, ways, den, hall, loft } = await setUp({ foundBy });
    const playing = start(TRACKS);
    await clock.advance(17_000);
    const bringBack = await ways[way](den);
    await clock.waitFor(() => hall.speakerPlayer.phase === "PLAYING", 30_000);
    // Nothing is missed, and at most the time since the lead's last answer is repeated.
    expect(urlOf(hall.speakerPlayer.items[hall.speakerPlayer.index])).toBe(at("b"));
    expect(hall.speakerPlayer.positionMs).toSatisfy((ms) => ms < 7_000);
    await until("lost ready ready");
    expect([await leadOf(loft), player.state.phase]).toEqual(["Hall", "playing"]);
    expect(world.warnings).toEqual([expect.stringContaining("The connection to Den was lost")]);

    await bringBack();
    await until("ready ready ready");
    expect(await leadOf(den)).toBe("Hall");
    expect(await world.run(playing)).toBe("finished");
    expect([await leadOf(den), await leadOf(loft), hall.speakerPlayer.items]).toEqual([
      undefined,
      undefined,
      [],
    ]);
  },
);

test("a lead that is offline from the start gives way, and playing fails when the last has gone", async () => {
  const { world, clock, start, until, ways, den, hall } = await setUp({}, ["Den", "Hall"]);
  await ways["goes out of range"](den);
  await clock.advance(20_000);
  const playing = start();
  await until("lost ready");
  await clock.waitFor(() => hall.speakerPlayer.phase === "PLAYING", 3_000);
  await ways["is switched off"](hall);
  await expect(world.run(playing)).rejects.toThrow("The connection to Hall was lost");
  expect(world.warnings).toEqual([expect.stringContaining("Den is offline")]);
});

test("a takeover during a pause stays paused", async () => {
  const { clock, player, start, ways, den, hall } = await setUp();
  void start(TRACKS);
  await clock.advance(4_000);
  player.pause();
  await clock.advance(500);
  const { positionMs } = player.state;
  await ways["is switched off"](den);
  await clock.waitFor(() => hall.speakerPlayer.phase === "PAUSED", 30_000);
  expect(hall.speakerPlayer.positionMs).toBeCloseTo(positionMs, -1);
});

test("a follower that someone takes out of the zone stays out, until it is taken back", async () => {
  const { world, clock, player, start, statuses, until, leadOf, den, hall } = await setUp();
  void start();
  await clock.advance(3_000);
  await den.run({ kind: "zone", remove: [hall.id] });
  await clock.advance(60_000);
  expect([statuses(), world.warnings]).toEqual(["ready taken ready", ["Hall has left the zone."]]);
  player.rejoin(hall.id);
  await until("ready ready ready");
  expect(await leadOf(hall)).toBe("Den");
});

test("a follower that comes back playing something else is left to that, even when the lead goes", async () => {
  const { clock, start, until, ways, den, hall, loft } = await setUp();
  void start();
  await clock.advance(3_000);
  const bringBack = await ways["is switched off"](hall);
  await until("ready lost ready");
  await clock.advance(20_000);
  hall.speakerPlayer.setPlaylist([toItem(at("radio2"), { title: "Theirs" })], 0);
  hall.speakerPlayer.play(0);
  await bringBack();
  await until("ready taken ready");
  await ways["is switched off"](den);
  await clock.waitFor(() => loft.speakerPlayer.phase === "PLAYING", 30_000);
  await until("lost taken ready");
  expect([hall.speakerPlayer.phase, hall.speakerPlayer.items.map(urlOf)]).toEqual([
    "PLAYING",
    [at("radio2")],
  ]);
});

test("the test sound leaves an AllPlay speaker playing its list, and is refused for one", async () => {
  const { world, clock, controller, player, start, den, fetched } = await setUp({}, ["Den"]);
  await world.device(speaker("Sink", new MemoryOutput()));
  const sink = await world.run(controller.find("Sink", 5_000));
  void start(["radio", "b"]);
  await clock.advance(1_000);
  expect(await world.run(player.playTestSound(sink.id))).toBe("finished");
  await expect(player.playTestSound(den.id)).rejects.toThrow("Only a Stream speaker");
  expect([den.speakerPlayer.phase, den.speakerPlayer.items.length, fetched]).toEqual([
    "PLAYING",
    2,
    ["radio"],
  ]);
});
