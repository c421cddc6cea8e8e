import { expect, test } from "vitest";
import { readingInWords } from "./readings.ts";

test("a choice is given by its label alone, and by its value and unit if it has none", () => {
  const options = [
    { value: 225, label: "Very Hot" },
    { value: 200, label: "" },
  ];
  const inWords = (value) => readingInWords({ type: "choice", unit: "Degrees", options, value });
  expect([225, 200, 0].map(inWords)).toEqual(["Very Hot", "200 Degrees", "0 Degrees"]);
});
