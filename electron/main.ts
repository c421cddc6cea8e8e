import { basename } from "node:path";
import { app, dialog, safeStorage } from "electron";
import { desktopName } from "../package.json";
import { createClient, type AppApi } from "../core/api/client.ts";
import { Connection } from "../core/api/connection.ts";
import { SharedApp } from "../core/api/shared-app.ts";
import { messageOf } from "../core/base/errors.ts";
import type { Keychain } from "../core/base/json-file.ts";
import { createBridges } from "../core/bridges/bridges.ts";
import { setUpAlerts } from "./alerts.ts";
import { readArguments } from "./arguments.ts";
import { EarlierStorage } from "./earlier-storage.ts";
import { wasOpenedAtLoginOnMac } from "./login-item.ts";
import { keepPageSilent, setUpMediaKeys } from "./media-keys.ts";
import { setUpMenu } from "./menu.ts";
import { setUpOpeningFiles } from "./open-files.ts";
import { explainRoles } from "./other-joynery.ts";
import { declarePagesScheme, PAGES_DIR, servePages } from "./pages.ts";
import { Playback } from "./playback.ts";
import { Preferences } from "./preferences.ts";
import { claimDataFolder, onSecondStart } from "./single-instance.ts";
import { setUpStayingAwake } from "./stay-awake.ts";
import { setUpTray } from "./tray.ts";
import { recallBounds } from "./window-bounds.ts";
import { AppWindow } from "./window.ts";

const { placement, demo, isAtLogin, files } = readArguments();

function systemKeychain(): Keychain | undefined {
  if (!safeStorage.isEncryptionAvailable()) return undefined;
  return {
    encrypt: (text) => safeStorage.encryptString(text),
    decrypt: (bytes) => safeStorage.decryptString(bytes),
  };
}

async function start(): Promise<{ api: AppApi; window: AppWindow }> {
  await app.whenReady();
  const earlierStorage = new EarlierStorage();
  servePages();
  const shared = new SharedApp({
    ...placement,
    demo,
    pagesDir: PAGES_DIR,
    openKeychain: systemKeychain,
    hasHeartbeat: true,
    createBridges,
  });
  shared.failure.catch(giveUp);
  // They arise before there is a page to show them.
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  await earlierStorage.moveOnce().catch((error: unknown) => warn(messageOf(error)));
  const [memory, preferences] = await Promise.all([recallBounds(warn), Preferences.recall(placement, warn)]);
  app.once("will-quit", (event) => {
    // Speakers would go on playing what they hold.
    event.preventDefault();
    void Promise.allSettled([shared.close(), memory.saved()]).then(() => app.exit());
  });

  const isHidden = preferences.staysInTray && (isAtLogin || wasOpenedAtLoginOnMac());
  const window = new AppWindow(shared.connect, memory.bounds, !isHidden);
  window.frame.on("closed", () => app.quit());
  memory.follow(window.frame, isHidden);
  preferences.offerTo(window.frame.webContents);
  shared.roleChanged.on(explainRoles(window));
  // The main process is a client of the API like any other.
  const api = createClient(new Connection(shared.connect), {});
  const playback = new Playback(api, window);
  setUpAlerts(api, window);
  setUpMenu(api, window, playback, placement.dataDir);
  setUpMediaKeys(playback, window);
  setUpStayingAwake(playback);
  setUpTray(window, playback, preferences);
  for (const message of warnings) window.notify("warning", message);
  await window.load();
  return { api, window };
}

function giveUp(error: unknown): never {
  dialog.showErrorBox("Joynery cannot start", messageOf(error));
  process.exit(1);
}

if (claimDataFolder(placement.dataDir, files)) {
  // Windows shows notifications only under the id of the installer's shortcut.
  if (process.platform === "win32") app.setAppUserModelId(basename(desktopName, ".desktop"));
  keepPageSilent();
  declarePagesScheme();
  // Chromium fetches a dictionary from Google for each of these languages, even if no window checks spelling.
  app.on("session-created", (session) => session.setSpellCheckerLanguages([]));
  // Without a listener, the app would quit when a hidden window of `EarlierStorage` closes.
  app.on("window-all-closed", () => undefined);
  const open = setUpOpeningFiles(start().catch(giveUp));
  if (files.length > 0) open(files);
  onSecondStart(open);
  // A click on its icon in the Dock.
  app.once("browser-window-created", () => app.on("activate", () => open([])));
} else {
  console.error(`Joynery is already open on ${placement.dataDir}. For another copy, give it a --data-dir.`);
  app.exit();
}
