import { contextBridge, ipcRenderer, webUtils } from "electron";
import type { DesktopPreferences, DesktopShell, ShellMessage } from "../core/api/desktop.ts";
import type { Outcome } from "../core/api/protocol.ts";
import {
  API_CHANNEL,
  CONNECT_CHANNEL,
  FOLDER_CHANNEL,
  LOST_CHANNEL,
  MENU_CHANNEL,
  PLAYER_CHANNEL,
  PREFERENCES_CHANNEL,
} from "./channels.ts";

let connection: { id: string; received(text: string): void; lost(): void } | undefined;

// The IPC events stay in this file: through one, the page could reach `ipcRenderer`.
ipcRenderer.on(API_CHANNEL, (_, id: string, text: string) => {
  if (id === connection?.id) connection.received(text);
});
ipcRenderer.on(LOST_CHANNEL, (_, id: string) => {
  if (id === connection?.id) connection.lost();
});

const shell: DesktopShell<File & { path?: string }> = {
  async connect(received, lost) {
    const id = crypto.randomUUID();
    connection = { id, received, lost };
    const isOpen = (await ipcRenderer.invoke(CONNECT_CHANNEL, id)) as boolean;
    if (!isOpen) throw new Error("Joynery does not answer.");
    return (text) => ipcRenderer.send(API_CHANNEL, id, text);
  },
  onMessage(listener) {
    ipcRenderer.on(MENU_CHANNEL, (_, message: ShellMessage) => listener(message));
  },
  chooseFolder: () => ipcRenderer.invoke(FOLDER_CHANNEL) as Promise<string | undefined>,
  showsPlayer: (id) => ipcRenderer.send(PLAYER_CHANNEL, id),
  changePreferences: (change) =>
    ipcRenderer.invoke(PREFERENCES_CHANNEL, change) as Promise<Outcome<DesktopPreferences>>,
  pathOf(file) {
    // Electron 32 replaced `path` with `webUtils`.
    const path = file.path ?? webUtils.getPathForFile(file);
    if (path) return { ok: true, value: path };
    return {
      ok: false,
      error: { code: "file-error", message: `${file.name} is not a file on this computer. Save it first.` },
    };
  },
};

contextBridge.exposeInMainWorld("joynery", shell);
