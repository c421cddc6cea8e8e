import { create } from "zustand";
import { checkAccess } from "../../core/api/access/check.ts";
import { createClient } from "../../core/api/client.ts";
import { Connection, type ConnectionStatus } from "../../core/api/connection.ts";
import { accessOf, IS_OWNER, useAdmission } from "./admission.ts";
import { shell } from "./shell.ts";
import { overIpc, overNetwork, overWebSocket } from "./transports.ts";

export const useConnection = create<{ status: ConnectionStatus }>(() => ({ status: "connecting" }));

const inBrowser = IS_OWNER ? overWebSocket : overNetwork;
const connection = new Connection(shell ? overIpc(shell) : inBrowser, {
  checkRequest: (name, args) => checkAccess(accessOf(useAdmission.getState()), name, args),
  onStatus: (status) => useConnection.setState({ status }),
});

/** All that the page can ask of the controller. */
export const api = createClient(connection, {});

/** The person's, best first. The API takes up to 64. */
export const LANGUAGES = navigator.languages.slice(0, 32);

/** The subscriptions have resumed by the time that the listener is called. */
export function onReconnected(listener: () => void): void {
  useConnection.subscribe(({ status }, before) => {
    if (status === "connected" && before.status === "lost") listener();
  });
}
