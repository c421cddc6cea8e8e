import { contextBridge, ipcRenderer, webUtils } from "electron";
import type { AppEvent, Bridge } from "../core/app/contract.ts";
import { EVENT_CHANNEL, REQUEST_CHANNEL } from "./channels.ts";

const bridge: Bridge<File & { path?: string }> = {
  request: (name, args) => ipcRenderer.invoke(REQUEST_CHANNEL, name, args),
  onEvent(listener) {
    // The IPC event stays here: through it the page could reach `ipcRenderer`.
    const forward = (_: unknown, event: AppEvent): void => listener(event);
    ipcRenderer.on(EVENT_CHANNEL, forward);
    return () => void ipcRenderer.off(EVENT_CHANNEL, forward);
  },
  async pathOf(file) {
    // Electron 32 replaced `path` with `webUtils`.
    const path = file.path ?? webUtils.getPathForFile(file);
    if (path) return { ok: true, value: path };
    return {
      ok: false,
      error: { code: "file-error", message: `${file.name} is not a file on this computer. Save it first.` },
    };
  },
};

contextBridge.exposeInMainWorld("joynery", bridge);
