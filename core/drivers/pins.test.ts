import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, test } from "vitest";
import { entityOf, pairForEntities, valuesOf, watchEntities } from "../testing/entities.ts";
import { temporaryFolder } from "../testing/folder.ts";
import { kettle } from "../testing/kettle.ts";
import { DRIVERS } from "./drivers.ts";

// Every other member would become an entity too.
beforeEach(() => {
  const place = DRIVERS.findIndex(({ name }) => name === "derived");
  const [derived] = DRIVERS.splice(place, 1);
  return () => DRIVERS.splice(place, 0, derived);
});

const onKettle = (kind, name) => ({ path: "/kettle", interface: "com.example.Kettle", kind, name });
const onService = (kind, name) => ({
  path: "/kettle/base/service",
  interface: "com.example.Service",
  kind,
  name,
});

async function withPins(...pins) {
  const { spec, state } = kettle();
  const pair = await pairForEntities({ ...spec, passcode: "1234" });
  const pin = (address, isPinned = true) => pair.controller.pins.set(pair.found, address, isPinned);
  for (const address of pins) await pin(address);
  return { ...pair, state, pin };
}

test("each property has the type that suits it, and is checked against its signature", async () => {
  const properties = ["Target", "Boils", "Extras"].map((name) => onKettle("property", name));
  const { read, set, state } = await withPins(...properties, onKettle("method", "Brew"));
  expect((await read()).entities).toMatchObject([
    { key: "Target", type: "number", value: 80, writable: true },
    { key: "Boils", type: "text", value: "1152921504606846976", writable: false },
    { key: "Extras", type: "text", value: '{"tone":440}', writable: true },
  ]);
  await expect(set({ Extras: "{}", Target: 256 })).rejects.toThrow(/^Target cannot take that/);
  await expect(set({ Target: 1, Extras: "loud" })).rejects.toThrow(/^Extras cannot take that/);
  expect([state.target, state.extras.size]).toEqual([80, 1]);
  expect(valuesOf(await set({ Target: "90", Extras: '{"tone":220}' }))).toMatchObject({
    Target: 90,
    Extras: '{"tone":220}',
  });
});

test("a watch follows signals, properties that are not announced, and the pins themselves", async () => {
  const { pin, world, controller, id, found, state } = await withPins();
  const all = watchEntities(controller);
  expect(controller.describe(found).capabilities).not.toContain("entities");
  await pin(onKettle("property", "Boils"));
  await pin(onKettle("signal", "Whistled"));
  expect(controller.describe(found).capabilities).toContain("entities");
  await world.clock.waitFor(() => valuesOf(all.states.get(id)).Whistled === null);

  state.boils = 5n;
  state.object.emit("Whistled", { pitch: 440 }, { sessionId: "hosted" });
  await world.clock.advance(2_100);
  expect(valuesOf(all.states.get(id))).toMatchObject({
    Boils: 5,
    Whistled: { count: 1, args: { pitch: 440 } },
  });

  await pin(onKettle("property", "Boils"), false);
  await pin(onKettle("signal", "Whistled"), false);
  await world.clock.advance(100);
  expect(all.changes.at(-1).forgotten).toEqual([id]);
});

test("a locked member and a missing one hide no others", async () => {
  const { read, set, world, controller, id } = await withPins(
    onService("property", "Serial"),
    onService("method", "Descale"),
    onKettle("property", "Gone"),
    onKettle("property", "Target"),
  );
  const state = await read();
  expect(entityOf(state, "Serial")).toMatchObject({
    available: false,
    problem: { code: "passcode-required" },
  });
  expect(entityOf(state, "Gone").problem.message).toContain("has no property Gone");
  expect(valuesOf(await set({ Target: 50 })).Target).toBe(50);
  await expect(set({ Target: 60, Descale: null })).rejects.toMatchObject({ code: "passcode-required" });
  expect(valuesOf(await read()).Target).toBe(50);

  await world.run(controller.authentication.unlock(id, "1234"));
  expect(valuesOf(await set({ Descale: null })).Serial).toBe("K-1");
});

test("a pinned signal is stored where the first release passes over it", async () => {
  const { world, found } = await withPins();
  const dataDir = temporaryFolder();
  const pins = [onKettle("property", "Target"), onKettle("signal", "Whistled")];
  const first = await world.controller({ dataDir });
  for (const address of pins) await first.pins.set(found, address, true);
  const stored = JSON.parse(readFileSync(join(dataDir, "pins.json"), "utf8"));
  expect(stored).toMatchObject({ version: 1, pins: [pins[0]], signals: [pins[1]] });
  expect((await world.controller({ dataDir })).pins.of(found)).toEqual(pins);
});
