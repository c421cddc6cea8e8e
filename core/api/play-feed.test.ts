import { describe, expect, test, vi } from "vitest";
import { oven, speaker } from "../simulator/devices.ts";
import { MemoryOutput, noise, STEREO } from "../testing/audio.ts";
import { World } from "../testing/world.ts";
import { playFeed, playFeedWith } from "./play-feed.ts";

const BYTES_PER_MS = 176.4;
const ALL = noise(4);
const seconds = (from, to) => ALL.subarray(from * 176_400, to * 176_400);

async function setUp() {
  const world = new World();
  const output = new MemoryOutput();
  await world.device(speaker("Den", output));
  return { world, output };
}

describe("a feed", () => {
  const samples = (from, to) => new Int16Array(Uint8Array.from(seconds(from, to)).buffer);

  async function feedWith(...answers) {
    const { world, output } = await setUp();
    const finish = vi.fn();
    const feed = { ...STEREO, pull: () => answers.shift() ?? "not-yet", finish };
    const stream = await world.run(
      playFeedWith({ clock: world.clock, network: world.network.addHost() }, feed, { to: ["Den"] }),
    );
    return { world, output, stream, finish, answers };
  }

  test("is waited for while it says not yet, and is told when it has all been heard", async () => {
    const { world, output, stream, finish, answers } = await feedWith("not-yet", samples(0, 1));
    await world.clock.advance(5_000);
    expect([stream.isActive, output.pcm.length]).toEqual([true, 176_400]);
    answers.push(samples(1, 2), "complete");
    expect(await world.run(stream.finished)).toBe("complete");
    expect([stream.isActive, finish.mock.calls]).toEqual([false, [["complete", undefined]]]);
    expect(output.pcm.equals(seconds(0, 2))).toBe(true);
  });

  test("that comes in real time plays in one piece", async () => {
    const { world, output, stream, answers } = await feedWith();
    const opened = vi.spyOn(output, "close");
    for (let tenth = 0; tenth < 30; tenth++) {
      answers.push(samples(0, 3).subarray(tenth * 8_820, (tenth + 1) * 8_820));
      await world.clock.advance(100);
      if (tenth === 3) opened.mockClear();
    }
    expect(opened).not.toHaveBeenCalled();
    answers.push("complete");
    await world.run(stream.finished);
    expect(output.pcm.equals(seconds(0, 3))).toBe(true);
  });

  test.for([
    ["abort", "aborted", undefined],
    [
      new Float32Array(2),
      "failed",
      expect.objectContaining({ message: expect.stringContaining("Int16Array") }),
    ],
  ])("that answers %o ends at once", async ([answer, how, error]) => {
    const { world, output, stream, finish, answers } = await feedWith(samples(0, 4));
    await world.clock.advance(1_000);
    answers.push(answer);
    expect(await world.clock.runUntil(stream.finished, 100)).toBe(how);
    expect(finish.mock.calls).toEqual([[how, error]]);
    expect(output.pcm.length / BYTES_PER_MS).toBeLessThan(1_100);
  });

  test("can be stopped", async () => {
    const { world, stream, finish } = await feedWith();
    expect(await world.run(stream.stop())).toBe("stopped");
    expect(finish).toHaveBeenCalledOnce();
  });

  test("plays through a given controller, can be paused by either side, and leaves the controller open", async () => {
    const { world, output } = await setUp();
    const host = await world.appHost();
    const controller = world.client(host);
    const answers = [samples(0, 3), "complete"];
    const feed = { ...STEREO, pull: () => answers.shift() };
    const stream = await world.run(playFeed(feed, { to: ["Den"], controller, tags: { title: "Tone" } }));
    stream.pause();
    await world.clock.advance(5_000);
    const other = world.client(host);
    expect(await other.player.list()).toMatchObject([{ phase: "paused", track: { title: "Tone" } }]);
    expect(output.pcm.length).toBe(0);
    await other.player.resume();
    expect(await world.run(stream.finished)).toBe("complete");
    expect(output.pcm.equals(seconds(0, 3))).toBe(true);
    expect(await controller.player.list()).toEqual([]);
  });

  test("whose pull throws is given that very error, and one whose controller closes is stopped", async () => {
    const { world } = await setUp();
    const controller = world.client(await world.appHost());
    const error = new RangeError("Out of notes");
    const finish = vi.fn();
    const start = (pull) => world.run(playFeed({ ...STEREO, pull, finish }, { to: ["Den"], controller }));
    await world.run((await start(() => Promise.reject(error))).finished);
    expect(finish.mock.calls[0][1]).toBe(error);
    const endless = await start((frames) => new Int16Array(2 * frames));
    await world.clock.advance(1_000);
    await controller.close();
    expect(await world.run(endless.finished)).toBe("stopped");
  });

  test("is refused for a device that is no speaker, and is then told nothing", async () => {
    const { world } = await setUp();
    await world.device(oven());
    const feed = { ...STEREO, pull: vi.fn(), finish: vi.fn() };
    const own = { clock: world.clock, network: world.network.addHost() };
    await expect(world.run(playFeedWith(own, feed, { to: ["Kitchen Oven"] }))).rejects.toThrow(
      "not a speaker",
    );
    expect([feed.pull.mock.calls, feed.finish.mock.calls]).toEqual([[], []]);
  });
});
