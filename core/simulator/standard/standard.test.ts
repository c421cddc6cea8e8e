import { expect, test } from "vitest";
import { entityOf, pairForEntities, valuesOf } from "../../testing/entities.ts";
import { coffeeMachine } from "../coffee-machine.ts";
import { dishwasher } from "./dishwasher.ts";
import { fridge } from "./fridge.ts";
import { lock, plug, sensor } from "./small-devices.ts";
import { thermostat } from "./thermostat.ts";

async function use(spec) {
  const { world, watch, set } = await pairForEntities(spec);
  const watched = await watch();
  const values = () => valuesOf(watched.state);
  const alerts = () => watched.state.alerts?.map(({ text }) => text);
  const until = (condition) => world.clock.waitFor(condition, 300_000);
  await until(() => !watched.state.loading);
  return { watched, set, values, alerts, until };
}

test("the thermostat reaches its target, and warns for as long as a window is open", async () => {
  const { set, values, alerts, until } = await use(thermostat());
  await set({ targetTemperature: 23 });
  await until(() => values().climateState === "idle");
  expect(values().currentTemperature).toBeCloseTo(23, 0);
  await until(alerts);
  expect(alerts()).toEqual(["A window seems to be open."]);
  await until(() => !alerts());
});

test("the dishwasher goes through its phases, and runs out of salt", async () => {
  const { watched, set, values, alerts, until } = await use(dishwasher());
  await set({ start: null });
  const phases = new Set();
  await until(() => phases.add(values().phase) && values().cycleState === "finished");
  expect([...phases]).toEqual(["none", "prewashing", "washing", "rinsing", 0x80, "drying"]);
  expect(entityOf(watched.state, "phase").options).toContainEqual({ value: 0x80, label: "Steam shine" });
  expect(alerts()).toEqual(["The salt is running low."]);
  expect(valuesOf(await set({ stop: null }))).toMatchObject({ cycleState: "ready" });
});

test.for([
  [
    fridge,
    { "freezer.rapid": true },
    { "freezer.currentTemperature": -22, "refrigerator.currentTemperature": 5 },
  ],
  [plug, { power: false }, { power: false, powerUse: 0 }],
  [lock, { unlock: null }, { locked: false }],
  [sensor, { acknowledgeAlerts: null }, { triggered: true, battery: 9 }],
  [coffeeMachine, { Strength: "Strong", Rinse: null }, { Strength: 2, State: 1, WaterLevel: 78 }],
])("%o answers to %j", async ([spec, wanted, expected]) => {
  const { set, values, until } = await use(spec());
  await set(wanted);
  await until(() => Object.entries(expected).every(([key, value]) => values()[key] === value));
  expect(values()).toMatchObject(expected);
});
