import type { IpcMainEvent, WebContents } from "electron";
import { ClientSession } from "../core/api/server.ts";
import type { Launcher } from "../core/app/launcher.ts";
import { API_CHANNEL, CONNECT_CHANNEL, LOST_CHANNEL } from "./channels.ts";

/** Serves the API to the window's page. A page that is reloaded connects anew, which ends what the last one had open. */
export function serveApi(contents: WebContents, launcher: Launcher): void {
  let connection: { id: string; session: ClientSession } | undefined;
  const isFromPage = ({ senderFrame }: IpcMainEvent): boolean => senderFrame === contents.mainFrame;

  function send(channel: string, ...args: string[]): void {
    // A window that is closing may yet stay, and must have missed nothing.
    if (!contents.isDestroyed()) contents.send(channel, ...args);
  }

  function disconnect(): void {
    connection?.session.close();
    connection = undefined;
  }

  // Its own `ipc` hears no other window.
  contents.ipc.on(CONNECT_CHANNEL, (event, id: unknown) => {
    if (!isFromPage(event) || typeof id !== "string") return;
    disconnect();
    connection = { id, session: new ClientSession(launcher, (text) => send(API_CHANNEL, id, text)) };
  });
  contents.ipc.on(API_CHANNEL, (event, id: unknown, text: unknown) => {
    const current = connection;
    if (!current || !isFromPage(event) || id !== current.id) return;
    try {
      current.session.receive(String(text));
    } catch {
      disconnect();
      send(LOST_CHANNEL, current.id);
    }
  });
  contents.on("render-process-gone", disconnect);
  contents.on("destroyed", disconnect);
}
