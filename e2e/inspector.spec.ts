import { Bus } from "../core/bus/bus.ts";
import { Router } from "../core/router/router.ts";
import { HostedDevice } from "../core/device/hosted-device.ts";
import { coffeeMachine } from "../core/simulator/coffee-machine.ts";
import { kettle } from "../core/testing/kettle.ts";
import { isUnix } from "../core/testing/system.ts";
import { variant } from "../core/wire/values.ts";
import { JOYNERY } from "../test/support/processes.ts";
import { expect, expectAccessible, test } from "./fixtures.ts";

test("a maker's own interface is called, watched, copied, unlocked and pinned", async ({
  launch,
  sandbox,
}) => {
  const { spec, state } = kettle("Tea Kettle");
  const device = await HostedDevice.start(spec, { interfaces: ["lo"] });
  sandbox.defer(() => device.close());
  const app = await launch();
  const { page } = app;
  const fill = (label, text) => page.getByLabel(label, { exact: true }).fill(text);
  const press = async (...labels) => {
    for (const label of labels) await app.button(label).click();
  };

  await app.open("Tea Kettle", "Inspect");
  await page.getByRole("radio", { name: "/kettle", exact: true }).check();
  await expect(page.getByText("In degrees Celsius")).toBeVisible();
  await press(
    "Watch Whistled",
    "Pin Whistled",
    "Pin Target",
    "Call Brew…",
    "Add item to steps",
    "Add entry to options",
  );
  await fill("Field 1", `it's "$HOT"`);
  await fill("Field 2", "70000");
  await fill("Key 1", "strength");
  await fill("Signature", "y");
  await expect(page.getByLabel("Content")).toHaveValue("0");
  await fill("Content", "3");
  await press("Call");
  await expect(page.getByRole("alert")).toContainText("from 0 to 65535");
  await fill("Field 2", "90");
  await press("Call");
  await expect(page.getByRole("group", { name: "Brew" }).getByRole("status")).toContainText("90");
  await expect(page.getByRole("log")).toContainText('Whistled{"pitch":880}');
  const sent = [[[`it's "$HOT"`, 90]], new Map([["strength", variant("y", 3)]])];
  expect(state.received).toEqual(sent);
  await expectAccessible(page);

  await press("Copy as command");
  await expect(app.notices).toContainText("Copied");
  await fill("Key 1", "");
  await page.keyboard.press("ControlOrMeta+v");
  const command = await page.getByLabel("Key 1").inputValue();
  if (isUnix) {
    await sandbox.run(["sh", "-c", `joynery() { "${JOYNERY.join('" "')}" "$@"; }; ${command}`]);
    expect(state.received).toEqual([...sent, ...sent]);
  }

  await page.getByRole("radio", { name: "/kettle/base/service" }).check();
  await press("Call Descale…", "Pin Descale", "Call");
  await page.getByLabel("Passcode", { exact: true }).fill("000000");
  await app.confirm("Unlock");
  await expect(page.getByRole("group", { name: "Descale" }).getByRole("status")).toContainText("20");
  await expect(app.reading("Serial value")).toHaveText('"K-1"');

  await page.getByRole("tab", { name: "Pinned" }).click();
  await press("Change Target…");
  await fill("New value", "95");
  await press("Set");
  await expect(app.reading("Target value")).toHaveText("95");
  state.object.emitChanged({ Target: (state.target = 60) }, { sessionId: "hosted" });
  await expect(app.reading("Target value")).toHaveText("60");
  state.object.emit("Whistled", { pitch: 440 }, { sessionId: "hosted" });
  await expect(app.reading("Whistled value")).toContainText('{"pitch":440}');
  await expectAccessible(page);
});

test("a name that is advertised without About is listed apart, and asks for its port", async ({
  launch,
  sandbox,
}) => {
  const router = await Router.start({ interfaces: ["lo"] });
  sandbox.defer(() => router.close());
  const bus = new Bus(router);
  kettle().spec.extend(bus);
  await bus.bindSessionPort(789);
  await bus.requestName("com.example.kettle");
  const withdraw = await bus.advertiseName("com.example.kettle");
  const app = await launch();
  const { page } = app;

  const names = page.getByRole("listbox", { name: "Advertised names" });
  await names.getByRole("option", { name: "com.example.kettle" }).click();
  await expect(page.getByText("took none of the usual ones")).toBeVisible();
  await expectAccessible(page);
  await page.getByLabel("Session port").fill("78,9");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert")).toHaveText("Enter a whole number from 1 to 65535.");
  await page.getByLabel("Session port").fill("789");
  await page.keyboard.press("Enter");
  await expect(page.getByText("In degrees Celsius")).toBeVisible();
  withdraw();
  await expect(names).toBeHidden();
});

test("a damaged description says so, and a decimal comma is read as one", async ({ launch, sandbox }) => {
  const { spec, state } = kettle(
    "Tea Kettle",
    () => "<node><description>Boils at 100 &#B0;C</description></node>",
  );
  const device = await HostedDevice.start(spec, { interfaces: ["lo"] });
  sandbox.defer(() => device.close());
  const app = await launch();
  const { page } = app;
  await app.open("Tea Kettle", "Inspect");
  await page.getByRole("radio", { name: "/kettle", exact: true }).check();
  await expect(page.getByText("The device sent a damaged description")).toBeVisible();
  await expect(page.getByText("Boils at 100 �C")).toBeVisible();
  await app.button("Call Echo…").click();
  await page.getByLabel("Signature").fill("d");
  await expect(page.getByLabel("Content")).toHaveValue("0");
  await page.getByLabel("Content").fill("1,5");
  await app.button("Call").click();
  await expect.poll(() => state.received).toEqual([variant("d", 1.5)]);
});

test("annotations give names, units and ranges, and a menu for an enum", async ({ launch, sandbox }) => {
  const device = await HostedDevice.start(coffeeMachine("Espresso"), { interfaces: ["lo"] });
  sandbox.defer(() => device.close());
  const app = await launch();
  const { page } = app;
  await app.open("Espresso", "Inspect");
  await page.getByRole("radio", { name: "/CoffeeMachine" }).check();
  await expect(app.reading("CupSize value")).toHaveText("120 ml");
  await expect(page.getByRole("group", { name: "CupSize" })).toContainText("30 to 250 ml");
  await expect(app.reading("Strength value")).toHaveText("1 (Regular)");

  await app.button("Change Strength…").click();
  const menu = page.getByLabel("New value", { exact: true });
  await menu.selectOption("Strong (2)");
  await app.button("Set").click();
  await expect(app.reading("Strength value")).toHaveText("2 (Strong)");
  await menu.selectOption("Another number…");
  await page.getByLabel("New value as a number").fill("7");
  await app.button("Set").click();
  await expect(page.getByRole("alert")).toContainText("out of range");

  await app.button("Call Brew…").click();
  await expect(page.getByLabel("cups", { exact: true })).toHaveValue("1");
  await expectAccessible(page);
});
