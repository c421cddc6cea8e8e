import fc from "fast-check";
import { expect, test } from "vitest";
import { choice, number } from "../../drivers/controls.ts";
import { checkedValue } from "../../drivers/values.ts";
import { refine } from "./refine.ts";

/** `send` gives what the device would get. */
function refined(value, range, refinement, build = number) {
  const control = refine(
    build("n", { label: "N", value: { value, write: (raw) => raw }, ...range }),
    refinement,
  );
  return { entity: control.entity, send: (shown) => control.write(checkedValue(control, shown)) };
}

test("a scale and an offset go both ways, without dust", () => {
  const kelvin = refined(2732, { min: 2700, max: 3700, step: 1 }, { scale: 0.1, offset: -273.15 });
  expect(kelvin.entity).toMatchObject({ value: 0.05, min: -3.15, max: 96.85, step: 0.1 });
  expect(kelvin.send("19.95")).toBe(2931);
  const reversed = refined(3, { min: 0, max: 10, step: 1 }, { scale: -10, offset: 100 });
  expect(reversed.entity).toMatchObject({ value: 70, min: 0, max: 100, step: 10 });
  expect(reversed.send(100)).toBe(0);
  expect(refined(1, {}, { scale: 0.1 }).send(0.3)).toBe(3);

  const scales = fc.constantFrom(0.1, 0.01, 0.001, 0.25, 1.8, -0.1, 60);
  const roundTrip = (raw, scale, offset) => {
    const { entity, send } = refined(raw, { min: -32_768, max: 65_535, step: 1 }, { scale, offset });
    expect(String(entity.value)).toMatch(/^-?\d+(\.\d{1,3})?$/);
    expect(send(entity.value)).toBe(raw);
  };
  const raws = fc.integer({ min: -32_768, max: 65_535 });
  fc.assert(fc.property(raws, scales, fc.constantFrom(0, 32, -273.15), roundTrip), { seed: 19 });
});

test("a profile narrows what the device takes, and never widens it", () => {
  const range = { min: 10, max: 90, step: 5 };
  const { entity, send } = refined(20, range, { min: 12, max: 500 });
  expect(entity).toMatchObject({ min: 15, max: 90 });
  expect(() => send(95)).toThrow("from 15 to 90");
  expect(() => refined(20, range, { step: 1 }).send(11)).toThrow(
    "the device takes a number from 10 to 90, in steps of 5",
  );
  expect(() => refined(20, range, { labels: { 200: "Boil" } }).send("Boil")).toThrow("from 10 to 90");
  expect(refined(20, range, { min: 100 }).entity.writable).toBe(false);

  const options = [{ value: 1, label: "One" }];
  const modes = refined(1, { options }, { labels: { 1: "Eco", 9: "Service" } }, choice);
  expect(modes.entity.options).toEqual([{ value: 1, label: "Eco" }]);
  expect(refine(number("n", { label: "N", value: { value: 1 } }), { readOnly: false }).entity.writable).toBe(
    false,
  );
});
