import type { Page } from "@playwright/test";
import { JOYNERY } from "../test/support/processes.ts";
import { expect, expectAccessible, phoneTest, test } from "./fixtures.ts";

const barOf = (page: Page) => page.getByRole("region", { name: "Scenes" });
const deviceIn = (page: Page, name: string) => page.getByRole("dialog").getByRole("group", { name });

test("a scene is made, run, edited and deleted, and names a device that has gone", async ({
  sandbox,
  launch,
  start,
}) => {
  const joynery = async (...args) => (await sandbox.run([...JOYNERY, ...args])).stdout;
  const [, speaker] = await Promise.all([
    start("simulate", "lamp"),
    start("simulate", "speaker"),
    start("simulate", "oven"),
  ]);
  const app = await launch(["--interface", "lo"]);
  const { page } = app;
  const bar = barOf(page);
  const lamp = deviceIn(page, "Reading Lamp");
  const oven = deviceIn(page, "Kitchen Oven");

  await app.button("New scene").click();
  await page.getByLabel("Name").fill("Evening");
  for (const name of ["Reading Lamp", "Living Room Speaker", "Kitchen Oven"]) {
    await page.getByRole("checkbox", { name }).check();
  }
  await joynery("control", "Reading Lamp", "brightness=35", "color=ff8000");
  await expect(lamp.getByRole("checkbox", { name: "Brightness 35 %" })).toBeChecked();
  await expect(lamp.getByRole("checkbox", { name: "Colour #ff8000" })).toBeChecked();
  await expect(oven.getByRole("checkbox", { checked: true })).toHaveCount(1);
  await expect(oven.getByRole("checkbox", { name: "Start" })).toHaveCount(0);
  await app.confirm("Save");
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText(
    "Nothing of Kitchen Oven is ticked",
  );
  await oven.getByRole("checkbox", { name: "Temperature 180 °C" }).check();
  await expectAccessible(page);
  await app.confirm("Save");

  await app.button("All lights off").click();
  await expect(bar.getByRole("status")).toHaveText("Every device followed “All lights off”.");
  expect(await joynery("state", "Reading Lamp")).toMatch(/Power +off/);

  await speaker.stop("SIGTERM");
  await app.button("Evening").click();
  await expect(bar.getByRole("alert")).toContainText(
    /1 of 3 devices did not follow “Evening”.*Living Room Speaker/,
  );
  expect(await joynery("state", "Reading Lamp")).toMatch(/Power +on/);
  await expectAccessible(page);
  await app.button("Dismiss", bar).click();

  // An edit keeps the saved values, and an update takes what can be read.
  await page.setViewportSize({ width: 360, height: 640 });
  await joynery("control", "Reading Lamp", "brightness=90", "colorTemperature=3000");
  await app.chooseFromMenu("Change Evening", "Edit");
  await expect(lamp).toContainText("35 %");
  await page.getByRole("checkbox", { name: "Kitchen Oven" }).uncheck();
  await app.confirm("Save");
  await app.chooseFromMenu("Change Evening", "Update");
  await expect(lamp).toContainText("90 %");
  await expect(deviceIn(page, "Living Room Speaker")).toContainText("As saved.");
  await expect(app.button("Save")).toBeInViewport({ ratio: 1 });
  await app.confirm("Save");
  await expect(page.getByRole("dialog")).toHaveCount(0);
  expect(await joynery("scene", "list")).toMatch(
    /^Evening\n.*Speaker +volume \d+, mute off\n.*Lamp +power on, brightness 90 %, colorTemperature 3000 K\n$/,
  );

  await app.chooseFromMenu("Change Evening", "Rename");
  await page.getByRole("textbox", { name: "Name" }).fill("Night");
  await app.confirm("Rename");
  await app.chooseFromMenu("Change Night", "Delete");
  await app.confirm("Delete");
  await expect(bar.getByRole("button")).toHaveText(["New scene", "All lights off"]);
});

phoneTest("the demo house's scenes work by touch", async ({ phone }) => {
  for (const name of ["Reading", "Film night"]) {
    await phone.button(name).tap();
    await expect(barOf(phone.page).getByRole("status")).toHaveText(`Every device followed “${name}”.`);
  }
});
