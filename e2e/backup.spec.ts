import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { openController } from "../core/api/open-controller.ts";
import { expect, expectAccessible, test } from "./fixtures.ts";

test("a backup is saved under a passphrase, shown, and restored in every window", async ({
  sandbox,
  launch,
  start,
  fileWith,
}) => {
  const app = await launch();
  const { page } = app;
  const api = await openController({ dataDir: sandbox.dataDir, interfaces: ["lo"] });
  sandbox.defer(() => api.close());
  const music = sandbox.folder();
  await start("simulate", "lamp");
  const { id } = await api.devices.find({ query: "Reading Lamp", timeoutMs: 20_000 });
  await api.home.addRoom({ name: "Hall" });
  const [{ id: room }] = (await api.home.get()).rooms;
  await api.home.place({ id, room });
  await api.music.addFolder({ path: music });
  const second = await app.secondWindow();
  await app.button("Menu").click();
  await app.button("Preferences").click();
  await page.getByRole("tab", { name: "Backup" }).click();

  const dialog = page.getByRole("dialog");
  await app.button("Back up with secrets…").click();
  await dialog.getByLabel("Passphrase", { exact: true }).fill("open up");
  await dialog.getByLabel("Passphrase again").fill("open");
  await app.confirm("Back up");
  await expect(dialog.getByRole("alert")).toHaveText("The two passphrases differ.");
  await dialog.getByLabel("Passphrase", { exact: true }).fill("open up");
  await dialog.getByLabel("Passphrase again").fill("open up");
  const [download] = await Promise.all([page.waitForEvent("download"), app.confirm("Back up")]);
  const file = join(sandbox.folder(), download.suggestedFilename());
  await download.saveAs(file);
  await expect(page.getByRole("region", { name: "Back up" })).toContainText(
    "It holds 1 device, 1 room and 1 music folder.",
  );

  await api.home.renameRoom({ room, name: "Cellar" });
  await expect(second.page.getByRole("heading", { name: "Cellar" })).toBeVisible();
  rmSync(music, { recursive: true });
  await app.chooseFile(fileWith("half.joynery", readFileSync(file).subarray(0, 200)), "Restore…");
  await expect(page.getByRole("alert")).toContainText("half.joynery is damaged or incomplete");
  await app.chooseFile(file, "Restore…");
  await dialog.getByLabel("Passphrase").fill("open");
  await app.confirm("Open");
  await expect(dialog.getByRole("alert")).toContainText("not the passphrase");
  await dialog.getByLabel("Passphrase").fill("open up");
  await app.confirm("Open");
  await expect(dialog).toContainText("It replaces this computer’s 1 room and 1 music folder.");
  await expect(dialog).toContainText(`${music} is not on this computer`);
  await expectAccessible(page);

  await app.confirm("Restore");
  await expect(app.notices).toContainText("The backup is restored. What it replaced is kept in");
  await expect(app.notices).toContainText(`${music} is not on this computer`);
  await expect(second.page.getByRole("heading", { name: "Hall" })).toBeVisible();
});
