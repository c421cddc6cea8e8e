import type { AppEvent } from "../../core/app/contract.ts";
import { bridge } from "../bridge/bridge.ts";
import { closeAlert, showAlert } from "../notifications/browser-alerts.ts";
import { followTraffic } from "../traffic/store.ts";
import { updateDevices, useDevices } from "./devices.ts";
import { followLaunch } from "./launch.ts";
import { addNotice, withdrawNotice } from "./notices.ts";
import { addNotification, removeNotification, showCentre } from "./notifications.ts";
import { followPanel } from "./panels.ts";
import { usePlayer } from "./player.ts";
import { followVolume, useLevels } from "./volume.ts";
import { setWifiStatus } from "./wifi.ts";
import { followWizard } from "./wizard.ts";

function apply(event: AppEvent): void {
  switch (event.type) {
    case "launch":
      return followLaunch(event.state);
    case "devices":
      return updateDevices(event.devices);
    case "network":
      return useDevices.setState({ network: event.network });
    case "player":
      return usePlayer.setState({ player: event.player });
    case "queue":
      return usePlayer.setState({ queue: event.queue });
    case "groups":
      return usePlayer.setState({ groups: event.groups });
    case "own-speaker":
      return usePlayer.setState({ ownSpeaker: event.state });
    case "volume":
      return followVolume(event.id, event.change);
    case "volume-levels":
      return useLevels.setState({ levels: event.levels });
    case "wifi":
      return setWifiStatus(event.id, event.status);
    case "wizard":
      return followWizard(event.state);
    case "panel":
      return followPanel(event.view, event.change);
    case "traffic":
      return followTraffic(event);
    case "notification":
      if (event.alert) showAlert(event.notification);
      return addNotification(event.notification);
    case "notification-gone":
      closeAlert(event.key);
      return removeNotification(event.key);
    case "alert-clicked":
      return showCentre(true);
    case "notice":
      return addNotice({ tone: event.tone, message: event.message, topic: event.message });
    case "notice-gone":
      return withdrawNotice(event.message);
  }
}

/** Keeps the stores in step with the controller. */
export async function followController(): Promise<void> {
  bridge.onEvent(apply);
  const { ok } = await bridge.request("followLaunch", {});
  // A front without a launcher is always running.
  if (!ok) followLaunch({ phase: "running", mode: "network" });
}
