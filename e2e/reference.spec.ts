// The app against the reference implementation's devices, each on a test host of its own.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { noise, wavFile } from "../core/testing/audio.ts";
import { hasReference, Lan, ON_BRIDGE } from "../test/support/lan.ts";
import { expect, test } from "./fixtures.ts";

const needs = (...programs) =>
  test.skip(!hasReference(...programs), `ALLJOYN_REFERENCE_BIN must hold ${programs.join(", ")}`);

test.describe("control panels", () => {
  for (const [program, name] of [
    ["ThinControllee", "Generic Board"],
    ["ControlPanelProducer", "testDeviceName"],
  ]) {
    test(`${program}'s oven`, async ({ sandbox, launch }) => {
      needs(program, "ProducerBasic");
      const lan = new Lan(sandbox);
      const app = await launch([], ON_BRIDGE);
      const { page } = app;
      const oven = await lan.startReference(program);
      await app.open(name, "Controls");
      await page.getByRole("combobox", { name: "Oven Temperature" }).selectOption("Very Hot (225 Degrees)");
      await app.button("Start Oven").click();
      await app.button("Turn on oven light…").click();
      await app.confirm("No");
      await expect(page.getByRole("dialog")).toBeHidden();
      await expect(page.getByRole("alert")).toHaveCount(0);
      await page.getByLabel("Language").selectOption("de-AT");
      await expect(page.getByLabel("Ofentemperatur").locator(":checked")).toHaveText("Sehr Heiss (225 Grad)");
      if (program === "ThinControllee") return;

      await oven.printed(/Starting the Oven[^]*Action2 was called/);
      oven.child.stdin.write("\n");
      await app.button("Yes", app.centre).click();
      await oven.printed(/Action1 was called/);
      await lan.startReference("ProducerBasic");
      const notification = app.centre.getByRole("article").filter({ hasText: "Hello World" });
      await expect(notification.getByRole("link")).toHaveText(["Icon", /Listen in English/, /Listen in/]);
      await expect(notification).toContainText("does not serve control panels");
    });
  }
});

test("all four jobs @electron", async ({ sandbox, launch, fileWith }) => {
  needs("AboutService", "ThinControllee", "ConfigService", "OnboardingService", "SinkService");
  const lan = new Lan(sandbox);
  const app = await launch([], ON_BRIDGE);
  const { page } = app;

  // First and alone, so that it attaches to the app's own router.
  await lan.startReference("ThinControllee");
  await app.open("Generic Board", "About");
  await expect(app.fact("Address")).toHaveText("10.77.0.2");
  await expect(app.fact("Device name")).toContainText("Company A");

  await lan.startReference("AboutService");
  await app.open("Manufacturer · 123456", "About");
  await page.getByLabel("Language").selectOption("es");
  await expect(app.fact("Device name")).toHaveText("Mi dispositivo Nombre");

  await lan.startReference("ConfigService");
  await app.open("deviceName", "Settings");
  await app.unlock();
  await page.getByRole("textbox", { name: "Device name" }).fill("Pantry");
  await app.button("Save").click();
  await expect(app.row("Pantry")).toBeVisible();

  const onboardee = await lan.startReference("OnboardingService", "--auth=speke", "--pass=1234");
  await app.open("My device nameCompany", "Wi-Fi");
  await app.unlock("1234");
  await page.getByRole("radio", { name: "wifi_A" }).check();
  await page.getByLabel("Wi-Fi password").fill("secret123");
  await app.button("Connect").click();
  await onboardee.printed(/ssid='wifi_A'.*passphrase='secret123'[^]*connect/);

  const sink = await lan.startReference("SinkService", "-Dfile:out.pcm", "Kitchen");
  const pcm = noise(6);
  await app.open("Kitchen", "Audio");
  await app.chooseFile(fileWith("rain.wav", wavFile(pcm)));
  await expect(app.player).toContainText("Finished on Kitchen", { timeout: 20_000 });
  expect(readFileSync(join(sink.cwd, "out.pcm")).equals(pcm)).toBe(true);
});

test("the sample lamp @electron", async ({ sandbox, launch }) => {
  needs("LampService");
  const lan = new Lan(sandbox);
  const app = await launch([], ON_BRIDGE);
  const { page } = app;
  const lamp = await lan.startReference("LampService");
  await app.open("Device Name", "Lamp");
  await expect(app.fact("Shape")).toHaveText("PAR30");

  await page.getByRole("slider", { name: "Brightness" }).fill("50");
  await lamp.printed(/Updating Brightness to 2147483647/);
  await app.button("Red").click();
  await lamp.printed(/Updating Saturation to 4294967294/);
  await app.button("Pulse").click();
  await lamp.printed(/numPulses=3/);
  await app.button("Fade out").click();
  await lamp.printed(/transitionPeriod=3000/);
  await expect(page.getByRole("switch", { name: "Power" })).not.toBeChecked();
  await app.button("Clear fault 4").click();
  await expect(app.notices).toContainText("still reports fault 4");
});
