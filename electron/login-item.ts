import { createHash } from "node:crypto";
import { basename, join, resolve } from "node:path";
import { app } from "electron";
import { desktopName } from "../package.json";
import { defaultDataDir, type Placement } from "../core/api/placement.ts";
import { JoyneryError } from "../core/base/errors.ts";
import { ignoreFailure } from "../core/base/log.ts";
import { AT_LOGIN } from "./arguments.ts";
import { AutostartFile } from "./autostart.ts";

/** The system holds this choice, as the person can also change it in the system's settings. */
export interface LoginItem {
  isOn(): Promise<boolean>;
  set(isOn: boolean): Promise<void>;
}

/** Each data folder has an item of its own, which starts Joynery on that folder and on today's interfaces. */
export async function openLoginItem({ dataDir, interfaces }: Placement): Promise<LoginItem> {
  const folder = resolve(dataDir);
  const isUsualFolder = folder === defaultDataDir();
  if (process.platform === "darwin") return macLoginItem(isUsualFolder && interfaces.length === 0);

  const suffix = isUsualFolder ? "" : `-${createHash("sha256").update(folder).digest("hex").slice(0, 8)}`;
  const name = basename(desktopName, ".desktop") + suffix;
  const args = [
    ...(process.defaultApp ? [app.getAppPath()] : []),
    // Where it was needed now, nothing would start without it.
    ...(process.argv.includes("--no-sandbox") ? ["--no-sandbox"] : []),
    ...(isUsualFolder ? [] : [`--data-dir=${folder}`]),
    ...interfaces.map((each) => `--interface=${each}`),
    `--${AT_LOGIN}`,
  ];
  if (process.platform === "win32") return windowsLoginItem(name, args);

  const path = join(app.getPath("appData"), "autostart", `${name}.desktop`);
  const file = new AutostartFile(path, [linuxProgram(), ...args]);
  await ignoreFailure(file.followProgram());
  return file;
}

export const wasOpenedAtLoginOnMac = (): boolean =>
  process.platform === "darwin" && app.getLoginItemSettings().wasOpenedAtLogin;

/** An AppImage runs from a mount that is new each time. The variables may also be inherited from another AppImage. */
function linuxProgram(): string {
  const { APPIMAGE, APPDIR } = process.env;
  return APPIMAGE && APPDIR && process.execPath.startsWith(`${APPDIR}/`) ? APPIMAGE : process.execPath;
}

function windowsLoginItem(name: string, words: string[]): LoginItem {
  // Electron joins them with spaces. A backslash before the closing quote would escape it.
  const args = words.map((word) => `"${word.replace(/\\+$/, "$&$&")}"`);
  const path = `"${process.execPath}"`;
  return {
    isOn: async () =>
      app.getLoginItemSettings({ path, args }).launchItems.some((item) => item.name === name && item.enabled),
    set: async (isOn) => app.setLoginItemSettings({ openAtLogin: isOn, enabled: isOn, name, path, args }),
  };
}

/** macOS gives a login item no arguments. */
function macLoginItem(needsNoArguments: boolean): LoginItem {
  return {
    isOn: async () => needsNoArguments && app.getLoginItemSettings().openAtLogin,
    async set(isOn) {
      if (!needsNoArguments) {
        const message = "macOS cannot start Joynery at login with a --data-dir or an --interface.";
        throw new JoyneryError("unsupported", message);
      }
      app.setLoginItemSettings({ openAtLogin: isOn });
    },
  };
}
