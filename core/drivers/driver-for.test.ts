import { beforeAll, expect, test } from "vitest";
import { entityOf, pairForEntities, valuesOf } from "../testing/entities.ts";
import { kettleDriver } from "../testing/kettle-driver.ts";
import { kettle, Kettle } from "../testing/kettle.ts";
import { DRIVERS } from "./drivers.ts";

// The one line that a new kind of device adds to the list.
beforeAll(() => {
  DRIVERS.unshift(kettleDriver);
  return () => DRIVERS.shift();
});

const TO_ALL = { sessionId: "hosted" };

test("a kettle is read, set, pressed and followed through its driver alone", async () => {
  const { spec, state } = kettle();
  const { watch, set, world, controller, row } = await pairForEntities(spec);
  expect(controller.describe(row).capabilities).toContain("entities");
  const watched = await watch();
  expect(watched.state.entities).toMatchObject([
    { key: "targetTemperature", type: "number", value: 80, unit: "°C", min: 40, max: 100, writable: true },
    { key: "brew", type: "button", question: "Is there water in the kettle?" },
    { key: "whistled", type: "event", value: null, writable: false },
  ]);

  await expect(set({ targetTemperature: 101 })).rejects.toThrow("from 40 to 100, in steps of 5.");
  const after = await set({ brew: null, targetTemperature: "95" });
  expect([state.target, state.received[0]]).toEqual([95, [["steep", 180]]]);
  expect(valuesOf(after)).toMatchObject({
    targetTemperature: 95,
    whistled: { count: 1, args: { pitch: 880 } },
  });

  state.object.emitChanged({ Target: 60 }, TO_ALL);
  await world.clock.waitFor(() => valuesOf(watched.state).targetTemperature === 60, 100);
});

test("several objects with the interface are groups, with keys of their own", async () => {
  const { spec } = kettle();
  const extend = (bus) => {
    spec.extend(bus);
    const fixed = (value) => ({ get: () => value, set: () => {} });
    const properties = { Target: fixed(45), Boils: fixed(0n), Extras: fixed(new Map()) };
    bus.export("/urn", Kettle, { methods: { Brew() {}, Echo() {} }, properties }, { announced: true });
  };
  const { set } = await pairForEntities({ ...spec, extend });
  const after = await set({ "kettle.targetTemperature": 50, "urn.targetTemperature": 50 });
  expect(entityOf(after, "kettle.targetTemperature")).toMatchObject({ value: 50, group: "Kettle" });
  // The urn keeps its own value, and says so when it is read back.
  expect(entityOf(after, "urn.targetTemperature")).toMatchObject({ value: 45, group: "Urn" });
});
