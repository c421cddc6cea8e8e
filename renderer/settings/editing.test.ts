import { expect, test } from "vitest";
import { fieldLabel } from "../ui/words.ts";
import { editorKind, fromDraft, toDraft } from "./editing.ts";

test.for([
  ["b", true, "switch"],
  ["s", " spaced ", "text"],
  ["n", -32768, "integer"],
  ["t", "18446744073709551615", "integer"],
  ["d", -1.5, "decimal"],
  ["ay", "00ff", "hex"],
  ["as", ["a b", "c"], "lines"],
  ["as", [], "lines"],
  ["as", ["", "two\nlines"], "json"],
  ["a{sv}", { a: [1] }, "json"],
])("%s %j is edited as %s, and comes back unchanged", ([signature, value, kind]) => {
  const field = { key: "Field", signature, value };
  expect([editorKind(field), fromDraft(field, toDraft(field))]).toEqual([kind, { value }]);
});

test.for([
  ["y", "256", "from 0 to 255"],
  ["i", "1.5", "whole number"],
  ["d", "", "a number"],
  ["d", "1,500", "1500 or 1.5"],
  ["d", "0x10", "a number"],
  ["ay", "abc", "pairs"],
  ["(ii)", "[1,", "JSON"],
])("%s refuses %j", ([signature, draft, problem]) => {
  expect(fromDraft({ key: "Field", signature, value: 0 }, draft).problem).toContain(problem);
});

test("a name is measured in bytes against the device's limit", () => {
  const problemOf = (name) => fromDraft({ key: "DeviceName", signature: "s", value: "" }, name, 5).problem;
  expect(["Stove", "Küche", " "].map(problemOf)).toEqual([
    undefined,
    expect.stringContaining("too long by 1"),
    "Enter a name.",
  ]);
});

test("keys read as labels", () => {
  const keys = ["DateOfManufacture", "LEDColour", "HomeSSID", "constructor"];
  expect(keys.map(fieldLabel)).toEqual(["Date of manufacture", "LED colour", "Home SSID", "constructor"]);
});
