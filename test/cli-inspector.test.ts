import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { coffeeMachine } from "../core/simulator/coffee-machine.ts";
import { kettle } from "../core/testing/kettle.ts";
import { isUnix } from "../core/testing/system.ts";
import { failure, test, UNLOCKED } from "./support/cli.ts";
import { startersOn } from "./support/fixtures.ts";
import { JOYNERY } from "./support/processes.ts";

const KETTLE = "com.example.Kettle";

test("introspect, report, call, get, set and monitor work on a maker's own interface", async ({
  sandbox,
  joynery,
  json,
  start,
}) => {
  const { spec, state } = kettle();
  const { bus } = await startersOn("lo", sandbox).device(spec);
  const on = (command, ...args) => [command, bus.uniqueName, ...args];
  const monitor = await start(...on("monitor", "--count", "3", "--json"));
  await monitor.printed(/Extras/);

  expect((await joynery(on("introspect", "/kettle"))).stdout).toContain(
    "method   Brew(steps: a(sq), options: a{sv}) -> (seconds: u)  # Runs a programme",
  );
  const file = join(sandbox.folder(), "report.json");
  expect((await joynery(on("report", "--file", file))).stderr).toMatch(
    /called like one of its interfaces[^]*look it over before you share it/,
  );
  expect(JSON.parse(readFileSync(file, "utf8")).objects["/[name-1]"].interfaces).toEqual([
    "com.example.[name-1]",
  ]);
  const brew = on("call", "/kettle", `${KETTLE}.Brew`, "-", "{}");
  expect(await json(brew, { input: '[["boil", 9]]\n' })).toEqual({ seconds: 9 });
  expect([await monitor.exited, JSON.parse(monitor.stdout.trim().split("\n")[2])]).toMatchObject([
    0,
    { kind: "signal", path: "/kettle", name: "Whistled", value: { pitch: 880 } },
  ]);
  await json(on("set", "/kettle", `${KETTLE}.Target`, "70"));
  expect(await json(on("get", "/kettle", KETTLE))).toEqual({
    Target: 70,
    Boils: String(state.boils),
    Extras: { tone: 440 },
  });
  expect(await json(on("get", "/kettle/base/service", "com.example.Service.Serial"), UNLOCKED)).toBe("K-1");
  expect(await joynery(on("call", "/kettle", "Brew"))).toEqual(failure(2, "Give the interface too"));
});

test("introspect, get and set speak in the names and units of annotations", async ({
  sandbox,
  joynery,
  json,
}) => {
  const { bus } = await startersOn("lo", sandbox).device(coffeeMachine());
  const machine = "com.example.Fennwick.CoffeeMachine";
  const on = (command, ...args) => [command, bus.uniqueName, "/CoffeeMachine", ...args];
  const [outline, refused] = await Promise.all([
    joynery(on("introspect")),
    joynery(on("set", `${machine}.Strength`, "Weak")),
    json(on("set", `${machine}.Strength`, "strong")),
  ]);
  expect(outline.stdout).toContain("Strength: y, readwrite  # 0 Mild, 1 Regular, 2 Strong");
  expect(outline.stdout).toContain("# How much water goes into each cup. (30 to 250 ml)");
  expect(refused.stderr).toContain("Expected a number, or one of Mild, Regular, Strong.");
  const [one, all] = await Promise.all([
    joynery(on("get", `${machine}.Strength`)),
    joynery(on("get", machine)),
  ]);
  expect(one).toMatchObject({ stdout: "2\n", stderr: "That is Strong.\n" });
  expect(all.stdout).toMatch(/^Strength +2 {2}# Strong$/m);
});

test.runIf(isUnix)("standard input that never ends is refused", async ({ sandbox }) => {
  const set = [...JOYNERY, "set", "Kettle", "/kettle", `${KETTLE}.Target`, "-"];
  expect(await sandbox.run(["sh", "-c", 'exec "$@" < /dev/zero', "-", ...set])).toEqual(
    failure(1, "at most 4 MiB"),
  );
});
