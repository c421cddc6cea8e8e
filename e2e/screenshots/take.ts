// Takes the manual's pictures. It needs pngquant, which makes them small.
//   npm run build && npx playwright test --config e2e/screenshots
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { HostedDevice } from "../../core/device/hosted-device.ts";
import { kettle } from "../../core/testing/kettle.ts";
import { expect, test } from "../fixtures.ts";
import { MusicPage } from "../music-fixtures.ts";

async function take(page, name) {
  await page.mouse.move(0, 0);
  await page.evaluate(() => document.activeElement.blur());
  const picture = await page.screenshot({ animations: "disabled" });
  const smaller = execFileSync("pngquant", ["--strip", "-"], { input: picture });
  writeFileSync(`assets/screenshots/${name}.png`, smaller);
}

test("the demo house", async ({ house }) => {
  test.setTimeout(300_000);
  const { page } = house;
  await page.setViewportSize({ width: 1120, height: 800 });

  await expect(page.getByRole("main")).toContainText("21 °C");
  await take(page, "home");

  await house.open("Reading Lamp", "Lamp");
  await expect(page.getByRole("region", { name: "Light" })).toContainText("640 lm");
  await take(page, "lamp");

  await house.open("Reading Lamp", "Inspect");
  await page.getByRole("radio", { name: "/org/allseen/LSF/Lamp", exact: true }).check();
  await expect(page.getByRole("heading", { name: "org.allseen.LSF.LampState" })).toBeVisible();
  await take(page, "inspector");

  const music = await MusicPage.open(page);
  await music.choose("Play on…", "Slow Tides");
  await music.pickRoom("Study AllPlay");
  await expect(house.player).toContainText("Playing on Study AllPlay");
  await music.choose("Play on…", "Early Light");
  await music.pickRoom("Living Room Speaker");
  await expect(house.player).toContainText("Playing on Living Room Speaker");
  await take(page, "music");

  await house.button("Queue and speakers").click();
  await house.room("Bedroom Speaker").getByRole("checkbox").click();
  await expect(house.player).toContainText(/Playing on 2 speakers0:0[6-9]/);
  await page.getByRole("group", { name: "Music in the house" }).scrollIntoViewIfNeeded();
  await take(page, "player");

  await house.open("Hall Thermostat", "Controls");
  await expect(page.getByRole("group", { name: /^History of/ })).toContainText("Highest");
  // Its chart needs something to show.
  await page.waitForTimeout(150_000);
  await take(page, "thermostat");

  await house.open("Kitchen Oven", "Controls");
  await house.button("Start").click();
  await expect(house.reading("Inside")).toHaveText(/1\d\d/);
  await take(page, "oven");

  // This comes last, because it adds a device to the list.
  await house.button("Set up a new device").click();
  await page.getByRole("radio", { name: /AJ_Garden_Plug/ }).check();
  await house.button("Continue").click();
  await expect(page.getByLabel("Wi-Fi password")).toBeVisible();
  await take(page, "setup");
});

test("the screen that a driver gets", async ({ sandbox, page }) => {
  const device = await HostedDevice.start(kettle("Tea Kettle").spec, { interfaces: ["lo"] });
  sandbox.defer(() => device.close());
  const command = [process.execPath, "--import", "tsx", "e2e/serve-with-kettle.ts"];
  const [url] = await sandbox.start(command, { cwd: process.cwd() }).printed(/http\S+/);
  await page.setViewportSize({ width: 1120, height: 560 });
  await page.goto(url);
  await page.getByRole("option", { name: "Tea Kettle" }).click();
  await expect(page.getByRole("slider", { name: "Target temperature" })).toBeVisible();
  await take(page, "kettle");
});
