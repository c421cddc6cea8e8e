import { describe, expect, test, vi } from "vitest";
import { panelDevice } from "../device/specs.ts";
import { serviceError } from "../services/common.ts";
import { widgetInterface } from "../services/control-panel/interfaces.ts";
import { List } from "../services/control-panel/list.ts";
import { Panel } from "../services/control-panel/panel.ts";
import { Action, Container, Label, Property } from "../services/control-panel/widgets.ts";
import { airConditioner, oven } from "../simulator/devices.ts";
import { entityOf, pairForEntities, valuesOf } from "../testing/entities.ts";
import { deviceWith, openPanel, TEST_PANEL } from "../testing/panels.ts";
import { variant } from "../wire/values.ts";

const keysOf = (state) => state.entities.map(({ key }) => key);

describe("the oven", () => {
  test("has an entity for each widget of both its panels", async () => {
    const state = await (await pairForEntities(oven())).read();
    expect(state.entities.map(({ key, type }) => `${key} ${type}`)).toEqual([
      ...["status text", "inside number", "timeLeft number", "temperature number", "programme choice"],
      ...["timer number", "light switch", "start button", "stop button", "clean button"],
      ...["time time", "date date", "keyTones switch"],
    ]);
    expect(entityOf(state, "temperature")).toStrictEqual({
      ...{
        key: "temperature",
        label: "Temperature",
        type: "number",
        value: 180,
        writable: true,
        available: true,
      },
      ...{ unit: "°C", min: 50, max: 250, step: 5, group: "Cooking" },
    });
    expect(entityOf(state, "status")).toMatchObject({ label: "Status", value: "Off", writable: false });
    expect(entityOf(state, "stop").available).toBe(false);
  });

  test("shows afterwards all that a change has brought about", async () => {
    const { set } = await pairForEntities(oven());
    const after = await set({ start: null, programme: "PIZZA", timer: "30" });
    expect(valuesOf(after)).toMatchObject({ status: "Preheating…", temperature: 230, timeLeft: 30 });
    expect(entityOf(after, "stop").available).toBe(true);
    await expect(set({ start: null })).rejects.toThrow("start is not available at the moment.");
    await expect(set({ timer: 5 })).rejects.toThrow("timer is read-only.");
  });

  test("is cleaned only by an answer to its question", async () => {
    const { set, read } = await pairForEntities(oven());
    for (const press of [null, true, "yes"]) {
      await expect(set({ clean: press })).rejects.toThrow(
        /^clean asks: "It heats.* 1 \(Clean\), 2 \(Cancel\)\.$/,
      );
    }
    expect(valuesOf(await set({ clean: "cancel" })).status).toBe("Off");
    await set({ clean: 1 });
    expect(valuesOf(await read()).status).toMatch(/^Cleaning/);
  });

  test.each([
    [{ temperature: 203 }, "temperature takes a number from 50 to 250, in steps of 5."],
    [{ programme: "roast" }, "programme takes one of fan (Fan), conventional (Top and bottom heat), grill"],
    [{ date: "2016-02-30" }, "date takes a real date"],
    [{ time: "25:00" }, "time takes a time of day"],
    [{ inside: 5 }, "inside is read-only."],
    [{ start: false }, "start is a button, and takes no value."],
    [{ constructor: 1 }, 'has no entity "constructor". These can be set: temperature, programme'],
  ])("refuses %j, and the light with it", async (bad, message) => {
    const { set, read } = await pairForEntities(oven());
    await expect(set({ light: "on", ...bad })).rejects.toThrow(message);
    expect(valuesOf(await read()).light).toBe(false);
  });
});

test("a name that is used twice takes as much of its path as it needs, whatever the order", async () => {
  const level = () => new Property("level", { type: "uint8" });
  const zones = ["left", "right"].map((name) => new Container(name, { label: name }, [level()]));
  const panels = [
    new Container("hob", {}, zones),
    new Container("fan", {}, [level(), new Action("fan", {})]),
  ];
  const units = [{ name: "Unit", panels: panels.map((root) => new Panel(root)) }];
  const { read, set } = await pairForEntities(panelDevice("Hob", units));
  expect(keysOf(await read())).toEqual(["left.level", "right.level", "fan.level", "fan"]);
  expect(valuesOf(await set({ "right.level": 3 }))).toMatchObject({ "left.level": 0, "right.level": 3 });
  await expect(set({ "left.level": 1, "fan.level": 256 })).rejects.toThrow(
    "fan.level cannot take that. Give a number from 0 to 255.",
  );
  expect(valuesOf(await read())["left.level"]).toBe(0);
});

test("a disabled container makes all in it unavailable, and a 64-bit number keeps its digits", async () => {
  const box = new Container("box", { enabled: false }, [new Property("count", { type: "uint64" })]);
  const { set, watch, world } = await pairForEntities(deviceWith(box));
  const watched = await watch();
  expect(entityOf(watched.state, "count")).toMatchObject({ type: "text", available: false });
  box.update({ enabled: true });
  await world.clock.waitFor(() => entityOf(watched.state, "count").available);
  expect(valuesOf(await set({ count: "18446744073709551615" }))).toEqual({ count: "18446744073709551615" });
});

test("a refusal stops what follows, and says what was sent", async () => {
  const onRun = vi.fn();
  const onSet = () => Promise.reject(serviceError("InvalidState"));
  const { set } = await pairForEntities(
    deviceWith(
      new Property("a", { type: "uint8" }),
      new Property("b", { type: "uint8", onSet }),
      new Action("go", { onRun }),
    ),
  );
  await expect(set({ go: null, a: 1, b: 2 })).rejects.toThrow(
    /cannot do that now.* Before that, these were sent: a\./,
  );
  expect(onRun).not.toHaveBeenCalled();
});

test("a list shows its records, and never the form that a window has open", async () => {
  const { read, world, controller, id } = await pairForEntities(airConditioner());
  const before = await read();
  const path = "/ControlPanel/Indoor/climate";
  const window = await world.run(openPanel(controller, id, { path }));
  await world.run(window.panel.openForm(window.path("schedule"), "add"));
  await world.run(window.panel.set(window.path("title"), "Lunch"));
  expect(keysOf(await read())).not.toContain("title");
  expect(entityOf(await read(), "schedule")).toEqual(entityOf(before, "schedule"));
  await world.run(window.panel.closeForm(window.path("schedule"), "confirm"));
  await world.clock.advance(200);
  expect(entityOf(await read(), "schedule")).toMatchObject({
    value: expect.stringContaining("Lunch"),
    writable: false,
  });
});

describe("a device that signals nothing", () => {
  function silent() {
    const held = { value: variant("q", 1), reads: 0 };
    const constant = (answer) => ({ get: () => answer });
    const Value = { get: () => (held.reads++, held.value), set: (next) => void (held.value = next) };
    const properties = { Version: constant(1), States: constant(3), OptParams: constant(new Map()), Value };
    const root = new Container("main", {}, [new Label("title", { label: "Title" })]);
    const units = [{ name: "Unit", panels: [new Panel(root, { languages: ["en", "de"] })] }];
    const extend = (bus) => {
      for (const language of ["en", "de"]) {
        bus.export(`${TEST_PANEL}/${language}/level`, widgetInterface("property", false), { properties });
      }
    };
    return { held, spec: { ...panelDevice("Gadget", units), extend } };
  }

  test("is the same in its entities and in a window of another language", async () => {
    const { set, watch, world, controller, id } = await pairForEntities(silent().spec);
    const watched = await watch();
    const window = await world.run(openPanel(controller, id, { path: TEST_PANEL, language: "de" }));
    await set({ level: 2 });
    expect(window.widget("level").value).toBe(2);
    await world.run(window.panel.set(window.path("level"), 3));
    await world.clock.advance(20);
    expect(valuesOf(watched.state).level).toBe(3);
  });

  test("is read again for someone who asks, once its state is ten seconds old", async () => {
    const { spec, held } = silent();
    const { read, world } = await pairForEntities(spec);
    await read();
    held.value = variant("q", 7);
    await world.clock.advance(9_000);
    expect([valuesOf(await read()).level, held.reads]).toEqual([1, 1]);
    await world.clock.advance(1_000);
    expect(valuesOf(await read()).level).toBe(7);
  });
});

describe("secured widgets", () => {
  const spec = () =>
    deviceWith(
      new Property("open", { type: "boolean" }),
      new Container("service", { secured: true }, [
        new Property("code", { type: "uint16", secured: true, value: 7 }),
        new Action("wipe", { secured: true }),
      ]),
      new List("users", { secured: true, recordLabel: () => "" }, [new Property("name", { type: "string" })]),
    );

  test("keep their keys while locked, and open and close with the passcode", async () => {
    const { set, watch, world, controller, id } = await pairForEntities({ ...spec(), passcode: "1234" });
    const watched = await watch();
    const problem = { code: "passcode-required" };
    expect(keysOf(watched.state)).toEqual(["open", "code", "wipe", "users"]);
    expect(watched.state.problem).toMatchObject(problem);
    expect(entityOf(watched.state, "wipe")).toMatchObject({ type: "button", available: false, problem });
    expect(valuesOf(await set({ open: true }))).toMatchObject({ open: true, code: null });
    await expect(set({ code: 1 })).rejects.toMatchObject(problem);

    await world.run(controller.authentication.unlock(id, "1234"));
    await world.clock.waitFor(() => valuesOf(watched.state).code === 7);
    expect(watched.state.problem).toBeUndefined();
    expect(keysOf(watched.state)).toEqual(["open", "code", "wipe", "users"]);

    await world.run(controller.authentication.forgetPasscode(id));
    await expect(set({ code: 1 })).rejects.toMatchObject(problem);
  });
});
