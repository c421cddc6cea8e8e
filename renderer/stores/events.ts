import type { AppEvent } from "../../core/app/contract.ts";
import { bridge } from "../bridge/bridge.ts";
import { updateDevices, useDevices } from "./devices.ts";
import { showNotice } from "./notices.ts";
import { usePlayer } from "./player.ts";
import { followVolume } from "./volume.ts";
import { setWifiStatus } from "./wifi.ts";

function apply(event: AppEvent): void {
  switch (event.type) {
    case "devices":
      return updateDevices(event.devices);
    case "network":
      return useDevices.setState({ network: event.network });
    case "player":
      return usePlayer.setState({ player: event.player });
    case "volume":
      return followVolume(event.id, event.change);
    case "wifi":
      return setWifiStatus(event.id, event.status);
    case "notice":
      return showNotice(event.tone, event.message);
  }
}

/** Keeps the stores in step with the controller. */
export async function followController(): Promise<void> {
  bridge.onEvent(apply);
  const outcome = await bridge.request("catchUp", {});
  if (outcome.ok) outcome.value.forEach(apply);
}
