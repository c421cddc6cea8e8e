import { expect, test } from "vitest";
import { lamp } from "../simulator/lamp.ts";
import { World } from "../testing/world.ts";
import { RemoteViews } from "./remote-views.ts";

test("a page hears only of the watches that it has open, and why one failed", async () => {
  const world = new World();
  const spec = lamp(world.clock);
  const { controller, id } = await world.pair(spec);
  const events = [];
  const views = new RemoteViews(controller.clients, (event) => events.push(event));
  const { watchRemote, unwatchRemote } = views.operations();

  watchRemote.run({ watch: 1, type: "lamp", id });
  unwatchRemote.run({ watch: 1 });
  watchRemote.run({ watch: 2, type: "lamp", id: "nobody" });
  watchRemote.run({ watch: 3, type: "lamp", id });
  await world.clock.advance(1_000);
  expect(events.splice(0)).toMatchObject([
    { watch: 2, error: { code: "unknown-device" } },
    { watch: 3, view: { light: { on: true } } },
  ]);

  views.closeAll();
  spec.bulb.transition({ OnOff: false }, 0);
  await world.clock.advance(1_000);
  expect(events).toEqual([]);
});
