// Each sample of the reference's DeviceEmulator in the page. JOYNERY_TEST_SCREENSHOTS names a folder for their pictures.
import { join } from "node:path";
import { SAMPLES } from "../test/interop/emulator-samples.ts";
import { startEmulator } from "../test/interop/emulator.ts";
import { hasReference, Lan, ON_BRIDGE } from "../test/support/lan.ts";
import { expect, expectAccessible, test } from "./fixtures.ts";

/** Words that a sample's page shows only once the device has been read. */
function sign(values) {
  if ("power" in values) return values.power ? "On" : "Off";
  if ("battery" in values) return String(values.battery);
  return "locked" in values ? "Unlocked" : "Closed";
}

test("the 17 standard appliances each open on their controls", async ({ sandbox, launch }) => {
  test.skip(!hasReference("DeviceEmulator"), "ALLJOYN_REFERENCE_BIN must hold DeviceEmulator");
  test.setTimeout(240_000);
  const lan = new Lan(sandbox);
  const app = await launch([], ON_BRIDGE);
  const { page } = app;
  const look = async (name) => {
    await expectAccessible(page);
    const folder = process.env.JOYNERY_TEST_SCREENSHOTS;
    if (folder) await page.screenshot({ path: join(folder, `emulator-${name}.png`) });
  };

  const emulators = new Map();
  for (const { sample } of SAMPLES) emulators.set(sample, await startEmulator(sandbox, lan, sample));
  await expect(app.rows).toHaveCount(SAMPLES.length, { timeout: 60_000 });
  // The integrated sample starts with alarms, which open the notifications.
  await expect(app.centre).toContainText("worse");
  await app.button(/^Close/, app.centre).click();
  await page.setViewportSize({ width: 1120, height: 1300 });
  for (const { sample, values } of SAMPLES) {
    await app.row(emulators.get(sample).name).click();
    await expect(page.getByRole("heading", { level: 1 })).toContainText(emulators.get(sample).name);
    await expect(page.getByRole("tab", { selected: true })).toHaveText("Controls");
    await expect(page.getByRole("tabpanel")).toContainText(sign(values));
    await look(sample);
  }

  const plug = emulators.get("smartplug-control");
  await app.row(plug.name).click();
  plug.change("CurrentPower.CurrentPower", 873);
  await expect(page.getByRole("tabpanel")).toContainText("873");
  await page.getByRole("tabpanel").getByRole("switch").click();
  await expect.poll(() => plug.read("OnOffStatus.IsOn")).toBe(false);

  await app.button("Home").click();
  await expect(page.getByRole("main")).toContainText("Virtual Window Sensor");
  await look("home");
});
