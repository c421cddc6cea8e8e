// Processes on one data folder are one peer to a device, which keeps only the key of their last handshake.
import { expect } from "vitest";
import { speaker } from "../../core/simulator/devices.ts";
import { test, UNLOCKED } from "../support/cli.ts";
import { startersOn } from "../support/fixtures.ts";

test("ten commands at once take turns at the handshake, and leave a key that works", async ({
  sandbox,
  json,
}) => {
  const { bus } = await startersOn("lo", sandbox).device(speaker("Den"));
  const underWay = new Set();
  let most = 0;
  const answer = bus.security.answer.bind(bus.security);
  bus.security.answer = async (call) => {
    underWay.add(call.sender);
    most = Math.max(most, underWay.size);
    if (call.member === "ExchangeGroupKeys") underWay.delete(call.sender);
    await answer(call);
  };
  await Promise.all(
    Array.from({ length: 10 }, () => json(["config", "get", "Den", "--timeout", "60"], UNLOCKED)),
  );
  expect(most).toBe(1);
  expect(await json(["config", "get", "Den"])).toMatchObject({ StatusLight: true });
});
