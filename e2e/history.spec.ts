// Alerts, charts and the log, in the app and in a terminal.
import { HostedDevice } from "../core/device/hosted-device.ts";
import { Appliance } from "../core/services/appliance/device-part.ts";
import { standardDevice } from "../core/simulator/standard/standard-device.ts";
import { JOYNERY } from "../test/support/processes.ts";
import { expect, expectAccessible, test } from "./fixtures.ts";

const DOOR_OPEN = 0x8001;

test("a fridge's alert, its temperature and its notifications are found again", async ({
  launch,
  sandbox,
}) => {
  const part = new Appliance("refrigerator", {
    CurrentTemperature: { CurrentValue: 5 },
    Alerts: { descriptions: { [DOOR_OPEN]: "The <b>door</b> is open." } },
  });
  const { Alerts, CurrentTemperature } = part.values;
  const spec = standardDevice({ name: "Fridge", model: "F", description: "F", location: "", parts: [part] });
  const device = await HostedDevice.start({ ...spec, notifies: true }, { interfaces: ["lo"] });
  sandbox.defer(() => device.close());
  const app = await launch();
  const { page } = app;
  const systemAlerts = await app.watchSystemAlerts();

  await app.open("Fridge", "History");
  const chart = page.getByRole("slider", { name: "over the last hour" });
  await expect(app.fact("Now")).toHaveText("5 °C");
  CurrentTemperature.CurrentValue = 12.5;
  await expect(app.fact("Highest")).toHaveText("12.5 °C");
  await chart.press("End");
  await expect(page.locator(".chart-reading")).toContainText("12.5 °C");
  await chart.hover({ position: { x: 20, y: 20 } });
  await expect(chart).toHaveAttribute("aria-valuetext", /^Not recorded/);

  Alerts.Alerts = [[1, DOOR_OPEN, false]];
  const entries = page.getByRole("main").getByRole("listitem");
  await expect(app.centre.getByRole("article", { name: "Alarm from Fridge" })).toBeVisible();
  await expect.poll(systemAlerts).toEqual([["Fridge", expect.stringContaining("door")]]);
  await expect(entries).toHaveText([/The <b>door<\/b> is open.Alarm · Not cleared/]);
  await expectAccessible(page);

  await app.button("History", app.centre).click();
  await expect(page).toHaveURL(/#\/history$/);
  Alerts.Alerts = [];
  await expect(entries).toHaveText([/Fridge · Alarm · Cleared at/]);
  await expect.poll(systemAlerts).toEqual([]);
  device.notifications.send({ type: "info", texts: { en: "The crème is cold." } });
  await expect(entries).toHaveCount(2);
  const search = page.getByRole("searchbox", { name: "Search the history" });
  await search.fill("CREME fridge");
  await expect(entries).toHaveText([/The crème is cold/]);
  await page.getByLabel("Kind").selectOption("Alerts");
  await expect(page.getByText("Nothing matches.")).toBeVisible();

  const history = async (...args) => (await sandbox.run([...JOYNERY, "history", ...args])).stdout;
  expect(await history("door")).toMatch(
    /^[-\d]+ [:\d]+ {2}alarm {2}Fridge: The <b>door<\/b> is open. \(cleared /,
  );
  const number = JSON.parse(await history("number", "Fridge", "currentTemperature", "--json"));
  expect(number).toMatchObject({ unit: "°C", min: 5, max: 12.5, latest: 12.5 });

  await page.reload();
  await expect(entries).toHaveCount(2);
  await app.button("Clear…").click();
  await app.confirm("Clear");
  await expect(page.getByText("No notifications, alerts or events have been recorded.")).toBeVisible();
});
