import { expect, test } from "vitest";
import { FakeClock } from "../testing/fake-clock.ts";
import { withinTime } from "./clock.ts";

const never = new Promise(() => {});

test("work that ends in time gives its result, and leaves no timer", async () => {
  const clock = new FakeClock();
  expect(await withinTime(clock, 100, Promise.resolve("done"))).toBe("done");
  await expect(withinTime(clock, 100, Promise.reject(new Error("broken")))).rejects.toThrow("broken");
  expect(clock.pendingTimers).toBe(0);
});

test("the wait ends when the time is up", async () => {
  const clock = new FakeClock();
  expect(await clock.runUntil(withinTime(clock, 100, never))).toBeUndefined();
  expect(clock.now()).toBe(100);
});

test.for(["before", "during"])("a signal that aborts %s the wait ends it at once", async (when) => {
  const clock = new FakeClock();
  const stop = new AbortController();
  if (when === "before") stop.abort();
  const waiting = withinTime(clock, 100, never, stop.signal);
  stop.abort();
  expect(await clock.runUntil(waiting)).toBeUndefined();
  expect([clock.now(), clock.pendingTimers]).toEqual([0, 0]);
});
