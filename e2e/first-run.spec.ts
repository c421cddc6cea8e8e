import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { hasLan, Lan } from "../test/support/lan.ts";
import { JOYNERY } from "../test/support/processes.ts";
import { DEMO_DEVICES, expect, expectAccessible, test } from "./fixtures.ts";

test("a first run asks, and the demo is entered and left without a restart @electron", async ({
  launch,
  sandbox,
}) => {
  test.skip(!hasLan, "It needs a network namespace");
  (await new Lan(sandbox).addHost()).start([...JOYNERY, "simulate", "speaker", "--name", "Real Speaker"]);
  const app = await launch([], { JOYNERY_INTERFACE: "" });
  const { page } = app;
  const storedMode = () => JSON.parse(readFileSync(join(sandbox.dataDir, "start.json"), "utf8")).mode;
  const icon = app.row("Real Speaker").locator("img");

  await expect(page.getByRole("heading", { name: "Welcome to Joynery" })).toBeVisible();
  await expectAccessible(page);
  await app.button("Try the demo house").press("Enter");
  await expect(app.rows).toHaveCount(DEMO_DEVICES);
  await expect(page.getByRole("main")).toBeFocused();
  await app.open("Bedroom Speaker", "Audio");
  await app.button("Play a test sound").click();
  await expect(app.player).toContainText("Test sound");
  expect(readdirSync(sandbox.dataDir).filter((name) => name !== "window")).toEqual(["socket", "start.json"]);
  expect(storedMode()).toBe("demo");

  const leave = async () => {
    await app.button("Menu").click();
    await app.button("Leave the demo house…").click();
    await app.confirm("Search my network");
    await expect(app.rows).toHaveText([/Real Speaker/]);
    await expect(icon).toBeVisible();
  };
  await leave();
  await expect(app.player).toContainText("Nothing is playing");
  await expect.poll(storedMode).toBe("network");

  await app.button("Menu").click();
  await app.button("Try the demo house…").click();
  await app.confirm("Open the demo");
  await expect(app.rows).toHaveCount(DEMO_DEVICES);
  await expect(app.row("Real Speaker")).toHaveCount(0);
  await leave();
});
