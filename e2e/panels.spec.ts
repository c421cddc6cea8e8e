// Control panels and notifications, against the simulated appliances.
import { once } from "node:events";
import { createServer } from "node:http";
import { serviceError } from "../core/services/common.ts";
import { widgetInterface } from "../core/services/control-panel/interfaces.ts";
import { Label, Property } from "../core/services/control-panel/widgets.ts";
import { OVEN_ICON } from "../core/simulator/icons.ts";
import { HostedDevice } from "../core/device/hosted-device.ts";
import { KETTLE_XML } from "../core/testing/panel-file.ts";
import { deviceWith, TEST_PANEL } from "../core/testing/panels.ts";
import { isLinux } from "../core/testing/system.ts";
import { expect, expectAccessible, test } from "./fixtures.ts";

async function startDevice(sandbox, spec) {
  const device = await HostedDevice.start(spec, { interfaces: ["lo"] });
  sandbox.defer(() => device.close());
  return device;
}

test("oven: turn the knob, cook, and answer the notification that the time is up @electron", async ({
  house,
}) => {
  const { page } = house;
  await house.open("Kitchen Oven", "Controls");
  const knob = page.getByRole("slider", { name: "Temperature" });
  await page.getByLabel("Programme").selectOption("Pizza");
  await expect(knob).toHaveValue("230");
  const { x, y, width } = await page.locator(".knob svg").boundingBox();
  await page.mouse.move(x + width / 2, y + 10);
  await page.mouse.down();
  await expect(knob).toHaveValue("150");
  await page.mouse.move(x + 10, y + width - 10, { steps: 20 });
  await page.mouse.up();
  await page.keyboard.press("ArrowUp");
  await expect(knob).toHaveValue("55");

  const timer = page.getByRole("spinbutton", { name: "Cooking time" });
  await timer.fill("7");
  await timer.press("Enter");
  await expect(page.getByRole("alert")).toHaveText("Give a number from 5 to 240, in steps of 5.");
  await expect(timer).toHaveValue("7");
  await timer.fill("10");
  await house.button("Less").click();
  await expect(timer).toHaveValue("5");
  await house.button("Start").click();
  await expect(page.getByLabel("Programme")).toBeDisabled();
  await expect(house.reading("Inside")).toHaveText("55 °C");

  await expect(house.centre.getByRole("article", { name: "Warning from Kitchen Oven" })).toContainText(
    "What should the oven do now?",
  );
  await expectAccessible(page);
  await house.button("Keep warm").click();
  await expect(page.getByText("Keeping warm")).toBeVisible();
  await expect(house.centre).toBeHidden();

  await page.getByRole("radio", { name: "Clock" }).check();
  await page.getByLabel("Date").fill("2031-03-04");
  await page.getByRole("checkbox", { name: "Key tones" }).uncheck();
  await page.getByLabel("Language").selectOption("de");
  await expect(page.getByLabel("Datum")).toHaveValue("2031-03-04");
  await expect(page.getByRole("checkbox", { name: "Tastentöne" })).not.toBeChecked();
});

test("air conditioner: two units, a schedule, a web page, and a notification that it withdraws", async ({
  house,
}) => {
  const { page } = house;
  const dialog = page.getByRole("dialog");
  const records = page.getByRole("group", { name: "Schedule" }).locator(".record");
  await house.open("Air Conditioner", "Controls");
  await page.getByRole("switch", { name: "Power" }).check();
  await expect(house.reading("Now")).toHaveText("Cooling");
  await page.getByRole("radio", { name: "Fan", exact: true }).check();
  await expect(page.getByRole("slider", { name: "Temperature" })).toBeDisabled();
  const url = await page.getByRole("link", { name: /127.0.0.1/ }).getAttribute("href");
  expect(await (await fetch(url)).text()).toContain("Room:");

  await house.button("Add").click();
  await house.confirm("Add");
  await expect(dialog.getByRole("alert")).toContainText("An entry needs a name");
  await dialog.getByLabel("At", { exact: true }).fill("17:45");
  await dialog.getByRole("spinbutton").fill("99");
  await dialog.getByLabel("Name").fill("<i>Home</i>");
  await house.confirm("Add");
  await expect(dialog).toContainText("Correct the marked field first.");
  await expectAccessible(page);
  await dialog.getByRole("spinbutton").fill("20.5");
  await house.confirm("Add");
  await expect(records.last()).toHaveText("<i>Home</i> · 17:45 · 20.5 °C");
  await house.button(/Edit Morning/).click();
  await dialog.getByLabel("Name").fill("Dawn");
  await page.keyboard.press("Enter");
  await house.button(/^Night/).click();
  await expect(dialog.getByLabel("At", { exact: true })).toHaveValue("22:00");
  await house.confirm("Close");
  await house.button(/Delete Night/).click();
  await house.confirm("Delete");
  await expect(records).toHaveText([/^Dawn/, /Home/]);

  await house.button("Notifications: 1").click();
  await expect(house.centre).toContainText("The filter is due for cleaning.");
  await house.button("I have cleaned the filter…").click();
  await house.confirm("OK");
  await expect(house.centre).toContainText("Nothing to report");
  await page.getByRole("radio", { name: "Outdoor · Meter" }).check();
  await expect(house.reading("Used in all")).toHaveText(/1,284,\d{3} Wh/);
});

test("washer: a refusal rolls back; keypad, dialog, secured widgets and an emergency", async ({ house }) => {
  const { page } = house;
  await house.open("Washing Machine", "Controls");
  const spin = page.getByRole("slider", { name: "Spin" });
  await page.getByRole("radio", { name: "Wool" }).check();
  await expect(spin).toHaveValue("800");
  await spin.fill("1400");
  await expect(page.getByRole("alert")).toContainText("Wool is spun at 800 rpm at most");
  await expect(spin).toHaveValue("800");
  await house.button("Keypad").click();
  for (const key of ["3", "0", "7", "Erase", "0", "Apply"]) await house.button(key).click();
  await expectAccessible(page);
  await house.button("Start").click();
  await expect(house.reading("Time left")).toHaveText(/3[34]\d min/);
  await house.button("Stop…").click();
  await house.confirm("Stop now");
  await expect(house.reading("Now")).toHaveText("Ready");

  await page.getByRole("radio", { name: "Service" }).check();
  await house.button("Unlock…").click();
  await house.unlock("111111");
  await expect(page.getByRole("alert")).toContainText("not the passcode");
  await house.unlock();
  await expect(house.reading("Washes so far")).toHaveText("412");
  await house.button("Test the leak alarm…").click();
  await house.confirm("Test");
  const emergency = house.centre.getByRole("article", { name: "Emergency from Washing Machine" });
  await emergency.getByLabel("Language").selectOption("es");
  await expect(emergency).toContainText("hay agua");
  await house.button("Dismiss all").click();
  await expect(house.centre.getByRole("article")).toHaveCount(0);
});

test("a slow change shows as pending, and a broken widget spoils nothing else", async ({
  launch,
  sandbox,
}) => {
  let refuse;
  const onSet = () =>
    new Promise((_, reject) => (refuse = () => reject(serviceError("InvalidState", "Jammed"))));
  const title = new Label("title", { label: "<img src=x>", color: 0xffff00 });
  const extend = (bus) => bus.export(`${TEST_PANEL}/en/fuelGauge`, widgetInterface("label", false), {});
  const device = await startDevice(sandbox, {
    ...deviceWith(title, new Property("valve", { type: "boolean", onSet })),
    extend,
  });
  const app = await launch();
  const { page } = app;
  await app.rows.first().click();
  await expect(page.getByText("<img src=x>")).toHaveCSS("--paint", "rgb(255 255 0)");
  await expect(page.locator(".unreadable")).toContainText("Fuel gauge");
  await expectAccessible(page);

  const valve = page.getByRole("switch", { name: "Valve" });
  await valve.check();
  await expect(page.locator("[aria-busy=true]", { has: valve })).toBeVisible();
  await expect.poll(() => refuse).toBeDefined();
  refuse();
  await expect(page.getByText("Gadget cannot do that now (Jammed).")).toBeVisible();
  await expect(valve).not.toBeChecked();
  title.update({ label: "Renamed" });
  await expect(page.getByText("Renamed")).toBeVisible();

  device.notifications.send({
    type: "info",
    texts: { en: "Hi" },
    iconUrl: "javascript:alert(1)",
    audioUrls: { en: "http://example.org/a.wav" },
  });
  await app.button("Notifications: 1").click();
  await expect(app.centre.getByRole("link")).toHaveText(["Listen in English"]);

  const icons = createServer((_, response) => response.end(OVEN_ICON.content));
  await once(icons.listen(0, "127.0.0.1"), "listening");
  sandbox.defer(() => icons.close());
  device.notifications.send({
    type: "info",
    texts: { en: "Look" },
    iconUrl: `http://127.0.0.1:${icons.address().port}/`,
  });
  await expect(app.centre.locator("img")).toHaveAttribute("src", /^data:image\/svg/);
});

test("a panel file is previewed, and a bad one gives its lines @electron", async ({ launch, fileWith }) => {
  const app = await launch();
  const { page } = app;
  // In a window that fits a hosted runner's small screen, the notifications would cover the panel.
  await page.setViewportSize({ width: 1120, height: 760 });
  const preview = async (xml) => {
    await app.button("Menu").click();
    await app.chooseFile(fileWith("kettle.xml", xml), "Preview a panel file…");
  };
  await preview(KETTLE_XML.replace("100u", "hot!"));
  await expect(page.getByRole("dialog", { name: "kettle.xml cannot be shown" })).toContainText(
    "Error, line 12",
  );
  await app.confirm("Close");

  await preview(KETTLE_XML);
  await expect(page.getByRole("slider", { name: "Heat" })).toHaveValue("40");
  await page.getByRole("switch", { name: "Tea" }).check();
  await expect(page.getByText("Black", { exact: true })).toBeVisible();
  await app.button("Boil").click();
  const code = page.getByRole("log", { name: "Code, the newest first" }).getByRole("code");
  await expect(code).toHaveText(['process.exit(3); system("false");', /black/]);
  await app.button("Done", app.centre).click();
  await expect(app.button("Open", app.centre)).toBeVisible();
  await expect(code.first()).toHaveText("refilled();");
  await expectAccessible(page);
  await preview(KETTLE_XML.replace(">Heat<", ">Warmth<"));
  await expect(page.getByRole("slider", { name: "Warmth" })).toBeVisible();
  await expect(code).toHaveCount(0);
  await expect(app.rows).toHaveCount(1);
});

test("a warning reaches the system as text, and leaves with its dismissal; information does not @electron", async ({
  launch,
  sandbox,
}, { project }) => {
  const device = await startDevice(sandbox, deviceWith(new Label("title", { label: "Title" })));
  const app = await launch();
  await app.rows.first().click();
  await expect(app.page.getByText("Title")).toBeVisible();
  const alerts = await app.watchSystemAlerts();
  device.notifications.send({ type: "info", texts: { en: "Quiet" } });
  const id = device.notifications.send({ type: "warning", texts: { en: "<b>Hot</b>" } });
  const body = project.name === "electron" && isLinux ? "&lt;b&gt;Hot&lt;/b&gt;" : "<b>Hot</b>";
  await expect.poll(alerts).toEqual([["Gadget", body]]);
  device.notifications.withdraw(id);
  await expect.poll(alerts).toEqual([]);
});
