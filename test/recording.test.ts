// What a sink records, bit for bit. A sender that is kept waiting skips ahead, so these run while no other test does.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { noise, wavFile } from "../core/testing/audio.ts";
import { failure, test } from "./support/cli.ts";
import { isInstalled, JOYNERY } from "./support/processes.ts";

test("play sends files and standard input to a sink, whose recording is whole when it returns", async ({
  start,
  json,
  sandbox,
}) => {
  const [file, recording] = ["in.wav", "out.wav"].map((name) => join(sandbox.folder(), name));
  const [first, second] = [noise(0.5), noise(0.25).reverse()];
  writeFileSync(file, wavFile(first));
  await start("sink", "--name", "Desk", "--record", recording);
  expect(await json(["volume", "Desk", "15", "--mute"])).toMatchObject({ volume: 15, mute: true });
  const { played } = await json(["play", file, "-", "--to", "Desk"], { input: wavFile(second) });
  expect(played.map(({ seconds }) => seconds)).toEqual([0.5, 0.25]);
  expect(readFileSync(recording).equals(wavFile(Buffer.concat([first, second])))).toBe(true);
});

test("a saved group is played to in ALAC, and has one volume", async ({ start, json, joynery, sandbox }) => {
  const [file, ...recordings] = ["in", "a", "b"].map((name) => join(sandbox.folder(), `${name}.wav`));
  writeFileSync(file, wavFile(noise(0.5)));
  await Promise.all(recordings.map((path, at) => start("sink", "--name", "AB"[at], "--record", path)));
  expect(await json(["group", "save", "Both", "A", "B"])).toEqual([{ name: "Both", speakers: ["A", "B"] }]);
  expect(await json(["volume", "both", "9"])).toMatchObject([
    { name: "A", volume: 9 },
    { name: "B", volume: 9 },
  ]);
  await json(["play", file, "--to", "Both", "--codec", "alac"]);
  expect(recordings.map((path) => readFileSync(path).equals(readFileSync(file)))).toEqual([true, true]);
  expect(await json(["group", "delete", "Both"])).toEqual([]);
  expect(await joynery(["group", "delete", "Both"])).toEqual(failure(1, "There is no group"));
});

test("a sink goes on recording when the reader of its output has left", async ({ sandbox, json }) => {
  const path = join(sandbox.folder(), "out.wav");
  const sink = sandbox.start([...JOYNERY, "sink", "--name", "Desk", "--record", path]);
  sink.child.stdout.destroy();
  sink.child.stderr.destroy();
  const pcm = noise(0.1);
  for (let count = 0; count < 2; count++) {
    await json(["play", "-", "--to", "Desk"], { input: wavFile(pcm) });
  }
  expect(await sink.stop("SIGTERM")).toBe(0);
  expect(readFileSync(path).equals(wavFile(Buffer.concat([pcm, pcm])))).toBe(true);
});

test.runIf(isInstalled("sox"))(
  "sox reads all that a sink recorded before it was killed in its second stream",
  async ({ sandbox, start, json }) => {
    const path = join(sandbox.folder(), "out.wav");
    const sink = await start("sink", "--name", "Desk", "--record", path);
    const [first, second] = [noise(0.1), noise(30)];
    await json(["play", "-", "--to", "Desk"], { input: wavFile(first) });
    sandbox.start([...JOYNERY, "play", "-", "--to", "Desk"]).child.stdin.end(wavFile(second));
    await expect.poll(() => readFileSync(path).length, { timeout: 30_000 }).toBeGreaterThan(4 * first.length);
    await sink.stop("SIGKILL");

    const read = execFileSync("sox", ["-t", "wav", path, "-t", "raw", "-"], { maxBuffer: 2 ** 24 });
    expect(read.length).toBeGreaterThan(2 * first.length);
    expect(read.equals(Buffer.concat([first, second]).subarray(0, read.length))).toBe(true);
  },
);
