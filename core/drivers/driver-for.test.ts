import { beforeAll, expect, onTestFinished, test } from "vitest";
import { defineInterface } from "../rpc/interface.ts";
import { entityOf, pairForEntities, valuesOf } from "../testing/entities.ts";
import { kettleDriver } from "../testing/kettle-driver.ts";
import { kettle, Kettle } from "../testing/kettle.ts";
import { number } from "./controls.ts";
import { driverFor } from "./driver-for.ts";
import { DRIVERS } from "./drivers.ts";

// The one line that a new kind of device adds to the list.
beforeAll(() => {
  DRIVERS.unshift(kettleDriver);
  return () => DRIVERS.shift();
});

const TO_ALL = { sessionId: "hosted" };

test("a kettle is read, set, pressed and followed through its driver alone", async () => {
  const { spec, state } = kettle();
  const { watch, set, world, controller, found } = await pairForEntities(spec);
  expect(controller.describe(found).capabilities).toContain("entities");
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

/** A device with one number, and a driver for it. */
async function withThermometer({ secure, emitsChanged }) {
  const Thermometer = defineInterface("com.example.Thermometer", {
    secure,
    properties: { Celsius: { type: "n", access: "read", emitsChanged } },
  });
  DRIVERS.unshift(
    driverFor(Thermometer, ({ property }) => [
      number("currentTemperature", { label: "Temperature", value: property("Celsius") }),
    ]),
  );
  onTestFinished(() => void DRIVERS.shift());
  const sensor = { celsius: 20, reads: 0, object: undefined };
  const get = () => {
    sensor.reads++;
    return sensor.celsius;
  };
  const extend = (bus) => {
    sensor.object = bus.export(
      "/sensor",
      Thermometer,
      { properties: { Celsius: { get } } },
      { announced: true },
    );
  };
  const pair = await pairForEntities({ ...kettle().spec, passcode: "1234", extend });
  return { ...pair, sensor };
}

test("a property that announces no changes is polled", async () => {
  const { watch, world, sensor } = await withThermometer({});
  const watched = await watch();
  sensor.celsius = 23;
  await world.clock.waitFor(() => valuesOf(watched.state).currentTemperature === 23, 11_000);
});

test("a property that is invalidated is read again then, and only then", async () => {
  const { watch, world, sensor } = await withThermometer({ emitsChanged: "invalidates" });
  const watched = await watch();
  await world.clock.advance(60_000);
  expect(sensor.reads).toBe(1);
  sensor.celsius = 23;
  sensor.object.emitChanged({ Celsius: 23 }, TO_ALL);
  await world.clock.waitFor(() => valuesOf(watched.state).currentTemperature === 23, 1_000);
  expect(sensor.reads).toBe(2);
});

test("a secure interface asks for the passcode, and is read once that is given", async () => {
  const { watch, world, controller, id } = await withThermometer({ secure: true });
  const watched = await watch();
  expect(watched.state).toMatchObject({ entities: [], problem: { code: "passcode-required" } });
  await world.run(controller.authentication.unlock(id, "1234"));
  await world.clock.waitFor(() => valuesOf(watched.state).currentTemperature === 20, 1_000);
  expect(watched.state.problem).toBeUndefined();
});
