import { join } from "node:path";
import { BrowserWindow, nativeTheme, shell } from "electron";
import type { AppHost } from "../core/app/app-host.ts";
import { ignoreFailure } from "../core/base/log.ts";
import { EVENT_CHANNEL, REQUEST_CHANNEL } from "./channels.ts";

export async function openWindow(host: AppHost): Promise<void> {
  const window = new BrowserWindow({
    title: "Joynery",
    width: 1120,
    height: 760,
    minWidth: 760,
    minHeight: 520,
    autoHideMenuBar: true,
    // The page's own background, so that nothing flashes before it has drawn.
    backgroundColor: nativeTheme.shouldUseDarkColors ? "#141518" : "#f6f6f4",
    webPreferences: {
      preload: join(__dirname, "preload.cjs"),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      // It would download dictionaries.
      spellcheck: false,
    },
  });
  const page = window.webContents;

  // The page's own `ipc` hears no other window.
  page.ipc.handle(REQUEST_CHANNEL, ({ senderFrame }, name: unknown, args: unknown) =>
    host.handle(senderFrame === page.mainFrame ? name : undefined, args),
  );
  window.on(
    "close",
    host.events.on((event) => page.send(EVENT_CHANNEL, event)),
  );

  page.session.setPermissionRequestHandler((_page, _permission, answer) => answer(false));
  page.on("will-navigate", (event) => event.preventDefault());
  page.setWindowOpenHandler(({ url }) => {
    if (/^https?:\/\//i.test(url)) void ignoreFailure(shell.openExternal(url));
    return { action: "deny" };
  });

  await window.loadFile(join(__dirname, "../renderer/index.html"));
}
