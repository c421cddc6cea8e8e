import { describe, expect, test } from "vitest";
import { BusError } from "../base/errors.ts";
import { sleep } from "../net/clock.ts";
import { serviceError } from "../services/common.ts";
import { widgetInterface } from "../services/control-panel/interfaces.ts";
import { List } from "../services/control-panel/list.ts";
import { Panel } from "../services/control-panel/panel.ts";
import { Action, Container, Dialog, Label, Property } from "../services/control-panel/widgets.ts";
import { panelDevice } from "../device/specs.ts";
import { oven } from "../simulator/devices.ts";
import { deviceWith, openPanel, TEST_PANEL } from "../testing/panels.ts";
import { World } from "../testing/world.ts";
import { variant } from "../wire/values.ts";

async function open(spec, world = new World()) {
  const pair = await world.pair(spec);
  const reopen = (request = {}) =>
    world.run(openPanel(pair.controller, pair.id, { path: TEST_PANEL, ...request }));
  return { world, ...pair, reopen, ...(await reopen()) };
}

/** A property that does not come from our own device side. */
function exportRaw(bus, name, value, { get = () => value, set = () => {} } = {}) {
  const constant = (answer) => ({ get: () => answer });
  return bus.export(`${TEST_PANEL}/en/${name}`, widgetInterface("property", false), {
    properties: {
      Version: constant(1),
      States: constant(3),
      OptParams: constant(new Map()),
      Value: { get, set },
    },
  });
}
const withRaw = (extend) => ({ ...deviceWith(new Label("title", { label: "Title" })), extend });

describe("reading", () => {
  test.each([
    [{ preferred: ["de-CH", "en"] }, "de", "Temperatur"],
    [{ preferred: ["fr", "ES"] }, "es", "Temperatura"],
    [{ preferred: ["ja"] }, "en", "Temperature"],
    [{ language: "de", preferred: ["es"] }, "de", "Temperatur"],
  ])("%j opens in %s", async (request, language, label) => {
    const world = new World();
    const { controller, id } = await world.pair(oven());
    const { panel, widget } = await world.run(
      openPanel(controller, id, { path: "/ControlPanel/Oven/cooking", ...request }),
    );
    expect([panel.language, widget("temperature").label]).toEqual([language, label]);
  });

  test("a language or a panel that is not there is named", async () => {
    const { reopen } = await open(withRaw(undefined));
    await expect(reopen({ language: "fr" })).rejects.toThrow("Gadget has that panel only in en.");
    await expect(reopen({ path: "no path" })).rejects.toThrow("Gadget has no panel at no path.");
  });

  test("widgets are read four at a time, in their order", async () => {
    const world = new World();
    let [reading, most] = [0, 0];
    const get = async () => {
      most = Math.max(most, ++reading);
      await sleep(world.clock, 50);
      reading--;
      return variant("q", 1);
    };
    const names = [..."zyxwvutsrq"];
    const { widget, path } = await open(
      withRaw((bus) => names.forEach((name) => exportRaw(bus, name, undefined, { get }))),
      world,
    );
    expect(most).toBe(4);
    expect(widget("main").children).toEqual(["title", ...names].map(path));
  });

  test("a widget that cannot be read has its error in place, and can be tried again", async () => {
    let isBroken = true;
    const get = () => {
      if (isBroken) throw new BusError("Unknown Error", "Sensor fault");
      return variant("n", -5);
    };
    const { world, panel, widget, path } = await open(
      withRaw((bus) => {
        exportRaw(bus, "failing", undefined, { get });
        exportRaw(bus, "bytes", variant("ay", Buffer.from("abc")));
        exportRaw(bus, "silent", undefined, { get: () => new Promise(() => {}) });
        bus.export(`${TEST_PANEL}/en/alien`, { name: "com.example.Gauge" }, {});
        exportRaw(bus, "good", variant("y", 7));
      }),
    );
    expect(["failing", "bytes", "silent", "alien"].map((name) => widget(name).error.message)).toEqual([
      "Gadget refused the request (Sensor fault).",
      "Its value is of a type that no control shows (ay).",
      expect.stringContaining("did not answer in time"),
      "It is no kind of control that Joynery knows.",
    ]);
    expect(widget("good")).toMatchObject({ type: "uint8", value: 7 });
    isBroken = false;
    await world.run(panel.reload(path("failing")));
    expect(widget("failing").value).toBe(-5);
  });

  test("a tree that is too deep or too wide is cut off where it happens", async () => {
    let deep = new Label("end", { label: "end" });
    for (let level = 20; level > 0; level--) deep = new Container(`level${level}`, {}, [deep]);
    const wide = new Container(
      "wide",
      {},
      Array.from({ length: 1025 }, (_, n) => new Label(`l${n}`, { label: "" })),
    );
    const { widget } = await open(deviceWith(deep, wide));
    expect(widget("level14").kind).toBe("container");
    expect([widget("level15").error.code, widget("wide").error.code]).toEqual(["too-large", "too-large"]);
  });
});

describe("following", () => {
  test("values, labels, enabled and writable follow the device, until the panel is closed", async () => {
    const level = new Property("level", { type: "int32", label: "Level" });
    const { world, panel, widget, close } = await open(deviceWith(level));
    level.value = -3;
    level.update({ label: "Depth", enabled: false, writable: false, range: { min: -9, max: 9, step: 3 } });
    await world.clock.advance(200);
    expect(widget("level")).toMatchObject({
      value: -3,
      label: "Depth",
      enabled: false,
      writable: false,
      range: { step: 3 },
    });
    await world.run(close());
    panel.changed.on(() => expect.unreachable());
    level.value = 6;
    await world.clock.advance(200);
  });

  test("a burst of metadata signals costs two reads", async () => {
    let [reads, object, sessionId] = [0, undefined, 0];
    const get = (origin) => {
      sessionId = origin.sessionId;
      return variant("q", ++reads);
    };
    const { world } = await open(withRaw((bus) => (object = exportRaw(bus, "count", undefined, { get }))));
    for (let n = 0; n < 50; n++) object.emit("MetadataChanged", {}, { sessionId });
    await world.clock.advance(1_000);
    expect(reads - 1).toBeOneOf([1, 2]);
  });

  test("the device can close a panel, and its loss is told", async () => {
    const shown = new Panel(new Container("main", {}, [new Label("a", { label: "a" })]), {
      dismissable: true,
    });
    const { world, panel, device } = await open(panelDevice("Gadget", [{ name: "Unit", panels: [shown] }]));
    const endings = [];
    panel.ended.on((reason) => endings.push(reason));
    shown.dismiss();
    await world.clock.advance(100);
    device.bus.close();
    await world.clock.advance(100);
    expect(endings).toEqual(["dismissed", "lost"]);
  });
});

describe("writing", () => {
  test("a drag sends ten values a second at most, and its last one arrives even if the panel closes", async () => {
    const arrived = [];
    const { world, panel, path, close } = await open(
      deviceWith(new Property("level", { type: "uint16", onSet: (value) => void arrived.push(value) })),
    );
    const writes = [];
    for (let value = 1; value <= 200; value++) {
      await world.clock.advance(5);
      writes.push(panel.set(path("level"), value));
    }
    await world.run(Promise.all([close(), ...writes]));
    expect(arrived.length).toBeOneOf([10, 11, 12]);
    expect([arrived[0], arrived.at(-1)]).toEqual([1, 200]);
  });

  test("an action waits for the values set before it", async () => {
    const events = [];
    const { world, panel, path } = await open(
      deviceWith(
        new Property("level", { type: "uint16", onSet: (value) => void events.push(value) }),
        new Action("go", { onRun: () => void events.push("go") }),
      ),
    );
    await world.run(panel.set(path("level"), 1));
    await world.run(Promise.all([panel.set(path("level"), 2), panel.run(path("go"))]));
    expect(events).toEqual([1, 2, "go"]);
  });

  test("an action or a dialog's button is not sent if a value set just before it is refused", async () => {
    const events = [];
    const onSet = () => {
      throw serviceError("OutOfRange", "It waits a day at most");
    };
    const { world, panel, path } = await open(
      deviceWith(
        new Property("delay", { type: "uint16", onSet }),
        new Action("go", { onRun: () => void events.push("go") }),
        new Dialog("ask", {
          message: "?",
          buttons: [{ label: "Go", onPress: () => void events.push("ask") }],
        }),
      ),
    );
    for (const value of [2_000, "no number"]) {
      const requests = [panel.set(path("delay"), value), panel.run(path("go")), panel.press(path("ask"), 0)];
      const outcomes = await world.run(Promise.allSettled(requests));
      expect(outcomes.map(({ status }) => status)).toEqual(["rejected", "rejected", "rejected"]);
    }
    expect(events).toEqual([]);
    await world.run(panel.run(path("go")));
    expect(events).toEqual(["go"]);
  });

  test("a value that cannot be read back is not reported as held", async () => {
    let isSet = false;
    const get = () => {
      if (isSet) throw serviceError("InvalidState", "Busy");
      return variant("q", 1);
    };
    const set = () => void (isSet = true);
    const { world, panel, path } = await open(
      withRaw((bus) => exportRaw(bus, "quiet", undefined, { get, set })),
    );
    await expect(world.run(panel.set(path("quiet"), 2))).rejects.toThrow(
      "The value was sent, but could not be read back. Gadget cannot do that now (Busy).",
    );
  });

  test("bad values and disabled controls are stopped before they are sent", async () => {
    const fail = () => expect.unreachable();
    const { world, panel, path } = await open(
      deviceWith(
        new Property("heat", { type: "uint16", range: { min: 50, max: 250, step: 5 }, onSet: fail }),
        new Property("mode", { type: "string", choices: [{ value: "eco", label: "Eco" }], onSet: fail }),
        new Property("reading", { type: "double", writable: false, onSet: fail }),
        new Container("off", { enabled: false }, [new Action("go", { onRun: fail })]),
      ),
    );
    await expect(panel.set(path("heat"), 52)).rejects.toThrow("from 50 to 250, in steps of 5");
    await expect(panel.set(path("mode"), "turbo")).rejects.toThrow("Choose one of eco (Eco)");
    await expect(panel.set(path("reading"), 1)).rejects.toThrow("read-only");
    await expect(world.run(panel.run(path("go")))).rejects.toThrow("disabled");
  });

  test("a refusal gives its reason, and leaves the value", async () => {
    const onSet = () => {
      throw serviceError("InvalidState", "The door is open");
    };
    const { world, panel, path, widget } = await open(
      deviceWith(new Property("on", { type: "boolean", onSet })),
    );
    await expect(world.run(panel.set(path("on"), true))).rejects.toThrow(
      "Gadget cannot do that now (The door is open).",
    );
    expect(widget("on").value).toBe(false);
  });

  test("what a device really stored is shown, although it sends no signal", async () => {
    let held = variant("q", 1);
    const set = ({ value }) => void (held = variant("q", Math.min(value, 10)));
    const { world, panel, path, widget } = await open(
      withRaw((bus) => exportRaw(bus, "quiet", undefined, { get: () => held, set })),
    );
    await world.run(panel.set(path("quiet"), 99));
    expect(widget("quiet").value).toBe(10);
  });

  test("our device side checks what another controller sends", async () => {
    const world = new World();
    const { bus } = await world.device(
      deviceWith(
        new Property("heat", { type: "uint16", range: { min: 50, max: 250, step: 5 } }),
        new Action("ask", { dialog: new Dialog("sure", { message: "?", buttons: [{ label: "OK" }] }) }),
        new Action("off", { enabled: false }),
      ),
    );
    const proxy = (name, kind) =>
      bus.proxy(bus.uniqueName, `${TEST_PANEL}/en/${name}`, widgetInterface(kind, false));
    const refusal = (call) => world.run(call.catch(({ errorName }) => errorName.split(".").at(-1)));
    expect(await refusal(proxy("heat", "property").set("Value", variant("q", 251)))).toBe("OutOfRange");
    expect(await refusal(proxy("heat", "property").set("Value", variant("i", 100)))).toBe("InvalidValue");
    expect(await refusal(proxy("heat", "property").set("Value", variant("as", [])))).toBe("InvalidValue");
    expect(await refusal(proxy("ask", "action").methods.Exec())).toBe("MethodNotAllowed");
    expect(await refusal(proxy("off", "action").methods.Exec())).toBe("InvalidState");
  });
});

test("lists: add, view, update, delete, refuse and cancel", async () => {
  const check = ({ name }) => {
    if (name === "") throw serviceError("InvalidValue", "No name");
  };
  const list = new List("people", { records: [{ name: "Ada" }], recordLabel: ({ name }) => name, check }, [
    new Property("name", { type: "string" }),
    new Property("age", { type: "uint16", value: 30 }),
  ]);
  const { world, panel, path, widget, close } = await open(deviceWith(list));
  const edit = async (how, id, name) => {
    await world.run(panel.openForm(path("people"), how, id));
    if (name !== undefined) void panel.set(path("name"), name);
    await world.run(panel.closeForm(path("people"), "confirm"));
    return widget("people").records;
  };
  expect(await edit("add", undefined, "Bo")).toEqual([
    { id: 1, label: "Ada" },
    { id: 2, label: "Bo" },
  ]);
  expect(await edit("update", 2, "Bob")).toContainEqual({ id: 2, label: "Bob" });
  await world.run(panel.openForm(path("people"), "view", 1));
  expect(widget("name")).toMatchObject({ value: "Ada", writable: false });
  expect(await edit("delete", 1)).toEqual([{ id: 2, label: "Bob" }]);
  await expect(edit("update", 1)).rejects.toThrow("There is no record 1");
  await expect(edit("update", 2, "")).rejects.toThrow("No name");
  await world.run(close());
  expect(list.records).toEqual([{ name: "Bob", age: 30 }]);
  expect(() => list.confirm()).toThrow("No record is being edited");
});

test("secured widgets are locked until the passcode is given, and the others work meanwhile", async () => {
  const secret = new Property("secret", { type: "string", value: "first", secured: true });
  const { world, controller, id, widget, panel, path, reopen } = await open(
    deviceWith(secret, new Property("open", { type: "boolean" })),
  );
  expect(widget("secret").error.code).toBe("passcode-required");
  await world.run(panel.set(path("open"), true));
  await expect(world.run(controller.authentication.unlock(id, "111111"))).rejects.toMatchObject({
    code: "wrong-passcode",
  });
  await world.run(controller.authentication.unlock(id, "000000"));

  const unlocked = await reopen();
  expect(unlocked.widget("open").value).toBe(true);
  secret.value = "second";
  await world.clock.advance(100);
  expect(unlocked.widget("secret").value).toBe("second");
  expect(widget("secret").kind).toBe("unreadable");
});

test.each([
  [() => new Container("empty", {}, []), "is empty"],
  [() => new Container("a", {}, [new Label("no spaces", { label: "" })]), "may hold only"],
  [() => new Container("a", {}, [new Action("b", {}), new Action("b", {})]), "used twice"],
  [() => new Dialog("d", { message: "", buttons: [] }), "1 to 3 buttons"],
  [() => new Property("p", { type: "uint16", value: -1 }), "0 to 65535"],
  [() => new Property("p", { type: "uint16", range: { min: 0, max: 70_000, step: 1 } }), "0 to 65535"],
])("a mistake in a definition is found at once (%#)", (define, message) => expect(define).toThrow(message));
