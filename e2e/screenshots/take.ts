// Takes the manual's pictures in the demo house. It needs pngquant, which makes them small.
//   npm run build && npx playwright test --config e2e/screenshots
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { noise, wavFile } from "../../core/testing/audio.ts";
import { expect, test } from "../fixtures.ts";

const TRACK_SECONDS = { "Morning Rain.wav": 95, "Harbour Lights.wav": 48, "Slow Train.wav": 72 };

async function take(page, name) {
  await page.mouse.move(0, 0);
  await page.evaluate(() => document.activeElement.blur());
  const picture = await page.screenshot({ animations: "disabled" });
  const smaller = execFileSync("pngquant", ["--nofs", "--strip", "-"], { input: picture });
  writeFileSync(`assets/screenshots/${name}.png`, smaller);
}

test("the manual's pictures", async ({ house, fileWith }) => {
  test.setTimeout(180_000);
  const { page } = house;
  await page.setViewportSize({ width: 1120, height: 800 });

  await house.open("Reading Lamp", "Lamp");
  await expect(page.getByRole("region", { name: "Light" })).toContainText("640 lm");
  await take(page, "lamp");

  await house.open("Reading Lamp", "Inspect");
  await page.getByRole("radio", { name: "/org/allseen/LSF/Lamp", exact: true }).check();
  await expect(page.getByRole("heading", { name: "org.allseen.LSF.LampState" })).toBeVisible();
  await take(page, "inspector");

  await house.button("Set up a new device").click();
  await page.getByRole("radio", { name: /AJ_Garden_Plug/ }).check();
  await house.button("Continue").click();
  await expect(page.getByLabel("Wi-Fi password")).toBeVisible();
  await take(page, "setup");
  await house.confirm("Cancel");

  const files = Object.entries(TRACK_SECONDS).map(([name, seconds]) =>
    fileWith(name, wavFile(noise(seconds))),
  );
  await house.open("Living Room Speaker", "Audio");
  await house.chooseFile(files);
  await expect(house.player).toContainText("Playing on Living Room Speaker");
  await house.button("Open the player").click();
  await page.getByRole("group", { name: "Bedroom Speaker" }).getByRole("checkbox").click();
  await expect(house.player).toContainText("Playing on 2 speakers");
  await expect(house.player).toContainText(/0:1\d/, { timeout: 30_000 });
  await take(page, "player");

  await house.open("Kitchen Oven", "Controls");
  await house.button("Start").click();
  await expect(house.reading("Inside")).toHaveText(/1\d\d/);
  await take(page, "oven");
});
