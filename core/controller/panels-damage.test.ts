// What a device describes wrongly is left out, and the widget says so.
import { expect, test } from "vitest";
import { Introspectable } from "../rpc/standard-interfaces.ts";
import { widgetInterface } from "../services/control-panel/interfaces.ts";
import { Action, Container, Dialog, Label } from "../services/control-panel/widgets.ts";
import { airConditioner, oven } from "../simulator/devices.ts";
import { deviceWith, openPanel, TEST_PANEL } from "../testing/panels.ts";
import { World } from "../testing/world.ts";
import { variant } from "../wire/values.ts";

async function open(spec, path = TEST_PANEL) {
  const world = new World();
  const { controller, id } = await world.pair(spec);
  return { world, ...(await world.run(openPanel(controller, id, { path }))) };
}

const q = (value) => variant("q", value);
const PROPERTY = { Value: q(1) };
const CHOICES = variant("a(vs)", [
  [q(1), "Low"],
  [variant("s", "?"), "High"],
]);

test.each([
  ["property", PROPERTY, { 0: q(7), 3: q(7) }, "label and unit"],
  ["property", PROPERTY, { 4: CHOICES }, "choices"],
  ["property", PROPERTY, { 4: variant("as", ["Low"]) }, "choices"],
  ["property", PROPERTY, { 5: variant("(vv)", [q(0), q(9)]) }, "range"],
  ["property", PROPERTY, { 5: variant("(vvv)", [q(9), q(0), q(1)]) }, "range"],
  ["property", PROPERTY, { 5: variant("(vvv)", [q(0), q(9), variant("s", "?")]) }, "range"],
  ["property", PROPERTY, { 4: variant("a(vs)", []), 42: q(1) }, undefined],
  ["dialog", { Message: "?", NumActions: 4 }, {}, "buttons"],
  ["dialog", { Message: "?", NumActions: 1 }, { 6: q(1) }, "buttons"],
  ["dialog", { Message: "?", NumActions: 1 }, {}, undefined],
])("a %s with faulty metadata (%#)", async (kind, own, params, parts) => {
  const OptParams = new Map(Object.entries(params).map(([key, value]) => [+key, value]));
  const values = Object.entries({ Version: 1, States: 3, OptParams, ...own });
  const properties = Object.fromEntries(values.map(([name, value]) => [name, { get: () => value }]));
  const extend = (bus) => bus.export(`${TEST_PANEL}/en/odd`, widgetInterface(kind, false), { properties });
  const { widget } = await open({ ...deviceWith(new Label("title", { label: "Title" })), extend });
  expect(widget("odd").kind).toBe(kind);
  expect(widget("odd").damage).toBe(parts && `The device's description of its ${parts} is damaged.`);
});

const described = (kind, rest) => `<node><interface name="${widgetInterface(kind, false).name}">${rest}`;

function describing(name, data) {
  const [a, b] = ["a", "b"].map((each) => new Label(each, { label: each }));
  const dialog = new Dialog("sure", { message: "Sure?", buttons: [{ label: "Yes" }] });
  return {
    ...deviceWith(new Container("box", {}, [a, b]), new Action("erase", { dialog })),
    extend: (bus) =>
      bus.export(`${TEST_PANEL}/en/${name}`, Introspectable, { methods: { Introspect: () => ({ data }) } }),
  };
}

test.each([
  ["is cut off", '</interface><node name="a"/><node na', 1],
  ["ends after a child", '</interface><node name="a"></node>', 1],
  ["leaves a tag open", '<node name="a"/><node name="b"/></node>', 0],
  ["has a name that is no path", '</interface><node name="a"/><node name="b b"/></node>', 1],
])("a container whose description %s says that widgets may be missing", async (_, rest, count) => {
  const { widget } = await open(describing("box", described("container", rest)));
  expect(widget("box").children).toHaveLength(count);
  expect(widget("box").damage).toContain("Controls may be missing");
});

test("an action whose question may have been cut off is not run without it", async () => {
  const { world, panel, widget, path } = await open(
    describing("erase", described("action", "</interface><no")),
  );
  expect(widget("erase").kind).toBe("unreadable");
  await expect(world.run(panel.run(path("erase")))).rejects.toThrow("damaged");
});

test.each([
  ["/ControlPanel/Oven/cooking", oven],
  ["/ControlPanel/Indoor/climate", airConditioner],
])("%s is whole", async (path, spec) => {
  const { panel } = await open(spec(), path);
  expect(panel.widgets.size).toBeGreaterThan(10);
  expect([...panel.widgets.values()].filter(({ damage }) => damage)).toEqual([]);
});
