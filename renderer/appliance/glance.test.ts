import { expect, test } from "vitest";
import { glanceOf } from "./glance.ts";

const STATES = {
  locked: { on: "Locked", off: "Unlocked" },
  closed: { on: "Closed", off: "Open" },
  triggered: { on: "Detected", off: "Clear" },
};
const UNITS = { currentTemperature: "°C", targetTemperature: "°C", timeLeft: "s" };

function entitiesOf(appliance, values, more = {}) {
  return Object.entries(values).map(([role, value]) => {
    const type = { string: "choice", number: "number" }[typeof value] ?? "switch";
    const look = { states: STATES[role], unit: UNITS[role], options: [] };
    return { key: role, label: role, role, appliance, type, value, available: true, ...look, ...more };
  });
}

function say(...args: Parameters<typeof entitiesOf>) {
  const { headline, detail, tone } = glanceOf(entitiesOf(...args));
  return [headline, detail, tone].join(" | ");
}

test.each([
  [
    "washer",
    { cycleState: "working", cyclePhase: "rinsing", timeLeft: 3_900, locked: true },
    "rinsing | 1 h 5 min left | active",
  ],
  ["washer", { cycleState: "working", cyclePhase: "none", timeLeft: 0 }, "working |  | active"],
  [
    "washer",
    { cycleState: "paused", cyclePhase: "rinsing", timeLeft: 30 },
    "paused | rinsing · 30 s left | idle",
  ],
  ["washer", { cycleState: "idle", power: false, timeLeft: 600 }, "Off |  | idle"],
  [
    "thermostat",
    { currentTemperature: 19, targetTemperature: 21, climateState: "heating" },
    "19 °C | heating · Set to 21 °C | heating",
  ],
  [
    "thermostat",
    { currentTemperature: 19, targetTemperature: 21, climateState: "heating", power: false },
    "19 °C | Off | idle",
  ],
  ["freezer", { targetTemperature: -18, closed: false }, "-18 °C | Open · Target | caution"],
  ["smoke-detector", { currentTemperature: 20, triggered: true }, "Detected |  | alarm"],
  ["motion-sensor", { triggered: true }, "Detected |  | active"],
  ["lock", { locked: false, closed: true }, "Unlocked | Closed | caution"],
  ["lock", { locked: null }, "Unknown |  | idle"],
])("a %s with %j", (appliance, values, expected) => {
  expect(say(appliance, values)).toBe(expected);
});

test("a lock that cannot be read does not look secure", () => {
  expect(say("lock", { locked: true })).toBe("Locked |  | secure");
  const lost = entitiesOf("lock", { locked: true }, { problem: { code: "timeout", message: "No answer." } });
  const reconnecting = entitiesOf("lock", { locked: true }, { available: false });
  for (const entities of [lost, reconnecting]) {
    expect(glanceOf(entities)).toMatchObject({ tone: "idle", isOld: true });
  }
});
