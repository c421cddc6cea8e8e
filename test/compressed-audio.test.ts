import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { wavFile } from "../core/testing/audio.ts";
import { dts } from "../core/testing/bitstreams.ts";
import { failure, test } from "./support/cli.ts";

test("DTS under a PCM header reaches no speaker", async ({ sandbox, start, joynery }) => {
  const [file, recording] = ["dts.wav", "heard.wav"].map((name) => join(sandbox.folder(), name));
  await Promise.all([
    start("sink", "--name", "Desk", "--record", recording),
    start("simulate", "allplay", "--name", "Den"),
  ]);
  const afterSilence = wavFile(Buffer.concat([Buffer.alloc(300_000), dts(100)]));
  writeFileSync(file, afterSilence);
  writeFileSync(recording, wavFile(Buffer.alloc(0)));

  const refusal = failure(1, "holds DTS audio under a PCM header");
  expect(await joynery(["play", file, "--to", "Desk"])).toEqual(refusal);
  expect(await joynery(["play", file, "--to", "Den"])).toEqual(refusal);
  expect(await joynery(["play", "-", "--to", "Desk"], { input: wavFile(dts()) })).toEqual(refusal);
  expect(await joynery(["play", "-", "--to", "Desk"], { input: afterSilence })).toEqual(refusal);
  const heard = readFileSync(recording).subarray(44);
  expect(heard.every((byte) => byte === 0)).toBe(true);
});
