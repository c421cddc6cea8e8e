// The wizard, against the demo's boxed devices and its simulated Wi-Fi.
import { expect, expectAccessible, test } from "./fixtures.ts";

async function begin(house, network) {
  await house.button("Set up a new device").click();
  const wizard = house.page.getByRole("dialog");
  await wizard.getByRole("radio", { name: network }).check();
  await house.button("Continue").click();
  return wizard;
}

test("a wrong password, a retry, and a second device with its own passcode", async ({ house }) => {
  const wizard = await begin(house, /AJ_Garden_Plug/);
  const [name, password] = [wizard.getByLabel("Device name"), wizard.getByLabel("Wi-Fi password")];
  await expect(name).toHaveValue("Garden Plug");
  await expect(wizard.getByRole("radio", { name: /^Home WPA2/ })).toBeChecked();
  await name.fill("Pond <Pump>");
  await password.fill("short");
  await house.button("Connect").click();
  await expect(wizard.getByRole("alert")).toContainText("8 to 63 characters");

  await password.fill("wrong password");
  await password.press("Enter");
  await expect(wizard.getByRole("alert")).toContainText("The network refused the password.");
  await expect(password).toHaveValue("wrong password");
  await expect(name).toHaveValue("Pond <Pump>");
  await expectAccessible(house.page);
  await password.fill("right password");
  await house.button("Try again").click();
  await expect(wizard).toContainText('Pond <Pump> is on "Home", and ready to use.');

  await house.button("Set up another").click();
  await expect(wizard.getByRole("radio")).toHaveCount(2);
  await house.button("Continue").click();
  await wizard.getByLabel("Passcode").fill("111111");
  await house.button("Continue").click();
  await expect(wizard.getByRole("alert")).toContainText("passcode");
  await wizard.getByLabel("Passcode").fill("123456");
  await house.button("Continue").click();
  await expect(password).toHaveValue("right password");
  await house.button("Connect").click();
  await house.button("Done").click();
  await expect(house.page.getByRole("heading", { level: 1 })).toHaveText("Heater Plug");
  await expect(house.row("Pond <Pump>").getByRole("img", { name: "Online" })).toBeVisible();
});

test("a password that is typed again at once never becomes the name", async ({ house }) => {
  const { keyboard } = house.page;
  const wizard = await begin(house, /AJ_Garden_Plug/);
  const [name, password] = [wizard.getByLabel("Device name"), wizard.getByLabel("Wi-Fi password")];
  await password.fill("short");
  await name.press("Enter");
  await expect(wizard.getByRole("alert")).toContainText("8 to 63 characters");
  await keyboard.type("wrong password");
  await expect(name).toHaveValue("Garden Plug");
  await keyboard.press("Enter");
  await expect(wizard.getByRole("alert")).toContainText("refused the password");
  await keyboard.type("right password");
  await expect(name).toHaveValue("Garden Plug");
  await expect(password).toHaveValue("right password");

  await wizard.getByRole("radio", { name: "Café Lindström" }).check();
  await expect(wizard.getByRole("alert")).toHaveCount(0);
});

test("a refused password is not shown for another network on the Wi-Fi tab", async ({ house }) => {
  const { page } = house;
  await house.open("New Smart Plug", "Wi-Fi");
  await house.unlock();
  await page.getByRole("radio", { name: "Café Lindström" }).check();
  await page.getByLabel("Wi-Fi password").fill("wrong horse");
  await house.button("Connect").click();
  await expect(page.getByRole("alert")).toContainText("refused the password");
  await page.getByRole("radio", { name: "Home Guest" }).check();
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("an absent setup network is named, and cancelling leaves the device in its box", async ({ house }) => {
  await house.button("Set up a new device").click();
  const wizard = house.page.getByRole("dialog");
  await wizard.getByRole("radio", { name: "Another network…" }).check();
  await wizard.getByLabel("Network name").fill("Toaster");
  await house.button("Continue").click();
  await expect(wizard.getByRole("alert")).toContainText('cannot find the network "Toaster"');

  await house.button("Start again").click();
  await house.button("Continue").click();
  await expect(wizard.getByLabel("Device name")).toBeFocused();
  await house.page.keyboard.press("Escape");
  await expect(house.row("Garden Plug")).toContainText("Offline");
});

test("a reload ends the setup that the last page began @electron", async ({ house }) => {
  const expectToBegin = async (network) => {
    const wizard = await begin(house, network);
    await expect(wizard.getByLabel("Device name")).toBeVisible({ timeout: 20_000 });
  };
  await expectToBegin(/AJ_Garden_Plug/);
  await house.page.reload();
  // Only one setup can run at a time.
  await expectToBegin(/AJ_Garden_Plug/);
});
