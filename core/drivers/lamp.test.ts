import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { hexOfHue, hueOfHex } from "../services/lamp/color.ts";
import { lightOf } from "../services/lamp/light.ts";
import { lamp } from "../simulator/lamp.ts";
import { watchClient } from "../testing/device-clients.ts";
import { entityOf, pairForEntities, valuesOf } from "../testing/entities.ts";
import { World } from "../testing/world.ts";

async function open(details = {}) {
  const world = new World();
  const spec = lamp(world.clock, "Lamp", details);
  const transitions = vi.spyOn(spec.bulb, "transition");
  return { ...(await pairForEntities(spec, world)), bulb: spec.bulb, transitions };
}

test("a lamp has its power, brightness, colour and white", async () => {
  const { read, id } = await open();
  const flags = { writable: true, available: true };
  const level = { ...flags, type: "number", step: 1 };
  expect(await read()).toStrictEqual({
    id,
    name: "Lamp",
    online: true,
    entities: [
      { ...flags, key: "power", role: "power", label: "Power", type: "switch", value: true },
      {
        ...level,
        key: "brightness",
        role: "brightness",
        label: "Brightness",
        value: 80,
        unit: "%",
        min: 0,
        max: 100,
      },
      { ...flags, key: "color", role: "color", label: "Colour", type: "color", value: "#ffffff" },
      {
        ...level,
        key: "colorTemperature",
        role: "colorTemperature",
        label: "Colour temperature",
        value: 2700,
        unit: "K",
        min: 2200,
        max: 6500,
      },
    ],
  });
});

test("a plain lamp has only what it can do", async () => {
  const { read, set } = await open({ Dimmable: false, Color: false, VariableColorTemp: false });
  expect(valuesOf(await read())).toEqual({ power: true });
  await expect(set({ brightness: 5 })).rejects.toThrow(
    'Lamp has no entity "brightness". These can be set: power.',
  );
});

test("several values go out as one change, and may be typed as text", async () => {
  const { set, bulb, transitions, world } = await open();
  const after = await set({ power: "off", brightness: "42", color: "FF8800" });
  expect(valuesOf(after)).toMatchObject({ power: false, brightness: 42, color: "#ff8800" });
  await world.clock.advance(1_000);
  expect(transitions).toHaveBeenCalledTimes(1);
  expect(lightOf(bulb.state)).toMatchObject({ on: false, brightness: 42, hue: 32, saturation: 100 });
});

test("a white takes the colour away, unless a colour comes with it", async () => {
  const { set } = await open();
  expect(entityOf(await set({ colorTemperature: 4_000, color: "#0000ff" }), "color").value).toBe("#0000ff");
  expect(valuesOf(await set({ colorTemperature: 3_000 }))).toMatchObject({
    color: "#ffffff",
    colorTemperature: 3_000,
  });
});

test.each([
  [{ brightness: 101 }, "brightness takes a whole number from 0 to 100."],
  [{ brightness: 1.5 }, "brightness takes a whole number from 0 to 100."],
  [{ brightness: "" }, "brightness takes a whole number from 0 to 100."],
  [{ brightness: null }, "brightness takes a whole number from 0 to 100."],
  [{ colorTemperature: 9_000 }, "colorTemperature takes a whole number from 2200 to 6500."],
  [{ color: "red" }, "color takes a colour, as in #ff8800."],
  [{ color: "#000000" }, "color cannot take that. For no light, set power to off."],
  [{ power: "maybe" }, "power takes on or off."],
])("%j keeps the good values from being sent too", async (bad, message) => {
  const { set, transitions } = await open();
  await expect(set({ power: false, ...bad })).rejects.toMatchObject({ code: "invalid-value", message });
  expect(transitions).not.toHaveBeenCalled();
});

test("the lamp's own screen and its entities show each other's changes", async () => {
  const { set, watch, world, controller, id } = await open();
  const screen = await world.run(watchClient(controller, "lamp", id));
  const entities = await watch();
  await set({ brightness: 10 });
  expect(screen.view.light.brightness).toBe(10);
  await world.run(controller.clients.run("lamp", id, { kind: "change", to: { on: false } }));
  await world.clock.advance(20);
  expect(valuesOf(entities.state).power).toBe(false);
});

test("any colour at full strength comes back as nearly the same", () => {
  const channels = fc.tuple(fc.nat(255), fc.nat(255), fc.nat(2)).map(([a, b, full]) => {
    const rgb = [a, b];
    rgb.splice(full, 0, 255);
    return Buffer.from(rgb);
  });
  const comesBack = (rgb) => {
    const back = Buffer.from(hexOfHue(hueOfHex(`#${rgb.toString("hex")}`)).slice(1), "hex");
    return back.every((channel, index) => Math.abs(channel - rgb[index]) <= 3);
  };
  fc.assert(fc.property(channels, comesBack), { seed: 1, numRuns: 2_000 });
});
