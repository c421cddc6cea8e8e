import { expect, test } from "vitest";
import { lamp } from "../../simulator/lamp.ts";
import { World } from "../../testing/world.ts";

test("a client hears only of the subscriptions that it has open, and why one failed", async () => {
  const world = new World();
  const spec = lamp(world.clock);
  const device = await world.device(spec);
  const api = world.client(await world.appHost());
  const { id } = await world.run(api.devices.find({ query: device.bus.uniqueName }));
  const events = [];
  const watch = (name, id, signal) =>
    api.lamp
      .watch({ id }, (view) => events.push({ name, view }), { signal })
      .catch((error) => events.push({ name, error }));

  const stop = new AbortController();
  watch("ended", id, stop.signal);
  stop.abort();
  watch("failing", "nobody");
  watch("open", id);
  await world.clock.advance(1_000);
  expect(events.splice(0)).toMatchObject([
    { name: "failing", error: { code: "unknown-device" } },
    { name: "open", view: { light: { on: true } } },
  ]);

  await api.close();
  spec.bulb.transition({ OnOff: false }, 0);
  await world.clock.advance(1_000);
  expect(events).toEqual([]);
});
