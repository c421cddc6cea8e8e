// A panel does only what the person meant, and says what really happened.
import { serviceError, VERSION_1 } from "../core/services/common.ts";
import { widgetInterface } from "../core/services/control-panel/interfaces.ts";
import { Action, Container, Property } from "../core/services/control-panel/widgets.ts";
import { Notifier } from "../core/services/notification/interfaces.ts";
import { encodeNotification } from "../core/services/notification/notification.ts";
import { airConditioner, oven, washer } from "../core/simulator/devices.ts";
import { HostedDevice } from "../core/device/hosted-device.ts";
import { KETTLE_XML } from "../core/testing/panel-file.ts";
import { deviceWith, TEST_PANEL } from "../core/testing/panels.ts";
import { variant } from "../core/wire/values.ts";
import { expect, expectAccessible, test as base } from "./fixtures.ts";

const test = base.extend({
  async showing({ launch, sandbox }, use) {
    await use(async (spec) => {
      const device = await HostedDevice.start(spec, { interfaces: ["lo"] });
      sandbox.defer(() => device.close());
      const app = await launch();
      await app.rows.first().click();
      return { app, page: app.page, device };
    });
  },
});

/** As a hand does it: the page has time to move between the press and the release. */
const SLOWLY = { delay: 250 };

test("two windows each save and delete their own record", async ({ showing }) => {
  const { app, page } = await showing(airConditioner());
  const other = await page.context().newPage();
  await other.goto(page.url());
  const records = page.getByRole("group", { name: "Schedule" }).locator(".record");
  await app.button(/Edit Morning/).click();
  await page.getByRole("dialog").getByRole("spinbutton").fill("20,5");
  await page.getByLabel("Name").fill("Dawn");
  await app.button(/Delete Night/, other).click();
  await expect(other.getByLabel("Name")).toHaveValue("Night");
  await app.confirm("Save");
  await expect(records).toHaveText(["Dawn · 06:30 · 20.5 °C", /^Night/]);

  await app.button(/Delete Dawn/).click();
  await app.confirm("Delete");
  await expect(records).toHaveText([/^Night/]);
  await app.button(/Edit Night/).click();
  await expect(page.getByLabel("Name")).toHaveValue("Night");
  await app.button("Delete", other.getByRole("dialog")).click();
  await expect(other.getByText("Nothing here yet.")).toBeVisible();
  await app.confirm("Save");
  await expect(page.getByRole("dialog")).toContainText("has been changed or deleted meanwhile");
});

test("the oven does not start without the time that was typed, and takes the click after a correction", async ({
  showing,
}) => {
  const { app, page } = await showing(oven());
  const timer = page.getByRole("spinbutton", { name: "Cooking time" });
  await timer.fill("12");
  await app.button("Start").click();
  await expect(page.getByRole("alert")).toHaveText([
    "Give a number from 5 to 240, in steps of 5.",
    "Nothing was done, because the change to “Cooking time” failed.",
  ]);
  await expect(app.reading("Time left")).toHaveText("0 min");
  await expectAccessible(page);

  await timer.fill("200");
  await app.button("Start").click(SLOWLY);
  await expect(timer).toBeDisabled();
  await expect(app.reading("Time left")).toHaveText(/^(200|1\d\d) min/);
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("a click on Start is not lost when a message above it goes", async ({ showing }) => {
  let runs = 0;
  const time = new Property("time", { type: "uint16" });
  const { app, page } = await showing(deviceWith(time, new Action("start", { onRun: () => void runs++ })));
  await page.getByLabel("Time").fill("soon");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert")).toBeVisible();
  await page.getByLabel("Time").fill("5");
  await app.button("Start").click({ ...SLOWLY, position: { x: 20, y: 26 } });
  await expect.poll(() => [time.value, runs]).toEqual([5, 1]);
});

test("the washer waits after a refused delay, until the person insists", async ({ showing }) => {
  const { app, page } = await showing(washer());
  await page.getByLabel("Start in").fill("2000");
  await app.button("Start").click(SLOWLY);
  await expect(page.getByRole("alert")).toHaveText([/It waits a day at most/, /Nothing was done/]);
  await page.getByRole("radio", { name: "Quick" }).check();
  await expect(page.getByRole("alert")).toHaveCount(1);
  await app.button("Start").click();
  await expect(app.button("Do it anyway")).toBeVisible();
  await expect(app.reading("Now")).toHaveText("Ready");
  await app.button("Do it anyway").click();
  await expect(page.getByLabel("Start in")).toBeDisabled();
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("a refusal goes with its cause, and a locked field shows the device's value", async ({ showing }) => {
  const refuse = () => {
    throw serviceError("InvalidState", "The door is open");
  };
  const heat = new Property("heat", { type: "double", range: { min: 0, max: 9, step: 0 }, hint: "keypad" });
  const box = new Container("box", {}, [heat]);
  const valve = new Property("valve", { type: "boolean", onSet: refuse });
  const { app, page } = await showing(deviceWith(box, valve, new Action("go", { onRun: refuse })));
  const [field, alerts] = [page.getByLabel("Heat"), page.getByRole("alert")];
  const enter = async (text) => {
    await field.fill(text);
    await field.press("Enter");
  };

  await page.getByRole("switch").click();
  await expect(alerts).toContainText("The door is open");
  valve.value = true;
  await expect(alerts).toHaveCount(0);

  await app.button("Go").click();
  await expect(alerts).toContainText("The door is open");
  await enter("1,5");
  await expect.poll(() => heat.value).toBe(1.5);
  await expect(alerts).toHaveCount(0);

  await enter("1,500");
  await expect(alerts).toContainText("two ways");
  heat.value = 3;
  await expect(field).toHaveValue("3");
  await expect(alerts).toHaveCount(0);

  await enter("12");
  await expect(alerts).toContainText("from 0 to 9");
  box.update({ enabled: false });
  await expect(field).toHaveValue("3");
  await expect(alerts).toHaveCount(0);
});

test("failures outlive the tab of a device that dies while it is asked", async ({ showing }) => {
  let asked = 0;
  const hang = () => new Promise(() => asked++);
  const { app, page, device } = await showing(
    deviceWith(new Action("go", { onRun: hang }), new Property("valve", { type: "boolean", onSet: hang })),
  );
  await app.button("Go").click();
  await expect.poll(() => asked).toBe(1);
  await page.getByRole("switch").click();
  await expect.poll(() => asked).toBe(2);
  device.bus.close();
  await expect(page.getByRole("switch")).toBeHidden();
  await expect(app.notices.getByText(/^The change to “Valve” on Gadget failed/)).toBeVisible();
  await expect(app.notices.getByText(/^“Go” on Gadget may not have been done/)).toBeVisible();
});

test("a damaged widget and a damaged notification say so", async ({ showing }) => {
  const values = {
    Version: 1,
    States: 3,
    OptParams: new Map([[5, variant("s", "0-9")]]),
    Value: variant("q", 1),
  };
  const properties = Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, { get: () => value }]),
  );
  const extend = (bus) =>
    bus.export(`${TEST_PANEL}/en/heat`, widgetInterface("property", false), { properties });
  const { app, page, device } = await showing({ ...deviceWith(new Action("go", {})), extend });
  await expect(page.getByText("The device's description of its range is damaged.")).toBeVisible();
  const content = {
    id: 1,
    type: "info",
    texts: { en: "Hi" },
    appId: "ab",
    appName: "",
    deviceId: "",
    deviceName: "",
  };
  const args = { ...encodeNotification(content), messageType: 9 };
  device.bus
    .export("/odd", Notifier, { properties: VERSION_1 })
    .emit("notify", args, { sessionless: true, ttl: 60 });
  await app.button("Notifications: 1").click();
  await expect(app.centre).toContainText("Its type could not be read.");
  await expectAccessible(page);
});

test("a replaced preview leaves neither its row nor its notifications", async ({ launch, fileWith }) => {
  const app = await launch();
  for (const [file, label] of [
    ["kettle", "First"],
    ["kettle", "Second"],
    ["pot", "Third"],
  ]) {
    await app.button("Menu").click();
    const xml = KETTLE_XML.replace(">Heat<", `>${label}<`).replace("<name>refill", `<name>${label}`);
    await app.chooseFile(fileWith(`${file}.xml`, xml), "Preview a panel file…");
    await expect(app.page.getByRole("slider", { name: label })).toBeVisible();
    await expect(app.centre.getByRole("article")).toHaveText([new RegExp(label)]);
    await expect(app.rows).toHaveText([new RegExp(file)]);
  }
});
