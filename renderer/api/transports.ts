import type { DesktopShell } from "../../core/api/desktop.ts";
import type { Connect } from "../../core/api/protocol.ts";
import { JoyneryError } from "../../core/base/errors.ts";

/** The main process ends the connection when the page goes, so there is nothing to close here. */
export function overIpc(shell: DesktopShell<File>): Connect {
  return async ({ received, lost }) => ({ send: shell.connect(received, lost), close() {} });
}

/** The page's own address carries the token. */
export const overWebSocket: Connect = ({ received, lost }) =>
  new Promise((resolve, reject) => {
    const socket = new WebSocket(`ws://${location.host}/bridge${location.search}`);
    socket.addEventListener("message", ({ data }: MessageEvent<string>) => received(data));
    socket.addEventListener("close", () =>
      reject(new JoyneryError("disconnected", "Joynery does not answer.")),
    );
    socket.addEventListener("open", () => {
      socket.addEventListener("close", lost);
      resolve({ send: (text) => socket.send(text), close: () => socket.close() });
    });
  });
