import { expect, test } from "vitest";
import { Emitter } from "../../base/emitter.ts";
import { FakeClock } from "../../testing/fake-clock.ts";
import { variant } from "../../wire/values.ts";
import { DeviceList } from "./device-list.ts";
import { Presence } from "./presence.ts";

test("a long list is pinged in parts, each device once a round, and no more after closing", async () => {
  const clock = new FakeClock();
  const devices = new DeviceList(clock);
  for (let n = 0; n < 200; n++) {
    const fields = new Map([["DeviceId", variant("s", String(n))]]);
    const announcement = { busName: `:device.${n}`, port: 900, objects: new Map(), fields };
    devices.add({ kind: "announced", announcement, addresses: [], host: String(n) });
  }
  const pinged = [];
  const ping = async (name) => (pinged.push(name), "alive");
  const presence = new Presence({ clock, ping }, devices, { unanswered: new Emitter() });

  await clock.advance(8_000);
  expect(pinged).toHaveLength(25);
  await clock.advance(999);
  expect(pinged).toEqual(devices.all.map(({ announcement }) => announcement.busName));
  await clock.advance(7_001);
  presence.close();
  await clock.advance(20_000);
  expect(pinged).toHaveLength(225);
});
