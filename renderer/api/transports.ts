import type { DesktopShell } from "../../core/api/desktop.ts";
import { withHeartbeat } from "../../core/api/heartbeat.ts";
import type { Connect } from "../../core/api/protocol.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { requireAdmission } from "./admission.ts";

/** The main process ends the connection when the page goes, so there is nothing to close here. */
export function overIpc(shell: DesktopShell<File>): Connect {
  return async ({ received, lost }) => ({ send: await shell.connect(received, lost), close() {} });
}

/** The owner's token is in the page's own address, and a paired browser's secret in its cookie. */
export const overWebSocket: Connect = ({ received, lost }) =>
  new Promise((resolve, reject) => {
    const socket = new WebSocket(
      new URL(`bridge${location.search}`, location.href).href.replace(/^http/, "ws"),
    );
    socket.addEventListener("message", ({ data }: MessageEvent<string>) => received(data));
    socket.addEventListener("close", () =>
      reject(new JoyneryError("disconnected", "Joynery does not answer.")),
    );
    socket.addEventListener("open", () => {
      socket.addEventListener("close", lost);
      resolve({ send: (text) => socket.send(text), close: () => socket.close() });
    });
  });

export const overNetwork: Connect = async (events) => {
  await requireAdmission();
  return withHeartbeat(overWebSocket)(events);
};
