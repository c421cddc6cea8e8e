import { expect, test } from "vitest";
import { LimitedLog } from "../cli/hosts/serve/limited-log.ts";
import { Notices } from "../core/app/notices.ts";
import { FakeClock } from "../core/testing/fake-clock.ts";

function setUp() {
  const [lines, clock] = [[], new FakeClock()];
  return {
    lines,
    clock,
    log: new LimitedLog((line) => lines.push(line), clock, { topic: "devices", subjects: 2 }),
  };
}

test("a flapping device gets a few lines, and the last says how it stands", async () => {
  const { lines, clock, log } = setUp();
  for (let count = 1; count <= 1_001; count++) log.add(count % 2 ? "On." : "Off.", "lamp");
  log.add("Oven.", "oven");
  await clock.advance(600_000);
  log.add("Off.", "lamp");
  expect(lines).toEqual([
    ...["On.", "Off.", "On.", "Off.", "On."],
    "Off. (More like this are held back for up to 10 minutes.)",
    "Oven.",
    "On. (The last of 995 that were held back.)",
    "Off.",
  ]);
});

test("one that keeps changing its id is only counted", async () => {
  const { lines, clock, log } = setUp();
  for (let id = 1; id <= 1_000; id++) log.add(`Device ${id}.`);
  await clock.advance(600_000);
  expect(lines).toEqual(["Device 1.", "Device 2.", "Lines about devices that were left out: 998."]);
  expect(clock.pendingTimers).toBe(0);
});

test("a warning that was logged is still shown in the first window", () => {
  const [notices, logged, shown] = [new Notices(), [], []];
  notices.raise("warning", "Early");
  notices.observe(({ message }) => logged.push(message));
  notices.raise("warning", "Late");
  notices.subscribe(({ message }) => shown.push(message));
  expect({ logged, shown }).toEqual({ logged: ["Early", "Late"], shown: ["Early", "Late"] });
});
