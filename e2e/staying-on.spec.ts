// The desktop app in the tray, at login, and beside `serve`.
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { noise, wavFile } from "../core/testing/audio.ts";
import { isLinux } from "../core/testing/system.ts";
import { routerPids } from "../test/support/controllers.ts";
import { hasLan } from "../test/support/lan.ts";
import { JOYNERY } from "../test/support/processes.ts";
import { DEMO_DEVICES, expect, expectAccessible, test } from "./fixtures.ts";

// eslint-disable-next-line no-empty-pattern -- Playwright reads a hook's needs from this pattern.
test.beforeEach(({}, { project }) => test.skip(project.name !== "electron", "A browser has none of this"));

const isShown = ({ electron }) =>
  electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].isVisible());
const closeWindow = ({ electron }) =>
  electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());

/** Stands in for the desktop's tray. The result chooses from the icon's menu. */
async function watchTray({ electron }) {
  await electron.evaluate(({ Tray }) => {
    const { setContextMenu } = Tray.prototype;
    Tray.prototype.setContextMenu = function (menu) {
      globalThis.trayMenu = menu;
      setContextMenu.call(this, menu);
    };
  });
  return (label) =>
    electron.evaluate(
      (_, wanted) => globalThis.trayMenu.items.find((item) => item.label === wanted).click(),
      label,
    );
}

async function openPreferences({ page, electron }) {
  await electron.evaluate(({ Menu }) => {
    const items = Menu.getApplicationMenu().items.flatMap(({ submenu }) => submenu.items);
    items.find(({ label }) => label === "Preferences").click();
  });
  await page.getByRole("tab", { name: "Desktop" }).click();
  return {
    tray: page.getByRole("switch", { name: "Stay in the tray" }),
    login: page.getByRole("switch", { name: "Start at login" }),
  };
}

test("it stays in the tray with its unsaved edits, and starts there at login @electron", async ({
  launch,
  sandbox,
}) => {
  test.skip(!isLinux, "Elsewhere it would change this user's real login items");
  const env = { XDG_CONFIG_HOME: sandbox.folder() };
  const autostart = join(env.XDG_CONFIG_HOME, "autostart");
  const app = await launch(["--demo"], env);
  const { page, electron } = app;
  const child = electron.process();
  // Playwright would answer the page's objection by itself.
  page.on("dialog", () => {});
  await expect(app.rows).toHaveCount(DEMO_DEVICES);
  const chooseInTray = await watchTray(app);
  const { tray, login } = await openPreferences(app);
  await expect(tray).not.toBeChecked();
  await tray.click();
  await expect(page.getByText("This desktop seems to have no tray.")).toBeVisible();
  await login.click();
  await expect(login).toBeChecked();
  await expectAccessible(page);
  const [entry] = readdirSync(autostart);
  expect(readFileSync(join(autostart, entry), "utf8")).toContain(
    ` --data-dir=${sandbox.dataDir} --interface=lo --at-login\n`,
  );

  await app.open("Kitchen Oven", "Settings");
  await app.unlock();
  const welcome = page.getByRole("textbox", { name: "Welcome message" });
  await welcome.fill("Not saved");
  const alerts = await app.watchSystemAlerts();
  await closeWindow(app);
  expect(await isShown(app)).toBe(false);
  await expect.poll(alerts).toContainEqual(["Joynery is still running", expect.any(String)]);
  // Only the app has this house.
  expect((await sandbox.run([...JOYNERY, "state", "Kitchen Oven"])).status).toBe(0);
  await chooseInTray("Open Joynery");
  expect(await isShown(app)).toBe(true);
  await closeWindow(app);
  await sandbox.run([process.env.JOYNERY_TEST_ELECTRON, resolve("."), "--no-sandbox"], { env });
  await expect.poll(() => isShown(app)).toBe(true);

  const answerNext = (label) =>
    electron.evaluate(({ dialog }, wanted) => {
      dialog.showMessageBox = async (parent, { buttons }) => {
        // Nobody answers before the page has settled after its objection.
        await parent.webContents.executeJavaScript("new Promise(requestAnimationFrame)");
        globalThis.wasAsked = true;
        return { response: buttons.indexOf(wanted) };
      };
    }, label);
  await closeWindow(app);
  await answerNext("Keep editing");
  await chooseInTray("Quit Joynery");
  await expect.poll(() => electron.evaluate(() => globalThis.wasAsked)).toBe(true);
  expect(await isShown(app)).toBe(true);
  await expect(welcome).toHaveValue("Not saved");
  await closeWindow(app);
  expect(await isShown(app)).toBe(false);
  await answerNext("Discard and quit");
  const exited = once(child, "exit");
  await chooseInTray("Quit Joynery");
  expect(await exited).toEqual([0, null]);

  const bounds = { x: 0, y: 0, width: 800, height: 600 };
  const maximized = JSON.stringify({ version: 1, bounds, isMaximized: true });
  writeFileSync(join(sandbox.dataDir, "window/bounds.json"), maximized);
  const next = await launch(["--at-login"], env);
  await expect(next.page.getByRole("navigation").first()).toBeAttached();
  expect(await isShown(next)).toBe(false);
  await next.electron.evaluate(({ app }) => app.emit("activate"));
  await expect.poll(() => isShown(next)).toBe(true);
  const switches = await openPreferences(next);
  for (const each of Object.values(switches)) {
    await expect(each).toBeChecked();
    await each.click();
    await expect(each).not.toBeChecked();
  }
  expect(readdirSync(autostart)).toEqual([]);
  const closed = once(next.electron.process(), "exit");
  await closeWindow(next);
  expect(await closed).toEqual([0, null]);
});

test("it uses a running serve, takes over from it, and hands over to the next @electron", async ({
  launch,
  start,
  fileWith,
  page: tab,
}) => {
  test.skip(!hasLan, "Other programs' routers would be counted");
  const routersAmong = (...children) =>
    children.filter(({ pid }) => routerPids().includes(pid)).map(({ pid }) => pid);
  const [first] = await Promise.all([start("serve"), start("simulate", "lamp", "--name", "Hall")]);
  const app = await launch();
  const desktop = app.electron.process();
  await expect(app.row("Hall")).toBeVisible();
  expect(routersAmong(first.child, desktop)).toEqual([first.child.pid]);

  first.child.kill("SIGSTOP");
  await expect(app.page.getByRole("heading", { name: "Reconnecting" })).toBeVisible({ timeout: 20_000 });
  expect(routersAmong(first.child, desktop)).toEqual([first.child.pid]);
  await first.stop("SIGKILL");
  await start("simulate", "lamp", "--name", "Porch");
  await expect(app.row("Porch")).toBeVisible();
  // The main process has followed too.
  const song = fileWith("song.wav", wavFile(noise(1)));
  await app.electron.evaluate(({ app }, path) => app.emit("open-file", { preventDefault() {} }, path), song);
  await expect(app.tracks).toHaveText([/song.wav/]);

  const second = await start("serve");
  expect(routersAmong(second.child, desktop)).toEqual([desktop.pid]);
  await tab.goto(second.stdout.trim());
  await expect(tab.getByRole("option", { name: "Porch" })).toBeVisible();
  await app.quit();
  await start("simulate", "lamp", "--name", "Attic");
  await expect(tab.getByRole("option", { name: "Attic" })).toBeVisible();
});
