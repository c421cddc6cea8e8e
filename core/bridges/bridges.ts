import type { BridgeStarters } from "../api/bridge-contract.ts";
import type { Api } from "../api/client.ts";

/** Each is loaded only when it is switched on. */
export function createBridges(api: Api): BridgeStarters {
  return {
    mqtt: async (start) => (await import("./mqtt/mqtt-bridge.ts")).startMqttBridge(api, start),
    dlna: async (start) => (await import("./dlna/dlna-bridge.ts")).startDlnaBridge(api, start),
  };
}
