import type { IpcMainEvent, IpcMainInvokeEvent, WebContents } from "electron";
import type { Connect, Transport } from "../core/api/protocol.ts";
import { API_CHANNEL, CONNECT_CHANNEL, LOST_CHANNEL } from "./channels.ts";

/**
 * Links the window's page to the controller, in this process or in another. A page that is reloaded connects anew,
 * which ends what the last one had open.
 */
export function serveApi(contents: WebContents, connect: Connect): void {
  let connection: { id: string; transport?: Transport } | undefined;
  const isFromPage = ({ senderFrame }: IpcMainEvent | IpcMainInvokeEvent): boolean =>
    senderFrame === contents.mainFrame;

  function send(channel: string, ...args: string[]): void {
    // A window that is closing may yet stay, and must have missed nothing.
    if (!contents.isDestroyed()) contents.send(channel, ...args);
  }

  function disconnect(): void {
    void connection?.transport?.close();
    connection = undefined;
  }

  async function open(id: string): Promise<boolean> {
    disconnect();
    const opening: typeof connection = { id };
    connection = opening;
    const transport = await connect({
      received: (text) => send(API_CHANNEL, id, text),
      lost: () => send(LOST_CHANNEL, id),
    });
    if (connection === opening) opening.transport = transport;
    else await transport.close();
    return connection === opening;
  }

  // Its own `ipc` hears no other window.
  contents.ipc.handle(CONNECT_CHANNEL, (event, id: unknown) =>
    isFromPage(event) && typeof id === "string" ? open(id).catch(() => false) : false,
  );
  contents.ipc.on(API_CHANNEL, (event, id: unknown, text: unknown) => {
    if (isFromPage(event) && id === connection?.id) connection?.transport?.send(String(text));
  });
  contents.on("render-process-gone", disconnect);
  contents.on("destroyed", disconnect);
}
