import { FAULTS } from "../test/support/faults.ts";
import { hasLan, Lan } from "../test/support/lan.ts";
import { isInstalled, JOYNERY } from "../test/support/processes.ts";
import { expect, expectAccessible, test } from "./fixtures.ts";

test("an empty list is explained, and a device is added by its address", async ({ launch, sandbox }) => {
  test.skip(!hasLan || !isInstalled("nft"), "It needs a network namespace and nftables");
  const lan = new Lan(sandbox);
  FAULTS.noMulticast(lan);
  await (await lan.addHost()).start([...JOYNERY, "simulate", "oven"]).printed(/Ready/);
  const app = await launch([], { JOYNERY_INTERFACE: "" });
  await app.button("Search my network").click();
  const { page } = app;

  await expect(page.getByRole("heading", { name: "No devices yet" })).toBeVisible();
  await page.getByLabel("A device’s address").fill("192.168.9.9");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert")).toContainText("on another subnet");
  await expect(page.getByRole("heading", { name: "This network blocks multicast" })).toBeVisible();
  await expect(page.getByText("Answered only when asked directly")).toBeVisible();
  await expectAccessible(page);

  await app.button("Add 10.77.0.2").click();
  await expect(app.row("Kitchen Oven")).toBeVisible();
});

test("what the doctor says ends with its cause", async ({ launch, sandbox }) => {
  test.skip(!hasLan, "It needs a network namespace");
  const host = await new Lan(sandbox).addHost();
  const app = await launch([], { JOYNERY_INTERFACE: "" });
  await app.button("Search my network").click();
  const { page } = app;
  await app.button("Network settings").click();
  await page.getByRole("tab", { name: "Doctor" }).click();

  const field = page.getByLabel("A device’s address");
  await field.fill("kitchen");
  await field.press("Enter");
  await expect(page.getByRole("alert")).toContainText("not an IPv4 address");
  await field.fill(host.address);
  await expect(page.getByRole("alert")).toBeHidden();
  await field.press("Enter");
  await expect(field).toBeEmpty();
  await expect(page.getByText("No answer yet")).toBeVisible();
  await expect(app.button("Check again")).toBeVisible();
  await expect(page.getByText("Nothing is wrong with the network")).toBeHidden();

  await host.start([...JOYNERY, "simulate", "oven"]).printed(/Ready/);
  await expect(page.getByText("Has answered")).toBeVisible();
  await expect(page.getByText("Nothing is wrong with the network")).toBeVisible();
});
