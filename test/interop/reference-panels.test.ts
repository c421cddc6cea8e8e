// Control panels against the reference implementation, in both roles.
import { describe, expect, vi } from "vitest";
import { widgetInterface } from "../../core/services/control-panel/interfaces.ts";
import { Panel, pathIn } from "../../core/services/control-panel/panel.ts";
import { Action, Container, Dialog, Label, Property } from "../../core/services/control-panel/widgets.ts";
import { panelDevice } from "../../core/device/specs.ts";
import { airConditioner, oven } from "../../core/simulator/devices.ts";
import { openPanel } from "../../core/testing/panels.ts";
import { variant } from "../../core/wire/values.ts";
import { test } from "../support/fixtures.ts";
import { hasReference } from "../support/lan.ts";
import { firstDevice } from "./peers.ts";

const ROOT = "/ControlPanel/MyDevice/rootContainer";
const SOON = { timeout: 15_000, interval: 50 };

describe.each(["ControlPanelSample", "ThinControllee"])("%s", (program) => {
  test.runIf(hasReference(program))("is read, operated and followed", async ({ lan, here }) => {
    const controller = await here.controller();
    const device = await lan.startReference(program);
    const { id } = await firstDevice(controller);
    expect(controller.panels.list(id)).toEqual([{ path: ROOT, unit: "MyDevice", name: "rootContainer" }]);

    const english = await openPanel(controller, id, { path: ROOT, preferred: ["en-GB"] });
    const german = await openPanel(controller, id, { path: ROOT, preferred: ["de"] });
    expect(german.panel.language).toBe("de-AT");
    expect(german.widget("heatProperty")).toMatchObject({ label: "Ofentemperatur", unit: "Grad" });
    expect(english.widget("rootContainer").children).toEqual(
      ["CurrentTemp", "heatProperty", "ovenAction", "lightAction"].map(english.path),
    );
    expect(english.widget("CurrentTemp")).toMatchObject({ label: "Current Temperature:", color: 0x98765 });
    expect(english.widget("LightConfirm")).toMatchObject({ buttons: ["Yes", "No", "Cancel"] });

    await english.panel.set(english.path("heatProperty"), 225);
    expect(english.widget("heatProperty")).toMatchObject({ type: "uint16", value: 225, hints: ["spinner"] });
    expect(german.widget("heatProperty").value).toBe(225);
    // This write is not read back, so nothing but the device's signal tells of it.
    const heat = english.panel.link.session.proxy(
      english.path("heatProperty"),
      widgetInterface("property", false),
    );
    await heat.set("Value", variant("q", 200));
    await vi.waitFor(() => expect(german.widget("heatProperty").value).toBe(200), SOON);
    await english.panel.run(english.path("ovenAction"));
    await english.panel.press(english.path("LightConfirm"), 1);

    const action = await openPanel(controller, id, { path: "/ControlPanel/MyDevice/areYouSure" });
    expect(action.widget("areYouSure")).toMatchObject({ kind: "dialog", message: "Are you sure?" });
    await action.panel.press(action.panel.root, 0);
    // The thin one tells only by its replies.
    if (program === "ControlPanelSample") {
      await device.printed(/Starting the Oven[^]*Action2 was[^]*Action1 was/);
    }
  });
});

describe.runIf(hasReference("ControlPanelController"))("ControlPanelController", () => {
  /** It sets each type to a value of its own choice. */
  const VALUES = {
    uint16: 130,
    int16: 140,
    uint32: 150,
    int32: 160,
    uint64: "170",
    int64: "180",
    double: 190,
    string: "TestingValue",
    boolean: true,
  };

  test.for([false, true])(
    "sets, runs and answers our widgets (secured: %s)",
    async (secured, { lan, here }) => {
      const done = [];
      const buttons = ["A", "B", "C"].map((label) => ({ label, onPress: () => void done.push(label) }));
      const properties = [...Object.keys(VALUES), "date", "time"].map(
        (type) => new Property(type, { type, secured }),
      );
      const root = new Container("main", { secured, label: "Ours", color: 0x123456 }, [
        new Label("hello", { label: "Hello from Joynery" }),
        new Container("values", { secured, horizontal: true }, properties),
        new Action("go", { secured, onRun: () => void done.push("go") }),
        new Action("ask", { secured, dialog: new Dialog("sure", { secured, message: "Sure?", buttons }) }),
      ]);
      await here.device(
        panelDevice("Gadget", [{ name: "Unit", url: "http://gadget.local/", panels: [new Panel(root)] }]),
      );
      const client = await lan.startReference("ControlPanelController");

      const held = () => Object.fromEntries(properties.map(({ name, value }) => [name, value]));
      await client.printed(/(Set Value (succeeded|failed)[^]*){11}/);
      expect(held()).toEqual({ ...VALUES, date: "1892-06-22", time: "12:10:30" });
      expect(done).toEqual(["go", "A", "B", "C"]);
      expect(client.stdout).toContain("HttpControl url: http://gadget.local/");
      expect(client.stdout).toContain("Hello from Joynery");
      expect(client.stdout).not.toMatch(/failed|Received an error/);

      properties[0].value = 4242;
      await client.printed(/ValueChanged Signal for Widget uint16[^]*4242/);
      properties[0].update({ label: "Renamed" });
      await client.printed(/PropertiesChanged Signal for Widget uint16/);
    },
  );

  test("opens the dialog that our notification names, and hears it closed", async ({ lan, here }) => {
    const question = new Panel(
      new Dialog("question", {
        message: "More tea?",
        buttons: [{ label: "Yes", onPress: () => question.dismiss() }],
      }),
    );
    const unit = {
      name: "Unit",
      notificationActions: [question],
      panels: [new Panel(new Container("main", {}, [new Label("a", { label: "a" })]))],
    };
    const device = await here.device(panelDevice("Kettle", [unit]));
    const client = await lan.startReference("ControlPanelController");
    await client.printed(/Finished loading widget/);
    device.notifications.send({ type: "info", texts: { en: "Tea" }, panelPath: pathIn(unit, question) });
    await client.printed(/More tea\?[^]*Received Dismiss Signal/);
  });

  test.for([oven, airConditioner])(
    "reads every panel of a demo appliance (%#)",
    async (spec, { lan, here }) => {
      await here.device(spec());
      const client = await lan.startReference("ControlPanelController");
      await client.printed(/(Finished loading widget[^]*){6}/);
      await client.printed(/Temperatura/);
      expect(client.stdout).not.toMatch(/Received an error|ERROR WIDGET/i);
    },
  );
});
