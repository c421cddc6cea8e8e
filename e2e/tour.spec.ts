// The screens that no other test holds to axe, and the flows that no other test does by keyboard.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { noise, wavFile } from "../core/testing/audio.ts";
import { expect, expectAccessible, test } from "./fixtures.ts";

/** Presses Tab until the control has the focus, and fails if the focus was nowhere to begin with. */
async function tabTo(control) {
  const page = control.page();
  await expect(control).toBeVisible();
  await expect(page.locator(":focus")).toHaveCount(1);
  for (let count = 0; count < 60 && !(await control.evaluate((each) => each.matches(":focus"))); count++) {
    await page.keyboard.press("Tab");
  }
  await expect(control).toBeFocused();
}

async function activate(control, key = "Enter") {
  await tabTo(control);
  await control.page().keyboard.press(key);
}

test("the menu, the wizard, the player and notifications by keyboard alone", async ({ fileWith, house }) => {
  const { page } = house;
  const { keyboard } = page;
  const dialog = page.getByRole("dialog");
  await keyboard.press("ControlOrMeta+f");

  await activate(house.button("Menu"));
  await expectAccessible(page);
  await activate(house.button("Leave the demo house…"));
  await expect(dialog).toBeVisible();
  await keyboard.press("Escape");
  await expect(house.button("Menu")).toBeFocused();
  await keyboard.press("Enter");
  await activate(page.getByRole("radio", { name: "System" }), "ArrowLeft");
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
  await keyboard.press("ArrowRight");
  await keyboard.press("Escape");

  await keyboard.press("Shift+Tab");
  await keyboard.press("Shift+Tab");
  await activate(house.button("Set up a new device"));
  await expect(dialog.getByRole("radio", { name: /AJ_Garden_Plug/ })).toBeChecked();
  await expectAccessible(page);
  await activate(house.button("Continue"));
  await tabTo(dialog.getByLabel("Wi-Fi password"));
  await keyboard.type("right password\n");
  await tabTo(house.button("Done"));
  await expectAccessible(page);
  await keyboard.press("Enter");
  await expect(house.button("Set up a new device")).toBeFocused();

  // Each of these buttons goes when it is pressed, and the keyboard stays near its place.
  await keyboard.press("ControlOrMeta+f");
  await keyboard.type("bedroom");
  await expect(house.rows).toHaveText([/Bedroom Speaker/]);
  await activate(page.getByRole("listbox", { name: "Devices" }), "Home");
  await activate(page.getByRole("tab", { name: "About" }), "ArrowRight");
  await activate(house.button("Play a test sound"));
  await activate(house.button("Open the player"));
  await expect(page.getByRole("main")).toBeFocused();
  await house.chooseFile(fileWith("rain.wav", wavFile(noise(1))), "Add files…");
  await activate(house.button("Remove rain.wav"));
  await expect(page.getByRole("region", { name: "Queue" }).and(page.locator(":focus-within"))).toBeVisible();

  await keyboard.press("ControlOrMeta+f");
  await keyboard.press("Shift+Tab");
  await activate(house.button(/^Notifications/));
  await activate(house.button("Dismiss", house.centre));
  await expect(house.centre).toContainText("Nothing to report");
  await keyboard.press("Escape");
  await expect(house.button("Notifications")).toBeFocused();
});

test("with every device offline the doctor is a click away, and many speakers come in steps", async ({
  launch,
  sandbox,
}) => {
  const devices = Array.from({ length: 60 }, (_, index) => ({
    device: String(index).padStart(32, "0"),
    lastSeen: new Date().toISOString(),
    about: { DeviceId: `id-${index}`, DeviceName: `Speaker ${index + 1}` },
    objects: {
      "/Speaker/In": ["org.alljoyn.Stream"],
      "/Speaker/In/Audio": ["org.alljoyn.Stream.Port", "org.alljoyn.Stream.Port.AudioSink"],
    },
  }));
  writeFileSync(join(sandbox.dataDir, "devices.json"), JSON.stringify({ version: 1, devices }));
  const app = await launch();
  const { page } = app;

  for (const place of ["main", "navigation"]) {
    await app.row("Speaker 2").first().click();
    await app.button("Check the network", page.getByRole(place)).click();
    await expect(page.getByRole("tab", { name: "Doctor", selected: true })).toBeVisible();
  }
  await expectAccessible(page);

  await app.button("Queue and speakers").click();
  const speakers = page.getByRole("region", { name: "Rooms" }).getByRole("checkbox");
  await expect(speakers).toHaveCount(50);
  await app.button("Show more (10 left)").press("Enter");
  await expect(speakers).toHaveCount(60);
  await expect(app.button(/^Show more/)).toHaveCount(0);
  await expect(page.getByRole("region", { name: "Rooms" }).and(page.locator(":focus-within"))).toBeVisible();
});

test("the smallest window has room for a device's name beside its warning", async ({ house }) => {
  const { page } = house;
  await page.setViewportSize({ width: 760, height: 560 });
  await house.open("Living Room Speaker", "Settings");
  await house.unlock();
  await expect(page.getByTitle("It still has the factory passcode")).toBeVisible();
  const name = page.getByRole("heading", { level: 1 });
  expect(await name.evaluate((each) => each.scrollWidth - each.clientWidth)).toBe(0);
  await expectAccessible(page);
});
