import { expect, test } from "vitest";
import { concernOf } from "./concerns.ts";

const ONLINE = { kind: "announced", online: true };
const GONE = { kind: "announced", online: false };
const REMEMBERED = { kind: "remembered", online: false };
const FACTORY = { ...ONLINE, passcode: { isFactory: true } };

test.each([
  ["one that works", ONLINE, {}, undefined],
  ["one that has gone", GONE, { hasSearched: false }, "offline"],
  ["one in no room that has gone", GONE, { isPlaced: false }, undefined],
  ["one that was told to restart", { ...GONE, undergoing: "restart" }, {}, undefined],
  ["one of an earlier run that may yet answer", REMEMBERED, { hasSearched: false }, undefined],
  ["one of an earlier run that has not", REMEMBERED, {}, "offline"],
  ["a locked one", ONLINE, { status: "locked" }, "locked"],
  ["a locked one in no room", ONLINE, { status: "locked", isPlaced: false }, undefined],
  ["a failing one with the factory passcode", FACTORY, { status: "failing" }, "failing"],
  ["one in no room with the factory passcode", FACTORY, { isPlaced: false }, "factory-passcode"],
])("the concern about %s", (_, device, circumstances, concern) => {
  const usual = { status: "ready", isPlaced: true, hasSearched: true };
  expect(concernOf(device, { ...usual, ...circumstances })).toBe(concern);
});
