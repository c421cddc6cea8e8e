import { expect, test } from "vitest";
import { Playout } from "../../audio/output/playout.ts";
import { bufferTrack } from "../../audio/track.ts";
import { computerSpeaker } from "../../device/specs.ts";
import { speaker } from "../../simulator/devices.ts";
import { MemoryOutput, noise, STEREO } from "../../testing/audio.ts";
import { SimulatedSound } from "../../testing/sound-card.ts";
import { World } from "../../testing/world.ts";

const MONO = { rate: 48_000, channels: 1 };
const track = (seconds = 1, format = STEREO) => bufferTrack(noise(seconds, format), format, "Noise");

async function setUp() {
  const world = new World();
  const sound = new SimulatedSound(world.clock);
  const output = new Playout(sound, undefined, world.clock, (text) => world.warnings.push(text));
  const { controller, id, deviceHost } = await world.pair(computerSpeaker("Den", output));
  const { player } = controller;
  async function enqueue(format = STEREO) {
    player.chooseSpeakers([id]);
    player.enqueue([track(1, format)]);
    await world.clock.advance(1_000);
  }
  return { world, sound, player, id, deviceHost, enqueue };
}

test("a speaker on standby has its card open in silence, and sounds one round trip and the lead after Play", async () => {
  const { world, sound, player, enqueue } = await setUp();
  await enqueue();
  expect(sound.openCards).toBe(1);
  const pressedAt = world.clock.now();
  expect(await world.run(player.start())).toBe("finished");
  const [{ samples, timeOf }] = sound.takes;
  expect(timeOf(samples.findIndex((sample) => sample !== 0)) - pressedAt).toBeCloseTo(124, -1);
});

test("it is let go when it is unticked, and after two minutes", async () => {
  const { world, sound, player, deviceHost, enqueue } = await setUp();
  await enqueue();
  player.chooseSpeakers([]);
  await world.clock.advance(100);
  expect([sound.openCards, deviceHost.openConnections]).toEqual([0, 0]);
  await enqueue();
  await world.clock.advance(120_000);
  expect([sound.openCards, deviceHost.openConnections]).toEqual([0, 0]);
});

test("another source plays on undisturbed, and can take a speaker that stands by", async () => {
  const { world, player, enqueue } = await setUp();
  await enqueue();
  const rival = await world.controller();
  const { id } = await world.run(rival.find("Den", 1_000));
  const playing = rival.player.play([track(4)], [id]);
  await world.clock.advance(500);
  await enqueue();
  expect(await world.run(playing)).toBe("finished");
  expect(await world.run(player.start())).toBe("finished");
  expect(world.warnings).toEqual([]);
});

test("audio of another format than the queued one plays too", async () => {
  const { world, sound, player, id, enqueue } = await setUp();
  await enqueue(MONO);
  expect(await world.run(player.play([track()], [id]))).toBe("finished");
  expect(sound.takes.map(({ samples }) => samples.some((sample) => sample !== 0))).toEqual([false, true]);
});

test("a speaker that cannot say whether it is free is only connected to", async () => {
  const world = new World();
  const output = new MemoryOutput();
  const { controller, id, deviceHost } = await world.pair(speaker("Hall", output));
  controller.player.chooseSpeakers([id]);
  controller.player.enqueue([track()]);
  await world.clock.advance(1_000);
  expect([output.isOpen, deviceHost.openConnections]).toEqual([false, 1]);
  await world.run(controller.player.start());
  expect(output.pcm.equals(noise(1))).toBe(true);
});
