// A device has one form for a list, which all windows and controllers share.
import { describe, expect, test } from "vitest";
import { Bus } from "../bus/bus.ts";
import { serviceError } from "../services/common.ts";
import { CONTROL_PANEL_PORT, widgetInterface } from "../services/control-panel/interfaces.ts";
import { List } from "../services/control-panel/list.ts";
import { Action, Container, Property } from "../services/control-panel/widgets.ts";
import { deviceWith, openPanel, TEST_PANEL } from "../testing/panels.ts";
import { World } from "../testing/world.ts";
import { variant } from "../wire/values.ts";

const LIST = `${TEST_PANEL}/en/schedule`;
const [TITLE, HEAT] = [`${LIST}/form/title`, `${LIST}/form/heat`];
const MORNING = { title: "Morning", heat: 22 };
const NIGHT = { title: "Night", heat: 19 };

/** All that the protocol promises: one pending operation, whoever calls, and no signals. Ids are positions. */
function plainList() {
  const state = {
    records: [{ ...MORNING }, { ...NIGHT }],
    pending: undefined,
    form: { title: "", heat: 20 },
    calls: [],
    before: {},
  };
  const prepare = (edit, id) => {
    state.pending = { edit, id };
    state.form = { ...(state.records[id - 1] ?? { title: "", heat: 20 }) };
  };
  const confirm = () => {
    const { edit, id } = state.pending ?? {};
    if (edit === "Add") state.records.push({ ...state.form });
    if (edit === "Update") state.records[id - 1] = { ...state.form };
    if (edit === "Delete") state.records.splice(id - 1, 1);
    state.pending = undefined;
  };
  const logged = (name, handler) => (args) => {
    state.calls.push(name);
    state.before[name]?.();
    handler(args);
  };
  const methods = {
    ...Object.fromEntries(
      ["Add", "View", "Update", "Delete"].map((edit) => [
        edit,
        logged(edit, ({ recordID }) => prepare(edit, recordID)),
      ]),
    ),
    Confirm: logged("Confirm", confirm),
    Cancel: logged("Cancel", () => (state.pending = undefined)),
  };
  const common = { Version: { get: () => 1 }, States: { get: () => 3 }, OptParams: { get: () => new Map() } };
  const extend = (bus) => {
    const records = () => state.records.map(({ title }, index) => [index + 1, title]);
    const get = () => (state.before.read?.(), records());
    bus.export(LIST, widgetInterface("list", false), { methods, properties: { ...common, Value: { get } } });
    bus.export(`${LIST}/form`, widgetInterface("container", false), { properties: common });
    for (const [name, type] of Object.entries({ title: "s", heat: "q" })) {
      const Value = {
        get: () => variant(type, state.form[name]),
        set: logged("Set", ({ value }) => (state.form[name] = value)),
      };
      bus.export(`${LIST}/form/${name}`, widgetInterface("property", false), {
        properties: { ...common, Value },
      });
    }
  };
  const spec = { ...deviceWith(new Property("power", { type: "boolean" })), extend };
  return Object.assign(state, { prepare, confirm, spec });
}

function ourList(
  fields = [new Property("title", { type: "string" }), new Property("heat", { type: "uint16" })],
) {
  const list = new List("schedule", { records: [MORNING, NIGHT], recordLabel: ({ title }) => title }, fields);
  return Object.assign(list, { spec: deviceWith(list) });
}

async function twoWindows({ spec }, { isOneController = true } = {}) {
  const world = new World();
  const { controller, device } = await world.pair(spec);
  const windowOf = async (owner) => {
    const { id } = await world.run(owner.find(device.bus.uniqueName, 5_000));
    const opened = await world.run(openPanel(owner, id, { path: TEST_PANEL }));
    const { panel } = opened;
    return {
      ...opened,
      open: (edit, record) => world.run(panel.openForm(LIST, edit, record)),
      set: (path, value) => world.run(panel.set(path, value)),
      confirm: () => world.run(panel.closeForm(LIST, "confirm")),
      cancel: () => world.run(panel.closeForm(LIST, "cancel")),
    };
  };
  const a = await windowOf(controller);
  const b = await windowOf(isOneController ? controller : await world.controller());
  return { world, device, a, b };
}

describe.each([
  ["two windows, our list", ourList, true],
  ["two windows, a plain list", plainList, true],
  ["two controllers, our list", ourList, false],
  ["two controllers, a plain list", plainList, false],
])("%s", (_, makeList, isOneController) => {
  test("Delete takes the record that its own window asked about", async () => {
    const list = makeList();
    const { a, b } = await twoWindows(list, { isOneController });
    await a.open("delete", 1);
    await b.open("delete", 2);
    await a.confirm();
    expect(list.records).toEqual([NIGHT]);
  });

  test("Save stores its own edit, and does not confirm the other's Delete", async () => {
    const list = makeList();
    const { world, a, b } = await twoWindows(list, { isOneController });
    await a.open("update", 1);
    await a.set(TITLE, "Dawn");
    await b.open("delete", 2);
    await world.clock.advance(500);
    expect(a.widget("title")).toMatchObject({ value: "Dawn", writable: true });
    expect(b.widget("title").value).toBe("Night");
    await a.confirm();
    expect(list.records).toEqual([{ title: "Dawn", heat: 22 }, NIGHT]);
  });

  test("edits in turn stay apart, and one's Cancel takes nothing from the other", async () => {
    const list = makeList();
    const { a, b } = await twoWindows(list, { isOneController });
    await a.open("update", 1);
    await b.open("add");
    await a.set(HEAT, 25);
    await b.set(TITLE, "Noon");
    await b.set(HEAT, 18);
    await b.confirm();
    await b.open("view", 2);
    await b.cancel();
    await a.confirm();
    expect(list.records).toEqual([{ title: "Morning", heat: 25 }, NIGHT, { title: "Noon", heat: 18 }]);
  });

  test("a record that the other has deleted is not deleted twice, nor its successor", async () => {
    const list = makeList();
    const { a, b } = await twoWindows(list, { isOneController });
    await a.open("delete", 1);
    await b.open("delete", 1);
    await b.confirm();
    await expect(a.confirm()).rejects.toThrow('"Morning" has been changed or deleted meanwhile');
    expect(list.records).toEqual([NIGHT]);
    expect(a.widget("schedule").records).toMatchObject([{ label: "Night" }]);
  });
});

test("two windows that confirm at the same moment each get their own", async () => {
  const list = plainList();
  const { world, a, b } = await twoWindows(list);
  await a.open("update", 1);
  await a.set(HEAT, 25);
  await b.open("delete", 2);
  await world.run(Promise.all([a, b].map(({ panel }) => panel.closeForm(LIST, "confirm"))));
  expect(list.records).toEqual([{ title: "Morning", heat: 25 }]);
});

test("a Delete that waits for its answer cannot be confirmed by another controller", async () => {
  const list = plainList();
  const { a } = await twoWindows(list);
  await a.open("delete", 1);
  list.confirm();
  expect(list.records).toEqual([MORNING, NIGHT]);
});

test("a form that another controller takes during a Save is not confirmed", async () => {
  const list = plainList();
  const { a } = await twoWindows(list);
  await a.open("update", 1);
  await a.set(TITLE, "Dawn");
  list.before.Set = () => list.prepare("Delete", 2);
  await expect(a.confirm()).rejects.toThrow("Nothing was changed");
  expect(list.records).toEqual([MORNING, NIGHT]);
});

test("a Confirm that another controller has turned into something else is not reported as done", async () => {
  const list = plainList();
  const { a } = await twoWindows(list);
  await a.open("delete", 1);
  list.before.Confirm = () => list.prepare("Delete", 2);
  await expect(a.confirm()).rejects.toThrow("the list is not as it should be");
});

test("a Confirm is sent once, and a form that is not open is not reported as saved", async () => {
  const list = plainList();
  const { world, a } = await twoWindows(list);
  await a.open("add");
  const twice = [1, 2].map(() => a.panel.closeForm(LIST, "confirm"));
  const outcomes = await world.run(Promise.allSettled(twice));
  expect(outcomes.map(({ status }) => status)).toEqual(["fulfilled", "rejected"]);
  await expect(a.confirm()).rejects.toThrow("not open");
  expect(list.calls).toEqual(["Add", "Cancel", "Add", "Confirm"]);
});

test("a Save is finished although its panel closes, and says so if its list cannot be read afterwards", async () => {
  const list = plainList();
  const { world, a, b } = await twoWindows(list);
  await a.open("update", 1);
  const saving = [a.panel.set(HEAT, 25), a.panel.closeForm(LIST, "confirm")];
  await world.run(Promise.all([...saving, a.close()]));
  expect(list.records[0].heat).toBe(25);

  await b.open("delete", 1);
  list.before.Confirm = () => {
    list.before.read = () => {
      throw serviceError("InvalidState", "Busy");
    };
  };
  await expect(b.confirm()).rejects.toThrow("The device confirmed the change, but");
});

test("a field is not written while its form is closed, as it would land in another's record", async () => {
  const list = plainList();
  const { a } = await twoWindows(list);
  list.prepare("Update", 2);
  await expect(a.set(TITLE, "Oops")).rejects.toThrow("the form of the list schedule");
  expect(list.form).toEqual(NIGHT);
});

test("a form's refusals, dependent fields and actions work while it is open", async () => {
  const heat = new Property("heat", {
    type: "uint16",
    onSet(value) {
      if (value > 30) throw serviceError("OutOfRange", "Too hot");
    },
  });
  const title = new Property("title", { type: "string", onSet: () => void (heat.value = 10) });
  let runs = 0;
  const warmer = new Action("warmer", { onRun: () => void (runs++, heat.value++) });
  const list = new List("schedule", { records: [MORNING], recordLabel: (record) => record.title }, [
    title,
    heat,
  ]);
  // Our own lists take only properties, but other makers' forms may hold any widget.
  list.children[0] = new Container("form", {}, [title, heat, warmer]);
  const { world, a } = await twoWindows({ spec: deviceWith(list) });
  await a.open("update", 1);
  await a.set(HEAT, 25);
  await a.set(TITLE, "Dawn");
  expect(a.widget("heat").value).toBe(10);
  await expect(a.set(HEAT, 31)).rejects.toThrow("Too hot");
  await a.set(HEAT, 12);
  await world.run(a.panel.run(a.path("warmer")));
  await a.confirm();
  expect([list.records, runs]).toEqual([[{ title: "Dawn", heat: 13 }], 1]);
});

test("our own list takes a value, a Confirm or a Cancel only from the controller that has its form", async () => {
  const list = ourList();
  const world = new World();
  const { bus, router } = await world.device(list.spec);
  const join = async () => {
    const session = await world.run(new Bus(router).joinSession(bus.uniqueName, CONTROL_PANEL_PORT));
    const { methods } = session.proxy(LIST, widgetInterface("list", false));
    return { methods, title: session.proxy(TITLE, widgetInterface("property", false)) };
  };
  const [a, b] = [await join(), await join()];
  await world.run(a.methods.Delete({ recordID: 1 }));
  await world.run(b.methods.Update({ recordID: 2 }));
  await expect(world.run(a.title.set("Value", variant("s", "Oops")))).rejects.toThrow("Another controller");
  await expect(world.run(a.methods.Confirm())).rejects.toThrow("Another controller");
  await expect(world.run(a.methods.Cancel())).rejects.toThrow("Another controller");
  await world.run(b.methods.Confirm());
  expect(list.records).toEqual([MORNING, NIGHT]);
});
