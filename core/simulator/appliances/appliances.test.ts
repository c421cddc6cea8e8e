import { expect, test } from "vitest";
import { openPanel } from "../../testing/panels.ts";
import { World } from "../../testing/world.ts";
import { airConditioner, oven, washer } from "../devices.ts";

async function use(spec, path) {
  const world = new World();
  const { controller, id } = await world.pair(spec);
  await world.run(controller.notifications.start());
  const open = (each) => world.run(openPanel(controller, id, { path: each }));
  const opened = await open(path);
  const texts = () => controller.notifications.all.map((each) => each.texts.en);
  const set = (name, value) => world.run(opened.panel.set(opened.path(name), value));
  const run = (name) => world.run(opened.panel.run(opened.path(name)));
  return { world, open, texts, set, run, widget: opened.widget };
}

test("the oven preheats, cooks, asks, and cools down", async () => {
  const { world, open, texts, set, run, widget } = await use(oven(), "/ControlPanel/Oven/cooking");
  await set("programme", "pizza");
  await run("start");
  await world.clock.waitFor(() => texts()[0] === "Preheated to 230 °C.");
  expect(widget("programme").writable).toBe(false);
  await world.clock.advance(21_000);
  expect(texts()).toEqual(["The cooking time is up."]);
  const { panel } = await open("/ControlPanel/Oven/timeUp");
  await world.run(panel.press(panel.root, 0));
  await world.clock.advance(60_000);
  expect([texts(), widget("status").label, widget("inside").value]).toEqual([[], "Off", 21]);
});

test("the oven's clock runs on from what it is set to", async () => {
  const { world, set, widget } = await use(oven(), "/ControlPanel/Oven/clock");
  await set("date", "1999-12-31");
  await set("time", "23:59");
  await world.clock.advance(62_000);
  expect([widget("date").value, widget("time").value]).toEqual(["2000-01-01", "00:00:00"]);
});

test("the air conditioner holds the room at its setpoint", async () => {
  const { world, set, widget } = await use(airConditioner(), "/ControlPanel/Indoor/climate");
  await set("power", true);
  await set("temperature", 24.5);
  await world.clock.advance(20_000);
  expect([widget("activity").value, widget("room").value]).toEqual(["cool", 24.5]);
});

test("the washer waits, goes through its phases, and tells when it is done", async () => {
  const { world, texts, set, run, widget } = await use(washer(), "/ControlPanel/Washer/wash");
  await set("programme", "quick");
  await set("delay", 3);
  await run("start");
  const phases = new Set();
  await world.clock.waitFor(() => phases.add(widget("phase").value) && texts().length > 0);
  expect([...phases].filter((phase) => phase !== "ready")).toEqual([
    "waiting",
    "washing",
    "rinsing",
    "spinning",
  ]);
  expect(texts()).toEqual(["The laundry is done."]);
});
