import { readFileSync } from "node:fs";
import { JOYNERY } from "../test/support/processes.ts";
import { expect, expectAccessible, test } from "./fixtures.ts";

test("a refused field keeps its edit and says why, and the rest is saved", async ({ house }) => {
  const { page } = house;
  await house.open("Kitchen Oven", "Settings");
  await page.getByRole("checkbox", { name: "Remember on this computer" }).check();
  await house.unlock();
  await expect(page.getByText("It still has the factory passcode")).toBeVisible();
  const welcome = page.getByRole("textbox", { name: "Welcome message" });
  await welcome.fill("x".repeat(1100));
  await page.getByRole("switch", { name: "Child lock" }).check();
  await house.button("Save").click();
  await expect(welcome).toHaveAccessibleDescription(/finds that value too long/);
  await expect(page.getByText("It now holds “What's cooking?”.")).toBeVisible();
  await expect(page.getByText("1 unsaved change")).toBeVisible();
  await expect(house.row("Kitchen Oven").getByRole("img", { name: "Unsaved changes" })).toBeVisible();
  await expectAccessible(page);

  await house.button("Choose a passcode…").click();
  await page.getByLabel("New passcode").fill("sesame");
  await page.getByLabel("Repeat it").fill("sesame");
  await house.confirm("Change passcode");
  await expect(page.getByText(/factory passcode/i)).toHaveCount(0);
  await expect(page.getByText("Remembered on this computer")).toBeVisible();
  await house.button("Factory reset…").scrollIntoViewIfNeeded();
  await house.button("Forget passcode…").click();
  await house.confirm("Forget");
  await expect(page.getByText("Kitchen Oven is locked")).toBeVisible();
});

test("a decimal comma is a decimal point, and a number with two readings is refused", async ({ house }) => {
  const { page } = house;
  await house.open("Kitchen Oven", "Settings");
  await house.unlock();
  const offset = page.getByLabel("Temperature offset", { exact: true });
  const brightness = page.getByLabel("Display brightness", { exact: true });
  const type = async (field, text) => {
    await field.clear();
    await field.pressSequentially(text);
  };
  await type(offset, "1,5");
  await house.button("Save").click();
  await expect(house.notices).toContainText("Settings saved.");
  await expect(offset).toHaveValue("1.5");
  await offset.press("ArrowDown");
  await expect(offset).toHaveValue("0.5");
  await type(offset, "1,500");
  await expect(offset).toHaveAccessibleDescription(/Enter 1500 or 1\.5/);
  await type(brightness, "1,5");
  await expect(brightness).toHaveAccessibleDescription("Enter a whole number from 0 to 255.");
});

test("a name that is saved with a new default language stays in view, and can be taken over", async ({
  house,
}) => {
  const { page } = house;
  await house.open("Kitchen Oven", "Settings");
  await house.unlock();
  const name = page.getByRole("textbox", { name: "Device name" });
  await name.fill("Stove");
  await page.getByRole("combobox", { name: "Default language" }).selectOption("de");
  await house.button("Save").click();
  await expect(house.row("Küchenofen")).toBeVisible();
  await expect(house.notices).toContainText("Renamed in English. It is listed by its German name");
  await expect(name).toHaveValue("Stove");
  await house.button("Rename that too").click();
  await expect(house.row("Stove")).toBeVisible();
});

test("the factory passcode is not suggested once it was refused, and typing again replaces it", async ({
  house,
}) => {
  const { page } = house;
  await house.open("Bedroom Speaker", "Settings");
  await house.unlock();
  await house.button("Change passcode…").click();
  await page.getByLabel("New passcode").fill("sesame");
  await page.getByLabel("Repeat it").fill("sesame");
  await page.getByRole("checkbox", { name: "Remember on this computer" }).check();
  await house.confirm("Change passcode");
  await house.button("Forget passcode…").click();
  await house.confirm("Forget");
  await house.unlock();
  await expect(page.getByRole("alert")).toContainText("not the passcode");
  await expect(page.getByRole("main")).not.toContainText("000000");
  await page.keyboard.type("sesame\n");
  await expect(page.getByRole("switch", { name: "Status light" })).toBeVisible();
});

test("an export is imported to two devices, after a preview", async ({ house, fileWith }, { project }) => {
  test.skip(project.name === "electron", "It saves through the system's own dialog");
  const { page } = house;
  await house.open("Bedroom Speaker", "Settings");
  await house.unlock();
  const [download] = await Promise.all([page.waitForEvent("download"), house.button("Export…").click()]);
  expect(download.suggestedFilename()).toBe("Bedroom Speaker settings.json");
  const edited = readFileSync(await download.path(), "utf8").replace(
    '"StatusLight": true',
    '"StatusLight": false',
  );
  await house.chooseFile(fileWith("speaker.json", Buffer.from(`\ufeff${edited}`, "utf16le")), "Import…");

  const dialog = page.getByRole("dialog");
  await dialog.getByRole("checkbox", { name: "Living Room Speaker" }).check();
  await house.button("Unlock…").click();
  await house.unlock();
  await expect(dialog.getByText("1 difference")).toHaveCount(2);
  await expect(dialog.getByText("Kept as its own: Device name")).toBeVisible();
  await dialog.getByRole("checkbox", { name: "Kitchen Oven" }).check();
  await expect(house.button("Unlock…")).toBeVisible();
  await expectAccessible(page);
  await house.confirm("Import to 2 devices");
  await expect(dialog.getByText("1 setting changed")).toHaveCount(2);
  await expect(dialog.getByText("Kitchen Oven needs its passcode.")).toBeVisible();
  await house.confirm("Done");
  await house.open("Living Room Speaker", "Settings");
  await expect(page.getByRole("switch", { name: "Status light" })).not.toBeChecked();
});

test("a device from an earlier run is shown offline, and can be forgotten", async ({
  launch,
  start,
  sandbox,
}) => {
  const oven = await start("simulate", "oven");
  await sandbox.run([...JOYNERY, "discover", "--count", "1"]);
  await oven.stop();
  const app = await launch();
  await expect(app.row("Kitchen Oven")).toContainText(/Seen .*Offline/);
  await app.row("Kitchen Oven").click();
  await expect(app.page.getByText("It was last seen on")).toBeVisible();
  await expectAccessible(app.page);
  await app.button("Forget this device…").click();
  await app.confirm("Forget");
  await expect(app.rows).toHaveCount(0);
});
