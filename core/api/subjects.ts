// The whole API. A subject groups the operations and subscriptions on one topic.
import { addresses } from "./subjects/addresses.ts";
import { config } from "./subjects/config.ts";
import { allplay, lamp } from "./subjects/device-clients.ts";
import { devices } from "./subjects/devices.ts";
import { groups } from "./subjects/groups.ts";
import { host } from "./subjects/host.ts";
import { inspector } from "./subjects/inspector.ts";
import { launch } from "./subjects/launch.ts";
import { network } from "./subjects/network.ts";
import { notifications } from "./subjects/notifications.ts";
import { onboarding } from "./subjects/onboarding.ts";
import { ownSpeaker } from "./subjects/own-speaker.ts";
import { panels } from "./subjects/panels.ts";
import { player } from "./subjects/player.ts";
import { security } from "./subjects/security.ts";
import { traffic } from "./subjects/traffic.ts";
import { volume } from "./subjects/volume.ts";
import { wizard } from "./subjects/wizard.ts";

export const SUBJECTS = {
  addresses,
  allplay,
  config,
  devices,
  groups,
  host,
  inspector,
  lamp,
  network,
  notifications,
  onboarding,
  ownSpeaker,
  panels,
  player,
  security,
  traffic,
  volume,
  wizard,
};

/** These also answer while no controller is running. */
export const LAUNCHER_SUBJECTS = { launch };
