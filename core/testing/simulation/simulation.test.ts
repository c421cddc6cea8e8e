// JOYNERY_SEEDS=7 runs one seed, and JOYNERY_SEEDS=1-500 many. A failure leaves a log, whose path it gives.
// Partitions are always symmetric, and nothing is stored on disk.
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { simulate } from "./simulate.ts";

vi.mock("node:crypto", async (original) => ({
  ...(await original()),
  ...(await import("./entropy.ts")).entropy,
}));

const [first, last = first] = (process.env.JOYNERY_SEEDS ?? "1-2").split("-").map(Number);
const seeds = Array.from({ length: last - first + 1 }, (_, index) => first + index);
if (seeds.length === 0) throw new Error("JOYNERY_SEEDS must be a number, or a range such as 1-500.");
let firstFingerprint: string | undefined;

function saveLog(seed: number, lines: string[]): string {
  const path = join(mkdtempSync(join(tmpdir(), "joynery-simulation-")), `seed-${seed}.log`);
  writeFileSync(path, lines.join("\n"));
  return path;
}

test.for(seeds)("seed %i: all is well once the network has healed", async (seed) => {
  const { problems, log, tally, fingerprint } = await simulate(seed);
  if (seed === first) firstFingerprint = fingerprint;
  expect(problems, problems.length > 0 ? `see ${saveLog(seed, log)}` : "").toEqual([]);
  expect(tally.succeeded).toBeGreaterThan(50);
});

test("a seed repeats, packet for packet", async () => {
  firstFingerprint ??= (await simulate(first)).fingerprint;
  expect((await simulate(first)).fingerprint).toBe(firstFingerprint);
});
