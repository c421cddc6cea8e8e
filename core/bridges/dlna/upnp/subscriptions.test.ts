import { expect, test } from "vitest";
import { FakeClock } from "../../../testing/fake-clock.ts";
import { createMixer } from "../../../testing/upnp.ts";
import { Subscriptions } from "./subscriptions.ts";

test("a host has a limit, and in a full table the busiest one gives way", () => {
  const clock = new FakeClock();
  const { service } = createMixer();
  const paths = Array.from({ length: 800 }, (_, index) => `/${index}`);
  const subscriptions = new Subscriptions(clock, expect.fail);
  subscriptions.offer(new Map(paths.map((path) => [path, service])));
  const subscribeToAll = (address: string) => {
    const peer = { address, adapter: undefined };
    const sids = paths.map((path) => subscriptions.add(path, peer, [], 60));
    return () => paths.filter((path, index) => subscriptions.isHeldBy(sids[index], path, peer)).length;
  };
  const countOfFirst = subscribeToAll("10.0.0.2");
  expect(countOfFirst()).toBe(768);
  const countOfSecond = subscribeToAll("10.0.0.3");
  expect([countOfFirst(), countOfSecond()]).toEqual([512, 512]);
  subscriptions.keepPeers(({ address }) => address === "10.0.0.3");
  expect([countOfFirst(), countOfSecond(), clock.pendingTimers]).toEqual([0, 512, 512]);
});
