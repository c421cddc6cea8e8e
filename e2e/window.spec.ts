import { createSocket } from "node:dgram";
import { readFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import AxeBuilder from "@axe-core/playwright";
import { oven } from "../core/simulator/devices.ts";
import { HostedDevice } from "../core/device/hosted-device.ts";
import { hasLan } from "../test/support/lan.ts";
import { JOYNERY } from "../test/support/processes.ts";
import { DEMO_DEVICES, App, expect, test } from "./fixtures.ts";

test("an empty network, then a device that vanishes and returns to its row with its edits", async ({
  launch,
  start,
}) => {
  const app = await launch();
  const { page } = app;
  await expect(page.getByRole("heading", { name: /Looking for devices|No devices yet/ })).toBeVisible();
  const first = await start("simulate", "oven");
  await app.open("Kitchen Oven", "Settings");
  await app.unlock();
  await page.getByRole("textbox", { name: "Welcome message" }).fill("Unsaved");

  await first.stop();
  await expect(app.row("Kitchen Oven")).toContainText("Offline");
  await expect(page.getByText("Kitchen Oven is offline")).toBeVisible();
  await start("simulate", "oven");
  await expect(page.getByRole("textbox", { name: "Welcome message" })).toHaveValue("Unsaved");
  await expect(app.rows).toHaveCount(1);
});

test("with no network the app says so, and a malformed packet is a notice that can be dismissed", async ({
  launch,
  sandbox,
}) => {
  test.skip(!hasLan, "It needs a network namespace with no adapter");
  const app = await launch([], { JOYNERY_INTERFACE: "" });
  await app.button("Search my network").click();
  await expect(app.page.getByText("This computer is not on a network")).toBeVisible();
  const socket = createSocket("udp4");
  sandbox.defer(() => socket.close());
  socket.send("\x11\x01\x00", 9956, "127.0.0.1");
  await expect(app.notices).toContainText("Ignored a packet from 127.0.0.1");
  await app.button("Dismiss").click();
  await expect(app.notices).toBeEmpty();
});

test("a half-typed passcode survives a new announcement", async ({ launch, start, sandbox }) => {
  await start("simulate", "oven");
  const app = await launch();
  const passcode = app.page.getByLabel("Passcode", { exact: true });
  await app.open("Kitchen Oven", "Settings");
  await passcode.fill("000");
  const rename = [
    ...JOYNERY,
    "config",
    "set",
    "Kitchen Oven",
    "DeviceName=Stove",
    "--data-dir",
    sandbox.folder(),
  ];
  await sandbox.run(rename, { env: { JOYNERY_PASSCODE: "000000" } });
  await expect(app.page.getByText("Stove is locked")).toBeVisible();
  await expect(passcode).toHaveValue("000");
});

test("a device that refuses the connection is an error that can be retried", async ({ launch, sandbox }) => {
  let isBusy = true;
  const device = await HostedDevice.start({ ...oven(), accept: async () => !isBusy }, { interfaces: ["lo"] });
  sandbox.defer(() => device.close());
  const app = await launch();
  await app.open("Kitchen Oven", "About");
  await expect(app.page.getByRole("alert")).toContainText("Kitchen Oven refused the connection");
  isBusy = false;
  await app.button("Try again").click();
  await expect(app.fact("Model number")).toHaveText("OV-60");
});

test("renaming and playing work by keyboard alone", async ({ house }) => {
  const { page } = house;
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const tabTo = async (locator) => {
    await expect(locator).toBeVisible();
    for (
      let count = 0;
      count < 40 && !(await locator.evaluate((element) => element.matches(":focus")));
      count++
    ) {
      await press("Tab");
    }
    await expect(locator).toBeFocused();
  };

  await press("ControlOrMeta+f");
  await page.keyboard.type("living speaker");
  await expect(house.rows).toHaveText([/Living Room Speaker/]);
  await tabTo(page.getByRole("listbox", { name: "Devices" }));
  await press("Home");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Living Room Speaker");
  await tabTo(page.getByRole("tab", { name: "About" }));
  await press("ArrowRight");
  await tabTo(house.button("Play a test sound"));
  await press("Enter");
  await tabTo(house.button("Pause", house.player));
  await press("Space");
  await expect(house.player).toContainText("Test soundPaused");

  await press("ControlOrMeta+f");
  await tabTo(page.getByRole("tab", { name: "Audio" }));
  await press("ArrowRight");
  await tabTo(page.getByLabel("Passcode"));
  await page.keyboard.type("000000\n");
  await tabTo(page.getByRole("textbox", { name: "Device name" }));
  await page.keyboard.type("Living Den\n");
  await expect(house.row("Living Den")).toBeVisible();
  await tabTo(house.button("Restart…"));
  await press("Enter", "Escape");
  await expect(house.button("Restart…")).toBeFocused();
});

for (const colorScheme of ["light", "dark"]) {
  test(`axe finds nothing wrong in ${colorScheme}`, async ({ house }) => {
    const { page } = house;
    const check = async (landmark) => {
      await expect(landmark).toBeVisible();
      // The default mode opens a second page, which Electron does not allow.
      const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
      expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
    };
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    await expect(page.locator("html")).toHaveAttribute("data-theme", colorScheme);
    await house.open("Kitchen Oven", "About");
    await check(house.fact("Address"));
    await house.open("Kitchen Oven", "Settings");
    await house.unlock("1");
    await check(page.getByRole("alert"));
    await house.unlock();
    await check(house.button("Save"));
    await house.open("New Smart Plug", "Wi-Fi");
    await house.unlock();
    await page.getByRole("radio", { name: "Another network" }).check();
    await check(house.button("Connect"));
    await house.open("Bedroom Speaker", "Audio");
    await house.button("Play a test sound").click();
    await check(house.player.getByRole("slider", { name: "Volume" }));
  });
}

test("the page has no way to Node, and its policy stops injected scripts @electron", async ({ house }) => {
  const { page } = house;
  expect(await page.evaluate(() => [typeof globalThis.require, typeof globalThis.process])).toEqual([
    "undefined",
    "undefined",
  ]);
  page.removeAllListeners("console");
  const ran = await page.evaluate(() => {
    document.body.append(
      Object.assign(document.createElement("script"), { textContent: "globalThis.ran = true" }),
    );
    return globalThis.ran === true;
  });
  expect(ran).toBe(false);
});

test("the window is sandboxed, and hands only web links to the system @electron", async ({ launch }, {
  project,
}) => {
  test.skip(project.name !== "electron", "A browser has its own rules");
  const { page, electron } = await launch();
  const preferences = await electron.evaluate(({ BrowserWindow, shell }) => {
    globalThis.opened = [];
    shell.openExternal = async (url) => void globalThis.opened.push(url);
    return BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences();
  });
  expect(preferences).toMatchObject({ sandbox: true, contextIsolation: true, nodeIntegration: false });
  page.removeAllListeners("console");
  const urls = ["file:///nothing", "other://nothing", "http://localhost/page"];
  await page.evaluate((all) => all.forEach((url) => window.open(url)), urls);
  await expect.poll(() => electron.evaluate(() => globalThis.opened)).toEqual([urls[2]]);
  expect(electron.windows()).toHaveLength(1);
});

test("the window asks the internet for nothing, not even a dictionary @electron", async ({
  launch,
  fileWith,
}, { project }) => {
  test.skip(project.name !== "electron", "A browser has its own rules");
  const log = fileWith("requests.json", "");
  const app = await launch(["--demo", `--log-net-log=${log}`]);
  await expect(app.rows).toHaveCount(DEMO_DEVICES);
  await app.quit();
  const { events } = JSON.parse(readFileSync(log, "utf8"));
  expect(events.map(({ params }) => params?.url).filter((url) => url?.startsWith("http"))).toEqual([]);
});

test("the page can load none of the person's files @electron", async ({ launch, fileWith }, { project }) => {
  test.skip(project.name !== "electron", "A browser has its own rules");
  const { page } = await launch();
  page.removeAllListeners("console");
  const picture = fileWith("private.svg", readFileSync("assets/icon.svg"));
  const loads = (src) =>
    new Promise((resolve) => {
      const outcomes = { onload: () => resolve(true), onerror: () => resolve(false) };
      Object.assign(new Image(), { src, ...outcomes });
    });
  const climbing = `/${encodeURIComponent(relative("dist/renderer", picture))}`;
  for (const url of [pathToFileURL(picture).href, climbing]) {
    expect(await page.evaluate(loads, url)).toBe(false);
  }
  const own = await page.locator("link[rel=icon]").getAttribute("href");
  expect(await page.evaluate(loads, own)).toBe(true);
});

test("the theme that the first release stored is kept, and then a new choice @electron", async ({
  launch,
  sandbox,
  fileWith,
}, { project }) => {
  test.skip(project.name !== "electron", "A browser's storage has not moved");
  const firstRelease = `
    const { app, BrowserWindow } = require("electron");
    app.setPath("userData", ${JSON.stringify(join(sandbox.dataDir, "window"))});
    app.on("session-created", (session) => session.setSpellCheckerLanguages([]));
    app.whenReady().then(async () => {
      const { webContents } = new BrowserWindow();
      await webContents.loadFile(${JSON.stringify(fileWith("index.html", ""))});
      await webContents.executeJavaScript('localStorage.setItem("theme", "dark")');
      app.quit();
    });`;
  await sandbox.run([process.env.JOYNERY_TEST_ELECTRON, "--no-sandbox", fileWith("main.cjs", firstRelease)]);
  const start = async () => {
    const { electron, quit } = await launch();
    const findPage = () => electron.windows().find((page) => page.url().includes("index.html"));
    await expect.poll(findPage).toBeDefined();
    return new App(findPage(), quit);
  };

  const first = await start();
  await expect(first.page.locator("html")).toHaveAttribute("data-theme", "dark");
  await first.button("Menu").click();
  await first.page.getByRole("radio", { name: "Light" }).click();
  await first.quit();
  const second = await start();
  await second.button("Menu").click();
  await expect(second.page.getByRole("radio", { name: "Light" })).toBeChecked();
});

test("only the app's own window is served the API @electron", async ({ launch, fileWith }, { project }) => {
  test.skip(project.name !== "electron", "A browser is admitted by its token");
  const { page, electron } = await launch(["--demo"]);
  const opened = electron.waitForEvent("window");
  await electron.evaluate(
    ({ BrowserWindow }, { preload, empty }) => {
      void new BrowserWindow({ webPreferences: { preload } }).loadFile(empty);
    },
    { preload: resolve("dist/electron/preload.cjs"), empty: fileWith("empty.html", "") },
  );
  const stranger = await opened;
  const askForDevices = async () => {
    globalThis.answers = [];
    const send = await globalThis.joynery.connect(
      (text) => globalThis.answers.push(text),
      () => {},
    );
    send(JSON.stringify({ id: 1, name: "devices.list" }));
  };

  await expect(stranger.evaluate(askForDevices)).rejects.toThrow("No handler registered");
  await page.evaluate(askForDevices);
  await expect
    .poll(() => page.evaluate(() => globalThis.answers))
    .toEqual([expect.stringContaining('"ok":true')]);
  expect(await stranger.evaluate(() => globalThis.answers)).toEqual([]);
});
