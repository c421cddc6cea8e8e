import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FakeClock } from "./fake-clock.ts";
import { temporaryFolder } from "./folder.ts";

test.for([100, 2 ** 22])("no time passes while the disk works on %i bytes", async (size) => {
  const clock = new FakeClock();
  const tick = () => clock.after(1, tick);
  tick();
  const path = join(temporaryFolder(), "file");
  const copied = writeFile(path, "x".repeat(size)).then(() => readFile(path));
  expect(await clock.runUntil(copied)).toHaveLength(size);
  expect(clock.now()).toBe(0);
});
