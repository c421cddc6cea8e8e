import { join } from "node:path";
import { parseArgs } from "node:util";
import { app, dialog, safeStorage } from "electron";
import { AppHost } from "../core/app/app-host.ts";
import { resolvePlacement } from "../core/app/environment.ts";
import { messageOf } from "../core/base/errors.ts";
import type { Keychain } from "../core/base/json-file.ts";
import { openWindow } from "./window.ts";

// Not strict: Chromium's own switches arrive here too.
const { values: flags } = parseArgs({
  args: process.argv.slice(1),
  strict: false,
  options: {
    demo: { type: "boolean" },
    interface: { type: "string", multiple: true },
    "data-dir": { type: "string" },
  },
});
const placement = resolvePlacement({
  interface: flags.interface?.map(String),
  dataDir: flags["data-dir"]?.toString(),
});

function systemKeychain(): Keychain | undefined {
  if (!safeStorage.isEncryptionAvailable()) return undefined;
  return {
    encrypt: (text) => safeStorage.encryptString(text),
    decrypt: (bytes) => safeStorage.decryptString(bytes),
  };
}

async function start(): Promise<void> {
  await app.whenReady();
  const demo = flags.demo === true;
  const host = await AppHost.start({ ...placement, demo, keychain: demo ? undefined : systemKeychain() });
  app.once("will-quit", (event) => {
    // Speakers would go on playing what they hold.
    event.preventDefault();
    void host.close().finally(() => app.exit());
  });
  await openWindow(host);
}

app.setPath("userData", join(placement.dataDir, "window"));
app.on("window-all-closed", () => app.quit());
start().catch((error: unknown) => {
  dialog.showErrorBox("Joynery cannot start", messageOf(error));
  app.exit(1);
});
