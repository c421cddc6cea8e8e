import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Bus } from "../../bus/bus.ts";
import { withinTime } from "../../net/clock.ts";
import { lamp } from "../../simulator/lamp.ts";
import { speaker } from "../../simulator/devices.ts";
import { kettle } from "../../testing/kettle.ts";
import { watchClient } from "../../testing/device-clients.ts";
import { World } from "../../testing/world.ts";
import { variant } from "../../wire/values.ts";
import { factsOf, featuresOf } from "./details.ts";
import { LAMP_PATH, LampState, Response } from "./interfaces.ts";
import { encodeLight, lightOf, SCALES, toRaw } from "./light.ts";

async function setUp(details = {}) {
  const world = new World();
  const spec = lamp(world.clock, "Desk", details);
  const pair = await world.pair(spec);
  const { controller, id } = pair;
  const watch = await world.run(watchClient(controller, "lamp", id));
  const send = (command) => controller.clients.run("lamp", id, command);
  const run = (command) => world.run(send(command));
  const change = (to) => run({ kind: "change", to });
  return { ...pair, world, clock: world.clock, bulb: spec.bulb, watch, send, run, change };
}

describe("units", () => {
  test("the ends of each scale are the lamp's, and an app's higher end reads the same", () => {
    const fields = encodeLight({ on: false, brightness: 100, hue: 180, kelvin: 1_000 });
    expect(Object.fromEntries(fields)).toEqual({
      OnOff: variant("b", false),
      Brightness: variant("u", 0xfffffffe),
      Hue: variant("u", 0x7fffffff),
      ColorTemp: variant("u", 0),
    });
    expect(lightOf({ Brightness: 0xffffffff, ColorTemp: 0xffffffff })).toMatchObject({
      brightness: 100,
      kelvin: 20_000,
    });
  });

  test.each(Object.entries(SCALES))(
    "every whole %s comes back as it went",
    (quantity, { field, min, max }) => {
      const values = Array.from({ length: max - min + 1 }, (_, step) => min + step);
      expect(values.map((value) => lightOf({ [field]: toRaw(quantity, value) })[quantity])).toEqual(values);
    },
  );

  test("details leave out what the lamp does not know", () => {
    const details = { Type: 0, LampType: 71, LampBaseType: 99, MinVoltage: 120, MaxVoltage: 120, Wattage: 0 };
    expect(factsOf(details).map(({ value }) => value)).toEqual(["PAR30", "Code 99", "120 V"]);
    expect(featuresOf({ VariableColorTemp: true }).whites).toEqual({ min: 2_700, max: 6_500 });
  });
});

test("a lamp is recognised, read and changed, and never seems to jump back", async () => {
  const { controller, found, watch, change, clock, bulb } = await setUp();
  expect(controller.describe(found).capabilities).toContain("lamp");
  expect(watch.view).toMatchObject({ light: { on: true, brightness: 80, kelvin: 2_700 }, lumens: 640 });

  const to = { brightness: 25, hue: 200, saturation: 60, kelvin: 5_000 };
  watch.views.length = 0;
  await change(to);
  await clock.advance(1_000);
  expect(lightOf(bulb.state)).toEqual({ on: true, ...to });
  for (const { light } of watch.views) expect(light).toEqual({ on: true, ...to });
  expect(watch.view).toMatchObject({ lumens: 200, watts: 2.25 });
});

test("the session is asked for as multipoint, or the sample lamp would send no signals", async () => {
  const join = vi.spyOn(Bus.prototype, "joinSession");
  onTestFinished(() => join.mockRestore());
  await setUp();
  expect(join).toHaveBeenCalledWith(expect.any(String), 42, expect.objectContaining({ multipoint: true }));
});

test("a lamp is joined on the port that it announces, as behind a bridge", async () => {
  const world = new World();
  const { spec } = kettle("Hue");
  const state = { Version: 1, OnOff: true, Hue: 0, Saturation: 0, ColorTemp: 0, Brightness: 0x8000_0000 };
  const properties = Object.fromEntries(
    Object.entries(state).map(([name, value]) => [name, { get: () => value }]),
  );
  const extend = (bus) => bus.export(LAMP_PATH, LampState, { properties }, { announced: true });
  const { controller, id } = await world.pair({ ...spec, extend, port: 1_000, multipoint: true });
  const watch = await world.run(watchClient(controller, "lamp", id));
  expect(watch.view.light).toMatchObject({ on: true, brightness: 50 });
});

test("a drag is paced, and the last value of each slider arrives", async () => {
  const { send, world, clock, bulb } = await setUp();
  const transition = vi.spyOn(bulb, "transition");
  const sent = [];
  for (let step = 1; step <= 100; step++) {
    if (step === 55) sent.push(send({ kind: "change", to: { hue: 77 } }));
    sent.push(send({ kind: "change", to: { brightness: step } }));
    await clock.advance(10);
  }
  await world.run(Promise.all(sent));
  await clock.advance(1_000);
  expect(transition.mock.calls.length).toBeLessThanOrEqual(12);
  expect(transition.mock.calls.length).toBeGreaterThan(5);
  expect(lightOf(bulb.state)).toMatchObject({ brightness: 100, hue: 77 });
});

test("another controller's change is seen at once, even one just after our own", async () => {
  const { world, clock, watch, change, bulb } = await setUp();
  const other = await world.controller();
  const { id } = await world.run(other.find("Desk", 5_000));
  await world.run(other.clients.run("lamp", id, { kind: "change", to: { on: false } }));
  await clock.advance(300);
  expect(watch.view.light.on).toBe(false);

  await change({ brightness: 10 });
  bulb.transition({ Brightness: toRaw("brightness", 90) }, 0);
  await clock.advance(1_000);
  expect(watch.view.light.brightness).toBe(90);
});

test("a fade shows until it is over, and a change ends it", async () => {
  const { run, change, clock, watch } = await setUp();
  await run({ kind: "fade", to: { on: false }, ms: 30_000 });
  await clock.advance(29_000);
  expect(watch.view).toMatchObject({ fade: { to: { on: false } }, light: { on: true } });
  await clock.advance(2_000);
  expect(watch.view).toMatchObject({ fade: undefined, light: { on: false }, lumens: 0 });

  await run({ kind: "fade", to: { on: true }, ms: 30_000 });
  await change({ on: false });
  expect(watch.view.fade).toBeUndefined();
  await clock.advance(31_000);
  expect(watch.view.light.on).toBe(false);
});

test("a pulse blinks as often as asked, and leaves the lamp as it was", async () => {
  const { run, clock, bulb } = await setUp();
  await run({ kind: "pulse", to: { on: false }, periodMs: 1_000, count: 2 });
  const seen = [];
  for (let half = 0; half < 6; half++) {
    seen.push(bulb.lumens);
    await clock.advance(500);
  }
  expect(seen).toEqual([0, 640, 0, 640, 640, 640]);
});

test("faults appear without a signal, and are cleared", async () => {
  const { run, clock, bulb, watch } = await setUp();
  bulb.faults.add(4).add(7);
  await clock.advance(10_500);
  expect(watch.view.faults).toEqual([4, 7]);
  await run({ kind: "clear-fault", fault: 4 });
  expect(watch.view.faults).toEqual([7]);
  vi.spyOn(bulb.faults, "delete").mockReturnValue(true);
  await expect(run({ kind: "clear-fault", fault: 7 })).rejects.toThrow("Desk still reports fault 7.");
});

describe("refusals", () => {
  const PLAIN = { Dimmable: false, Color: false, VariableColorTemp: false, HasEffects: false };

  test.each([
    [PLAIN, { kind: "change", to: { brightness: 5 } }, "Desk cannot be dimmed."],
    [PLAIN, { kind: "change", to: { hue: 0 } }, "Desk has no colours."],
    [PLAIN, { kind: "change", to: { kelvin: 3_000 } }, "Desk has only one white."],
    [PLAIN, { kind: "fade", to: { on: false }, ms: 5 }, "Desk cannot fade."],
    [{}, { kind: "change", to: { kelvin: 9_000 } }, "Desk has whites only from 2200 to 6500 K."],
    [{}, { kind: "change", to: { brightness: 101 } }, "That is not a valid lamp command."],
    [{}, { kind: "change", to: {} }, "Desk did not understand the request."],
  ])("%#: are put in words", async (details, command, message) => {
    const { run } = await setUp(details);
    await expect(run(command)).rejects.toThrow(message);
  });

  test("a busy lamp is asked again, but not for ever", async () => {
    const { change, bulb, watch } = await setUp();
    const transition = vi.spyOn(bulb, "transition").mockReturnValueOnce(Response.busy);
    await change({ brightness: 5 });
    transition.mockReturnValue(Response.busy);
    await expect(change({ brightness: 6 })).rejects.toThrow("Desk is busy.");
    expect(transition).toHaveBeenCalledTimes(6);
    expect(watch.view.light.brightness).toBe(5);
  });

  test("a speaker is no lamp", async () => {
    const { controller, id } = await new World().pair(speaker("Radio"));
    await expect(watchClient(controller, "lamp", id)).rejects.toThrow("Radio is no lamp.");
  });
});

test("the watch ends when the lamp leaves, though another member keeps the session alive", async () => {
  const { world, controller, device, watch } = await setUp();
  await world.run(new Bus(controller.router).joinSession(device.bus.uniqueName, 42, { multipoint: true }));
  device.bus.close();
  const error = await world.run(withinTime(world.clock, 500, watch.ended));
  expect(error).toMatchObject({ message: expect.stringContaining("Desk was lost") });
});

test("a lamp that nobody watches is left alone", async () => {
  const { clock, bulb, watch } = await setUp();
  watch.stop();
  await clock.advance(21_000);
  const reads = vi.spyOn(bulb, "lumens", "get");
  await clock.advance(60_000);
  expect(reads).not.toHaveBeenCalled();
});

test("the simulated lamp takes properties, and refuses fields that it does not have", async () => {
  const world = new World();
  const spec = lamp(world.clock);
  const { bus, router } = await world.device(spec);
  const session = await world.run(new Bus(router).joinSession(bus.uniqueName, 42, { multipoint: true }));
  const state = session.proxy(LAMP_PATH, LampState);
  await world.run(state.set("Hue", 5));
  expect(spec.bulb.state.Hue).toBe(5);
  await expect(world.run(state.set("ColorTemp", 0))).rejects.toMatchObject({ code: "remote-error" });
  const args = { startAt: 0n, fadeMs: 0, state: new Map([["Hue", variant("s", "red")]]) };
  expect(await world.run(state.methods.TransitionLampState(args))).toEqual({ code: Response.invalidField });
});
