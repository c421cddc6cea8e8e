import { readFileSync } from "node:fs";
import { JOYNERY } from "../test/support/processes.ts";
import { expect, expectAccessible, test } from "./fixtures.ts";

test("an owner names a machine's numbers, and another imports the file", async ({
  house,
  sandbox,
  fileWith,
}) => {
  const { page } = house;
  await house.open("Coffee Machine", "Controls");
  const second = await house.secondWindow();
  await page.bringToFront();
  await house.button("Customize…").click();
  const editor = page.getByRole("dialog", { name: "Customize Coffee Machine" });
  await expect(editor.getByLabel("Applies to").locator(":checked")).toHaveText("every Fennwick CM-200");

  await house.button(/^Boiler temp/, editor).click();
  await editor.getByLabel("Name").fill("<b>Boiler</b>");
  await editor.getByLabel("Unit").fill("°C");
  await editor.getByLabel("Scale").fill("0");
  await house.button("Save").click();
  await expect(editor.getByRole("alert")).toContainText("cannot be 0");
  await editor.getByLabel("Scale").fill("0,1");
  await house.button("Save").click();
  await expect(house.button(/^<b>Boiler/, editor)).toContainText(/9\d(\.\d)? °Craw 9\d\d/);

  await house.button(/^State/, editor).click();
  await editor.getByRole("radio", { name: "Labels" }).check();
  await house.button("Add a label for 1").click();
  await page.keyboard.type("Ready");
  await expectAccessible(page);
  await house.button("Save").click();
  await house.button("Hide Water level").click();
  await house.button("Add a button…").click();
  await page.getByLabel("Method").selectOption("Brew");
  await page.getByLabel("cups").fill("2");
  await page.getByLabel("Name of the button").fill("Two cups");
  await house.button("Add").click();

  await expect(second.reading("State")).toHaveText("Ready");
  await expect(second.page.getByText("Water level")).toHaveCount(0);
  await second.button("Two cups…").click();
  await expect(second.page.getByRole("dialog")).toContainText("CoffeeMachine.Brew(2)");
  await second.confirm("Two cups");
  await expect(second.reading("State")).toHaveText("2");

  const [download] = await Promise.all([page.waitForEvent("download"), house.button("Export…").click()]);
  expect(download.suggestedFilename()).toBe("Fennwick CM 200 profile.yaml");
  const text = readFileSync(await download.path(), "utf8");
  await house.button("Reset…").click();
  await house.button("Reset").click();
  await expect(second.reading("Water level")).toBeVisible();

  await house.chooseFile(fileWith("bad.yaml", text.replace("scale", "scael")), "Import…");
  await expect(page.getByRole("alert")).toHaveText(/^bad.yaml, line \d+: "scael" .* Did you mean "scale"\?$/);
  await page.keyboard.press("Escape");
  const good = fileWith("good.yaml", text);
  await house.chooseFile(good, "Import…");
  const preview = page.getByRole("dialog", { name: "Import “Fennwick CM-200”?" });
  await expect(preview).toContainText(/Here that is Coffee Machine.*Two cups.*Brew\(2\)/);
  await house.button("Import").click();
  await expect(second.reading("<b>Boiler</b>")).toContainText("°C");

  const profile = (...args) => sandbox.run([...JOYNERY, "profile", ...args]);
  expect((await profile("export", "fennwick cm-200")).stdout).toBe(text);
  await profile("remove", "Fennwick CM-200");
  await expect(second.reading("Water level")).toBeVisible();
  expect((await profile("import", good, "--yes")).stderr).toMatch(/Two cups +\S+Brew\(2\)/);
  await expect(second.reading("<b>Boiler</b>")).toBeVisible();
});
