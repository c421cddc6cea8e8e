import fc from "fast-check";
import { expect, test } from "vitest";
import { parseTypedNumber } from "./typed-number.ts";

test.for([
  ["1,5", 1.5],
  ["1.5", 1.5],
  [" +12,25 ", 12.25],
  ["−3,5", -3.5],
  [",5", 0.5],
  ["5.", 5],
  ["007", 7],
  ["-0,0", 0],
  ["0,125", 0.125],
  ["1.125", 1.125],
  ["1234,567", 1234.567],
  ["1,5e3", 1500],
])("%j is %d", ([typed, value]) => {
  expect(parseTypedNumber(typed)).toMatchObject({ value });
});

test.for([
  ["1,500", "1,500 can be read in two ways. Enter 1500 or 1.5."],
  ["-2.000", "-2.000 can be read in two ways. Enter -2000 or -2."],
  ["1,125", "1,125 can be read in two ways. Enter 1125 or 1.125."],
  ...["1,000,000", "1.234,5", "1 000", "1'000"].map((typed) => [
    typed,
    "Enter a number, with nothing between the thousands.",
  ]),
  ...["", "-", ",", "0x10", "12 W", "1,2,3", "2²", "Infinity", "e5"].map((typed) => [
    typed,
    "Enter a number.",
  ]),
  ["1e999", "That number is too large."],
  ["1e-999", "That number is too close to zero."],
])("%j is refused", ([typed, problem]) => {
  expect(parseTypedNumber(typed)).toEqual({ problem });
});

test("a whole number has no fraction, and keeps all its digits", () => {
  const rules = { isWhole: true, min: 0n, max: 2n ** 64n - 1n };
  const read = (typed) => parseTypedNumber(typed, rules).text;
  const taken = ["2,0", "18446744073709551615"];
  const refused = ["1,5", "1.5", "1,000", "1.000", "1e3", "-1", "18446744073709551616"];
  expect(taken.map(read)).toEqual(["2", "18446744073709551615"]);
  expect(refused.filter(read)).toEqual([]);
});

test.for([
  [{ isWhole: true, min: 1, max: 5 }, "Enter a whole number from 1 to 5."],
  [{ min: 7.5 }, "Enter a number of at least 7.5."],
  [{ max: 6.5 }, "Enter a number of at most 6.5."],
])("a refusal gives the range %j", ([rules, problem]) => {
  expect(parseTypedNumber("7", rules)).toEqual({ problem });
});

test("every number that the app can show is read back as it was", () => {
  const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
  const thousandths = fc.integer({ min: -999_999, max: 999_999 }).map((count) => count / 1000);
  const readsBack = (number) => parseTypedNumber(String(number)).value === number;
  fc.assert(fc.property(fc.oneof(finite, thousandths), readsBack), { seed: 1, numRuns: 2000 });
});

test("whatever is taken means what it means with a point for the comma", () => {
  const typed = fc.string({ unit: fc.constantFrom(..."0015,.-+e "), maxLength: 7 });
  const isFaithful = (text) => {
    const { problem, value } = parseTypedNumber(text);
    return problem !== undefined || value === Number(text.replace(",", "."));
  };
  fc.assert(fc.property(typed, isFaithful), { seed: 1, numRuns: 5000 });
});
