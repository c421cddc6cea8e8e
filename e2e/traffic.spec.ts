import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { expect, expectAccessible, test } from "./fixtures.ts";

/** Electron would open the system's dialog, so it is told the path. */
async function saved({ page, electron }, button, path) {
  if (electron) {
    await electron.evaluate(({ session }, to) => {
      globalThis.saving = new Promise((resolve) =>
        session.defaultSession.once("will-download", (_, item) => {
          item.setSavePath(to);
          item.once("done", () => resolve());
        }),
      );
    }, path);
    await button.click();
    await electron.evaluate(() => globalThis.saving);
  } else {
    const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
    await download.saveAs(path);
  }
  return readFileSync(path);
}

test("traffic is followed, filtered, decoded, saved and cleared @electron", async ({ house, sandbox }) => {
  const { page } = house;
  const list = page.getByRole("listbox", { name: "Traffic" });
  const rows = list.getByRole("option");
  const details = page.getByRole("region", { name: "Details" });
  const filter = page.getByLabel("Filter traffic");
  const status = page.locator(".traffic-footer > .muted");
  const count = async () => Number((await status.innerText()).replace(/\D/g, ""));
  const causeTraffic = async () => {
    const before = await count();
    await house.button("Search again").click();
    await expect.poll(count).toBeGreaterThan(before);
  };

  // Reading a panel fills the list beyond the window.
  await house.open("Washing Machine", "Controls");
  await expect(house.reading("Now")).toHaveText("Ready");
  await house.open("Kitchen Oven", "About");
  await expect(house.fact("Energy class")).toBeVisible();
  await house.button("Network settings").click();
  await page.getByRole("tab", { name: "Traffic" }).click();

  // It follows until it is scrolled up.
  await causeTraffic();
  await expect(house.button("Latest")).toBeHidden();
  // An entry that arrives within the same frame scrolls it down again.
  await expect(async () => {
    await list.evaluate((element) => element.scrollTo({ top: 0 }));
    await expect(house.button("Latest")).toBeVisible({ timeout: 1_000 });
  }).toPass();
  await causeTraffic();
  await expect(rows.first()).toHaveAttribute("aria-posinset", "1");
  await house.button("Latest").click();
  await expect(rows.first()).not.toHaveAttribute("aria-posinset", "1");

  // The details take room from the list, and must not cover their row.
  await list.press("End");
  await expect(details).toBeVisible();
  await expect(list.getByRole("option", { selected: true })).toBeInViewport({ ratio: 0.9 });

  await filter.fill('"kitchen oven" getaboutdata');
  await expect(rows.first()).toContainText(/Kitchen Oven.*Call.*About.GetAboutData.* m?s$/);
  await list.press("Home");
  await house.button(/^Reply, .* later$/).click();
  await expect(details.getByRole("group", { name: "Decoded" })).toContainText('"EnergyClass": "A+"');
  await expect(details.getByRole("group", { name: "Bytes" })).toContainText("0000  6c 02");
  await expectAccessible(page);
  await filter.fill("(.*");
  await expect(page.getByText("Nothing matches")).toBeVisible();
  await filter.clear();

  const folder = sandbox.folder();
  const capture = await saved(house, house.button("For Wireshark…"), join(folder, "a.pcapng"));
  expect([capture.toString("hex", 0, 4), capture.includes("GetAboutData")]).toEqual(["0a0d0d0a", true]);
  const files = unzipSync(await saved(house, house.button("For a bug report…"), join(folder, "a.zip")));
  expect(Buffer.from(files["devices.json"]).toString()).toContain("Kitchen Oven");

  await house.button("Pause the list").click();
  await house.button("Clear the recording").click();
  await house.button("Search again").click();
  await expect(status).toHaveText("Paused · 0 entries");
  await house.button("Resume the list").click();
  await filter.fill("search");
  await expect(rows.first()).toContainText("mDNS");
  await filter.fill("getaboutdata oven");
  await expect(page.getByText("Nothing matches")).toBeVisible();
});
