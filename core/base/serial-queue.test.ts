import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { coalesce } from "./coalesce.ts";
import { SerialQueue } from "./serial-queue.ts";

test("work runs in order, and a failure that nobody awaits holds nothing up", async () => {
  const queue = new SerialQueue();
  const done = [];
  queue.run(() => nextTurn().then(() => done.push("slow")));
  queue.run(() => Promise.reject(new Error("failed")));
  queue.run(async () => done.push("quick"));
  await queue.drained;
  expect(done).toEqual(["slow", "quick"]);
});

test("those who ask during a run share the next one, even if that run fails", async () => {
  const runs = [];
  const reload = coalesce(() => new Promise((resolve, reject) => runs.push({ resolve, reject })));
  const first = reload();
  await nextTurn();
  const later = Promise.all([reload(), reload()]);
  await nextTurn();
  expect(runs).toHaveLength(1);

  runs[0].reject(new Error("failed"));
  await expect(first).rejects.toThrow("failed");
  await nextTurn();
  runs[1].resolve("second");
  expect(await later).toEqual(["second", "second"]);
  expect(runs).toHaveLength(2);
});
