// Unsaved edits are not lost to a reload or a close without a question.
import { once } from "node:events";
import { expect, test } from "./fixtures.ts";

async function edit(house) {
  await house.open("Kitchen Oven", "Settings");
  await house.unlock();
  const welcome = house.page.getByRole("textbox", { name: "Welcome message" });
  await welcome.fill("Not saved");
  await expect(house.page.getByText("1 unsaved change")).toBeVisible();
  return welcome;
}

test("a browser asks before a reload, but only while there are unsaved edits", async ({ house }) => {
  const { page } = house;
  const questions = [];
  page.on("dialog", (dialog) => dialog.dismiss().then(() => questions.push(dialog.type())));
  const welcome = await edit(house);
  await page.evaluate(() => location.reload());
  await expect.poll(() => questions).toEqual(["beforeunload"]);
  await expect(welcome).toHaveValue("Not saved");
  expect(await page.evaluate(() => JSON.stringify([localStorage, sessionStorage]))).not.toContain(
    "Not saved",
  );

  await house.button("Discard").click();
  await page.reload();
  expect(questions).toHaveLength(1);
});

test("the window asks before a reload and before it closes @electron", async ({ house, sandbox }, {
  project,
}) => {
  test.skip(project.name !== "electron", "A browser has its own question");
  const { page, electron } = house;
  // A failure must not leave a window that refuses to close.
  const child = electron.process();
  sandbox.defer(() => child.kill("SIGKILL"));
  // Playwright would answer the page's objection by itself.
  page.on("dialog", () => {});
  /** Stands in for the system's dialog, and resolves once that button has been pressed in it. */
  const answer = (action, label) =>
    electron.evaluate(
      ({ app, dialog, BrowserWindow }, wanted) =>
        new Promise((resolve) => {
          dialog.showMessageBox = async (parent, { buttons }) => {
            // Nobody answers before the page has settled after its objection.
            await parent.webContents.executeJavaScript("new Promise(requestAnimationFrame)");
            resolve(buttons.includes(wanted.label));
            await new Promise((later) => setTimeout(later));
            return { response: buttons.indexOf(wanted.label) };
          };
          const [window] = BrowserWindow.getAllWindows();
          if (wanted.action === "quit") app.quit();
          else window[wanted.action]();
        }),
      { action, label },
    );

  const welcome = await edit(house);
  for (const action of ["reload", "close", "quit"]) {
    expect(await answer(action, "Keep editing")).toBe(true);
    await expect(welcome).toHaveValue("Not saved");
  }
  // The page still hears from the controller.
  await page.getByRole("textbox", { name: "Device name" }).fill("Kitchen Oven 2");
  await house.button("Save").click();
  await expect(house.row("Kitchen Oven 2")).toBeVisible();

  await welcome.fill("Lost");
  await Promise.all([page.waitForEvent("load"), answer("reload", "Discard and reload")]);
  await house.open("Kitchen Oven", "Settings");
  await expect(welcome).toHaveValue("Not saved");

  await welcome.fill("Lost");
  const exited = once(child, "exit");
  await answer("quit", "Discard and quit");
  expect(await exited).toEqual([0, null]);
});
