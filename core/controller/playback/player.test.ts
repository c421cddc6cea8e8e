import { expect, test } from "vitest";
import { bufferTrack, fromInt16, pipeTrack } from "../../audio/track.ts";
import { oven, speaker } from "../../simulator/devices.ts";
import { MemoryOutput, noise, STEREO } from "../../testing/audio.ts";
import { World } from "../../testing/world.ts";

async function setUp() {
  const world = new World();
  const output = new MemoryOutput();
  const pair = await world.pair(speaker("Den", output));
  const { player } = pair.controller;
  const play = (pcm, format = STEREO) => {
    const playing = player.play([bufferTrack(pcm, format, "Noise")], [pair.id]);
    playing.catch(() => {});
    return playing;
  };
  return { world, output, player, play, ...pair };
}

test.for([
  [12, STEREO],
  [6, { rate: 48_000, channels: 1 }],
  [0.01, STEREO],
  [0, STEREO],
])("%f s of %o arrive bit for bit, and take as long as they last", async ([seconds, format]) => {
  const { world, output, play } = await setUp();
  const pcm = noise(seconds, format);
  const start = world.clock.now();
  expect(await world.run(play(pcm, format))).toBe("finished");
  expect(output).toMatchObject({ format, isOpen: false });
  expect(output.pcm.equals(pcm)).toBe(true);
  expect(world.clock.now() - start - seconds * 1000).toSatisfy((extra) => extra >= 0 && extra < 400);
});

test("pause is immediate, holds its position, and resumes on the next sample", async () => {
  const { world, output, player, play } = await setUp();
  const pcm = noise(9);
  const playing = play(pcm);
  for (const ms of [100, 2_345, 4_000]) {
    await world.clock.advance(ms);
    player.pause();
    await world.clock.advance(10);
    const playedBytes = output.pcm.length;
    await world.clock.advance(60_000);
    expect(output.pcm.length).toBe(playedBytes);
    expect(player.state).toMatchObject({
      phase: "paused",
      track: { durationMs: 9_000 },
      positionMs: expect.closeTo(playedBytes / 176.4),
    });
    player.resume();
  }
  await world.run(playing);
  expect(output.pcm.equals(pcm)).toBe(true);
});

test("progress follows what is heard, and stop silences at once", async () => {
  const { world, output, player, play } = await setUp();
  const playing = play(noise(20));
  await world.clock.advance(3_000);
  expect(Math.abs(player.state.positionMs - output.pcm.length / 176.4)).toBeLessThan(270);
  await world.clock.runUntil(player.stop(), 20);
  expect([await playing, player.state.phase, output.isOpen]).toEqual(["stopped", "stopped", false]);
  expect(output.pcm.length / 176.4).toBeLessThan(3_000);
});

test("stop does not wait for a speaker that never answers", async () => {
  const { world, deviceHost, player, play } = await setUp();
  deviceHost.isPlugged = false;
  const playing = play(noise(1));
  await world.clock.advance(100);
  await world.clock.runUntil(player.stop(), 10);
  expect(await playing).toBe("stopped");
});

test("playing another track stops the first", async () => {
  const { world, output, play } = await setUp();
  const [first, second] = [play(noise(20)), noise(1)];
  await world.clock.advance(1_000);
  expect([await world.run(play(second)), await first]).toEqual(["finished", "stopped"]);
  expect(output.pcm.subarray(-second.length).equals(second)).toBe(true);
});

test("a source that stalls loses nothing, and can be stopped meanwhile", async () => {
  const { world, output, player, id } = await setUp();
  const pcm = noise(0.6);
  const [halves, readers] = [[pcm.subarray(0, 60_000), pcm.subarray(60_000)], []];
  const source = {
    format: { ...STEREO, fits16Bits: true },
    read: () => new Promise((resolve) => readers.push(resolve)),
    close() {},
  };
  const playing = player.play([pipeTrack(source, "Pipe")], [id]);
  for (const half of halves) {
    await world.clock.advance(3_000);
    readers.shift()(fromInt16(new Int16Array(Uint8Array.from(half).buffer)));
  }
  await world.clock.advance(3_000);
  expect(output.pcm.equals(pcm)).toBe(true);
  await world.clock.runUntil(player.stop(), 500);
  expect(await playing).toBe("stopped");
});

test.for([
  ["as it starts", 3, 0, 300],
  ["while the speaker is filling", 6, 150, 1_300],
  ["until the music should have ended", 0.9, 10, 1_300],
  ["until all that it had read should have played", 6, 10, 1_500],
  ["for longer than the speaker holds", 15, 3_000, 6_000],
  ["for long, with more read than sent", 8, 300, 4_500],
])("a computer that stalls %s loses nothing", async ([, seconds, afterMs, stallMs]) => {
  const { world, output, player, play } = await setUp();
  const { clock } = world;
  const pcm = noise(seconds);
  const stall = () => clock.stall(stallMs);
  const stopListening = player.changed.on(() => {
    if (player.state.phase !== "playing") return;
    stopListening();
    if (afterMs === 0) stall();
    else clock.after(afterMs, stall);
  });
  expect(await world.run(play(pcm))).toBe("finished");
  expect(output.pcm.length).toBe(pcm.length);
  expect(output.pcm.equals(pcm)).toBe(true);
});

test("a network that stalls for longer than the speaker holds loses nothing", async () => {
  const { world, deviceHost, output, play } = await setUp();
  const pcm = noise(15);
  const playing = play(pcm);
  await world.clock.advance(3_000);
  world.network.partition([deviceHost]);
  await world.clock.advance(6_000);
  world.network.partition([]);
  expect(await world.run(playing)).toBe("finished");
  expect(output.pcm.length).toBe(pcm.length);
  expect(output.pcm.equals(pcm)).toBe(true);
});

test("two speakers play the same samples at the same time", async () => {
  const { world, output, controller, player, id } = await setUp();
  const second = new MemoryOutput();
  await world.device(speaker("Hall", second));
  const hall = await world.run(controller.find("Hall", 1_000));
  const pcm = noise(7);
  const playing = player.play([bufferTrack(pcm, STEREO, "Noise")], [id, hall.id]);
  await world.clock.advance(3_000);
  expect(Math.abs(output.pcm.length - second.pcm.length) / 176.4).toBeLessThanOrEqual(21);
  await world.run(playing);
  expect([output.pcm.equals(pcm), second.pcm.equals(pcm)]).toEqual([true, true]);
});

test("losing the speaker to another source, or to a power cut, is reported by name", async () => {
  const { world, deviceHost, play } = await setUp();
  const taken = play(noise(20));
  const rival = await world.controller();
  const { id } = await world.run(rival.find("Den", 1_000));
  await world.run(rival.player.play([bufferTrack(noise(0.1), STEREO, "Other")], [id]));
  await expect(taken).rejects.toThrow("Something else is now playing on Den.");

  const cut = play(noise(30));
  await world.clock.advance(1_000);
  deviceHost.isPlugged = false;
  await expect(world.clock.runUntil(cut, 15_000)).rejects.toThrow("The connection to Den was lost.");
});

test.for([300, 5_900])(
  "a speaker that dies silently %i ms into 6 s fails the playing, which keeps that place",
  async (ms) => {
    const { world, deviceHost, player, play } = await setUp();
    const playing = play(noise(6));
    await world.clock.waitFor(() => player.state.phase === "playing");
    await world.clock.advance(ms);
    deviceHost.isPlugged = false;
    await expect(world.run(playing)).rejects.toThrow("Den");
    expect(player.state.phase).toBe("failed");
    expect(player.state.positionMs).toSatisfy((kept) => kept <= ms && kept > ms - 1_600);
  },
);

test("a speaker that was away during a pause plays on after it", async () => {
  const { world, deviceHost, output, player, play } = await setUp();
  const pcm = noise(3);
  const playing = play(pcm);
  await world.clock.advance(1_000);
  player.pause();
  await world.clock.advance(100);
  deviceHost.isPlugged = false;
  await world.clock.advance(30_000);
  deviceHost.isPlugged = true;
  await world.clock.advance(15_000);
  player.resume();
  expect(await world.run(playing)).toBe("finished");
  expect(output.pcm.equals(pcm)).toBe(true);
});

test("a speaker whose source vanishes closes its output", async () => {
  const { world, controllerHost, output, play } = await setUp();
  void play(noise(30));
  await world.clock.advance(1_000);
  controllerHost.isPlugged = false;
  expect(output.isOpen).toBe(true);
  await world.clock.waitFor(() => !output.isOpen, 41_000);
});

test("a format that the speaker lacks is converted, and a device that is no speaker is refused", async () => {
  const { world, controller, output, player, play } = await setUp();
  const format = { rate: 22_050, channels: 6 };
  await world.run(play(noise(1, format), format));
  expect([output.format, output.pcm.length]).toEqual([STEREO, 176_400]);
  await world.device(oven());
  const { id } = await world.run(controller.find("Kitchen Oven", 1_000));
  await expect(player.play([bufferTrack(noise(1), STEREO, "Noise")], [id])).rejects.toThrow(
    "Kitchen Oven is not a speaker.",
  );
});

test("volume and mute are set, and followed by another controller", async () => {
  const { world, controller, device, id } = await setUp();
  const other = await world.controller();
  const changes = [];
  other.volume.changed.on(({ change }) => changes.push(change));
  const { id: otherId } = await world.run(other.find("Den", 1_000));
  expect(await world.run(other.volume.read(otherId))).toEqual({
    volume: 60,
    mute: false,
    min: 0,
    max: 100,
    step: 1,
    enabled: true,
  });
  await world.run(controller.volume.setVolume(id, 25));
  await world.run(controller.volume.setMute(id, true));
  await expect(world.run(controller.volume.setVolume(id, 101))).rejects.toThrow(
    "The volume of Den goes from 0 to 100.",
  );
  expect([device.sink.level, changes]).toEqual([
    { volume: 25, mute: true },
    [{ volume: 25 }, { mute: true }],
  ]);
});
