// The four jobs, against the simulated house.
import { readFileSync } from "node:fs";
import { noise, wavFile } from "../core/testing/audio.ts";
import { DEMO_DEVICES, expect, test } from "./fixtures.ts";

test("discover: list, search, filter and read About in each language @electron", async ({ house }) => {
  const { page } = house;
  await expect(house.rows).toHaveText([
    /Air Conditioner/,
    /Bedroom Speaker/,
    /Coffee MachineFennwick · CM-200/,
    /Hall Thermostat/,
    /Kitchen OvenJoynery · OV-60/,
    /Living Room Speaker/,
    /New Smart Plug/,
    /Patio AllPlay/,
    /Reading Lamp/,
    /Study AllPlay/,
    /Washing Machine/,
  ]);
  await expect(house.row("Kitchen Oven").getByRole("img", { name: "Online" })).toBeVisible();
  await expect(house.row("Kitchen Oven").locator("img")).toHaveJSProperty("complete", true);

  await page.getByLabel("Search devices").fill("ov-60");
  await expect(house.rows).toHaveText([/Kitchen Oven/]);
  await page.getByLabel("Search devices").fill("toaster");
  await house.button("Show all").click();
  await house.button("Filter by interface").click();
  await page.getByLabel("Interface", { exact: true }).fill("*.Stream.*");
  await expect(house.rows).toHaveText([/Bedroom/, /Living Room/]);
  await house.button("Filter by interface").click();

  await house.open("Kitchen Oven", "About");
  await expect(page.getByRole("tab")).toHaveText(["Controls", "About", "Settings", "History", "Inspect"]);
  await expect(house.fact("Capacity litres")).toHaveText("71");
  for (const group of ["Device", "Software"]) {
    await expect(
      page.getByRole("region", { name: group, exact: true }).locator("dd", { hasNotText: "Not given" }),
    ).toHaveCount(7);
  }
  await page.getByLabel("Language").selectOption("de");
  await expect(house.fact("Device name")).toHaveText("Küchenofen");
});

test("config: unlock, edit fields of each type, per language, and reset @electron", async ({ house }) => {
  const { page } = house;
  const name = page.getByRole("textbox", { name: "Device name" });
  await house.open("Kitchen Oven", "Settings");
  await house.unlock("123456");
  await expect(page.getByRole("alert")).toContainText("That is not the passcode of Kitchen Oven");
  await house.unlock();

  await name.fill("<b>Stove</b>");
  await page.getByRole("switch", { name: "Child lock" }).check();
  await page.getByRole("textbox", { name: "Favourite programs" }).fill("Pie\nRoast");
  await page.getByRole("spinbutton", { name: "Display brightness" }).fill("300");
  await house.button("Save").click();
  await expect(page.getByText("Enter a whole number from 0 to 255.")).toBeVisible();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type("40");
  await house.open("Kitchen Oven", "About");
  await house.open("Kitchen Oven", "Settings");
  await expect(page.getByText("4 unsaved changes")).toBeVisible();
  await house.button("Save").click();
  await expect(house.row("<b>Stove</b>")).toBeVisible();
  await expect(page.getByText("No changes")).toBeVisible();

  await page.getByLabel("Language", { exact: true }).selectOption("de");
  await expect(name).toHaveValue("Küchenofen");
  await expect(page.getByRole("spinbutton", { name: "Display brightness" })).toHaveValue("40");
  await name.fill("x".repeat(65));
  await house.button("Save").click();
  await expect(page.getByRole("alert")).toContainText("too long");
  await expect(name).toHaveValue("x".repeat(65));

  await page.getByLabel("Language", { exact: true }).selectOption("en");
  await expect(name).toHaveValue("<b>Stove</b>");
  await house.button("Reset Device name to its factory value").click();
  await expect(house.row("Kitchen Oven")).toBeVisible();

  // The window would not close over the edit that is left.
  await page.getByLabel("Language", { exact: true }).selectOption("de");
  await house.button("Discard").click();
  await expect(page.getByRole("img", { name: "Unsaved changes" })).toHaveCount(0);
});

test("config: change the passcode, restart and reset to the factory", async ({ house }) => {
  const { page } = house;
  await house.open("Bedroom Speaker", "Settings");
  await house.unlock();
  await page.getByRole("switch", { name: "Status light" }).uncheck();
  await house.button("Save").click();

  await house.button("Change passcode…").click();
  await page.getByLabel("New passcode").fill("sesame");
  await page.getByLabel("Repeat it").fill("sesam");
  await house.confirm("Change passcode");
  await expect(page.getByRole("alert")).toHaveText("The two passcodes differ.");
  await page.getByLabel("Repeat it").fill("sesame");
  await house.confirm("Change passcode");

  await house.button("Restart…").click();
  await house.confirm("Restart");
  await expect(page.getByText("Bedroom Speaker is restarting")).toBeVisible();
  await expect(house.notices).toContainText("has restarted, and is back");
  await expect(page.getByRole("switch", { name: "Status light" })).not.toBeChecked();
  await expect(house.rows).toHaveCount(DEMO_DEVICES);

  await house.button("Factory reset…").click();
  await house.confirm("Erase and reset");
  await house.unlock("sesame");
  await expect(page.getByRole("alert")).toContainText("not the passcode");
  await house.unlock();
  await expect(page.getByRole("switch", { name: "Status light" })).toBeChecked();
});

test("onboard: scan, a refused password, connect and offboard", async ({ house }) => {
  const { page } = house;
  const status = page.getByRole("region", { name: "Status" });
  const connect = async (password) => {
    await page.getByLabel("Wi-Fi password").fill(password);
    await house.button("Connect").click();
  };
  await house.open("New Smart Plug", "Wi-Fi");
  await house.unlock();
  await expect(status).toContainText("Not set up");
  await page.getByRole("radio", { name: "Café Lindström" }).check();
  await connect("short");
  await expect(page.getByRole("alert")).toContainText("8 to 63 characters");
  await connect("wrong horse");
  await expect(status).toContainText("Connecting");
  await expect(status).toContainText("The network refused the password.");

  await page.getByRole("radio", { name: "Another network" }).check();
  await page.getByLabel("Network name").fill("Hidden");
  await expect(house.button("Connect")).toHaveAttribute("aria-busy", "false");
  await connect("right horse");
  await expect(house.notices).toContainText("New Smart Plug is connected to Hidden.");
  await house.button("Forget network…").click();
  await house.confirm("Forget network");
  await expect(status).toContainText("Not set up");
});

test("stream: play, pause, volume, mute and stop, with the player staying @electron", async ({
  house,
  fileWith,
}) => {
  const { page, player } = house;
  await house.open("Living Room Speaker", "Audio");
  await house.chooseFile(fileWith("diary.wav", "Dear diary"));
  await expect(page.getByRole("alert")).toContainText("diary.wav is not audio");

  await house.chooseFile(fileWith("rain.wav", wavFile(noise(30))));
  await expect(player).toContainText("rain.wavPlaying on Living Room Speaker");
  await player.getByRole("slider", { name: "Volume" }).fill("25");
  await house.button("Mute", player).click();
  await expect(page.getByRole("main").getByRole("slider")).toHaveValue("25");

  await house.open("Kitchen Oven", "About");
  await expect(player).toContainText(/0:0[1-9]0:30/);
  await house.button("Pause", player).click();
  await expect(player).toContainText("Paused on");

  // What is shown after a reload comes from the controller and the speaker, not from the page.
  await page.reload();
  await expect(player.getByRole("slider", { name: "Volume" })).toHaveValue("25");
  await expect(house.button("Mute", player)).toHaveAttribute("aria-pressed", "true");
  await house.button("Play", player).click();
  await expect(player).toContainText("Playing on");
  await house.button("Stop", player).click();
  await expect(player).toContainText("Stopped on");
});

test("stream: the samples arrive whole across a pause", async ({ launch, start, fileWith }) => {
  const [wav, recording] = [wavFile(noise(3)), fileWith("out.wav", "")];
  await start("sink", "--name", "Desk", "--record", recording);
  const app = await launch();
  await app.open("Desk", "Audio");
  await app.chooseFile(fileWith("rain.wav", wav));
  await app.button("Pause", app.player).click();
  await app.button("Play", app.player).click();
  await expect(app.player).toContainText("Finished on Desk");
  expect(readFileSync(recording).equals(wav)).toBe(true);
});
