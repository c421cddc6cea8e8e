import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { AlacEncoder } from "../../audio/alac/encoder.ts";
import { Playout } from "../../audio/output/playout.ts";
import { WavRecorder } from "../../audio/wav-recorder.ts";
import { MemoryOutput, noise, STEREO, wavFile } from "../../testing/audio.ts";
import { joinSink, startSink } from "../../testing/sink-source.ts";
import { SimulatedSound } from "../../testing/sound-card.ts";
import { World } from "../../testing/world.ts";
import { variant } from "../../wire/values.ts";

const RAW = { codec: "raw", format: STEREO };
const PACKET_BYTES = 16_384;
const BYTES_PER_MS = 176.4;
const NOW = { timeNanos: 0n };

async function setUp(outputFor = (_world) => new MemoryOutput()) {
  const world = new World();
  const output = outputFor(world);
  const device = await startSink(world, output);
  const source = await joinSink(world, device);
  await world.run(source.stream.methods.Open());
  /** Returns the time of the first sample. */
  const sendAll = (pcm, encode = (packet, _index) => packet) => {
    const start = world.clock.now() + 120;
    for (let at = 0; at < pcm.length; at += PACKET_BYTES) {
      source.send(start + at / BYTES_PER_MS, encode(pcm.subarray(at, at + PACKET_BYTES), at / PACKET_BYTES));
    }
    return start;
  };
  return { world, output, device, sendAll, ...source };
}

async function setUpCard() {
  let sound;
  const parts = await setUp((world) => {
    sound = new SimulatedSound(world.clock);
    return new Playout(sound, "card", world.clock, (message) => world.warnings.push(message));
  });
  /** When the sound began and ended, each time that it did. */
  const edges = () => {
    const { samples, timeOf } = sound.takes.at(-1);
    const found = [];
    for (let at = 1; at < 10 * STEREO.rate; at++) {
      if (samples[at] > 0.001 !== samples[at - 1] > 0.001) found.push(timeOf(at));
    }
    return found;
  };
  return { sound, edges, ...parts };
}

const steady = (seconds) => Buffer.alloc(seconds * 1000 * BYTES_PER_MS, 0x40);
const near = (ms) => expect.toSatisfy((actual) => Math.abs(actual - ms) < 0.2);

test("ALAC counts as decoded bytes, and a damaged packet costs only itself", async () => {
  const { world, output, stream, sink, connectAudio, sendAll } = await setUp();
  const encoder = new AlacEncoder(STEREO, 4_096);
  const alac = { codec: "alac", format: STEREO, cookie: encoder.cookie, framesPerPacket: 4_096 };
  for (const wrong of [{ cookie: Uint8Array.of(1) }, { format: { rate: 48_000, channels: 2 } }]) {
    await expect(world.run(connectAudio({ ...alac, ...wrong }))).rejects.toThrow("ER_FAIL");
  }
  await world.run(connectAudio(alac));
  const pcm = noise(1);
  sendAll(pcm, (packet, index) => encoder.encode(packet).subarray(0, index === 1 ? 10 : undefined));
  expect(await world.run(sink.get("FifoPosition"))).toBe(pcm.length - PACKET_BYTES);
  await world.run(stream.methods.Close());
  const rest = Buffer.concat([pcm.subarray(0, PACKET_BYTES), pcm.subarray(2 * PACKET_BYTES)]);
  expect(output.pcm.equals(rest)).toBe(true);
});

test("a recording keeps what comes late, in its order", async () => {
  const folder = mkdtempSync(join(tmpdir(), "joynery-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "out.wav");
  const { world, stream, connectAudio, send } = await setUp(() => new WavRecorder(path));
  await world.run(connectAudio(RAW));
  const pcm = noise(1);
  const start = world.clock.now() - 500;
  for (let at = 0; at < pcm.length; at += PACKET_BYTES) {
    send(start + at / BYTES_PER_MS, pcm.subarray(at, at + PACKET_BYTES));
  }
  await world.run(stream.methods.Close());
  expect(readFileSync(path).equals(wavFile(pcm))).toBe(true);
});

test("only the owner moves the clock or names the title, which ends with the stream", async () => {
  const { world, device, stream, connect, sendMetadata } = await setUp();
  const other = await joinSink(world, device);
  const titles = [];
  device.sink.nowPlaying.on(({ title }) => titles.push(title));
  await expect(world.run(other.clock.methods.AdjustTime({ adjustNanos: 1n }))).rejects.toThrow("ER_FAIL");
  await expect(world.run(connect("Metadata", ["image/png", new Map()]))).rejects.toThrow("ER_FAIL");
  await world.run(connect("Metadata", ["application/x-metadata", new Map()]));
  other.sendMetadata(new Map([["Name", variant("s", "Theirs")]]));
  sendMetadata(new Map([["Name", variant("s", "Ours")]]));
  await world.run(stream.methods.Close());
  expect(titles).toEqual(["Ours", undefined]);
});

test("a sound card starts on the timestamp, and Flush counts just what was not heard", async () => {
  const { world, sink, connectAudio, sendAll, edges } = await setUpCard();
  await world.run(connectAudio(RAW));
  expect((await world.run(sink.get("Delay")))[1] / 44.1).toSatisfy((ms) => ms > 30 && ms < 60);
  const pcm = steady(3);
  const start = sendAll(pcm);
  await world.clock.advance(1_234);
  await world.run(sink.methods.Pause(NOW));
  const { count } = await world.run(sink.methods.Flush(NOW));
  await world.clock.advance(1_000);
  expect(edges()).toEqual([near(start), near(start + (pcm.length - count) / BYTES_PER_MS)]);
});

test("a timed pause is heard at its time, and Play goes on with the rest", async () => {
  const { world, stream, sink, connectAudio, sendAll, nanosAt, edges } = await setUpCard();
  await world.run(connectAudio(RAW));
  const start = sendAll(steady(3));
  await world.run(sink.methods.Pause({ timeNanos: nanosAt(start + 1_000) }));
  await world.clock.advance(2_000);
  await world.run(sink.methods.Play());
  await world.run(stream.methods.Close());
  const [, paused, resumed, ended] = edges();
  expect([paused, ended - resumed]).toEqual([near(start + 1_000), near(2_000)]);
});

test("queued audio follows a correction of the clock, and the volume", async () => {
  const { world, sound, stream, clock, volume, connectAudio, sendAll, edges } = await setUpCard();
  await world.run(connectAudio(RAW));
  const start = sendAll(steady(4));
  await world.clock.advance(500);
  await world.run(clock.methods.AdjustTime({ adjustNanos: 2_000_000n }));
  await world.run(volume.set("Volume", 50));
  await world.run(stream.methods.Close());
  expect(edges()).toEqual([near(start), near(start + 3_998)]);
  expect(sound.takes[0].samples[2 * STEREO.rate]).toBeCloseTo(0.125, 2);
});

test("Connect fails while the output is unplugged, and works once it is back", async () => {
  const { world, sound, connectAudio } = await setUpCard();
  sound.isPlugged = false;
  await expect(world.run(connectAudio(RAW))).rejects.toThrow();
  expect(world.warnings).toEqual([expect.stringContaining("has no sound device")]);
  sound.isPlugged = true;
  await world.run(connectAudio(RAW));
  expect(sound.openCards).toBe(1);
});
