// The whole API. A subject groups the operations and subscriptions on one topic.
export { addresses } from "./subjects/addresses.ts";
export { config } from "./subjects/config.ts";
export { allplay, lamp } from "./subjects/device-clients.ts";
export { devices } from "./subjects/devices.ts";
export { entities } from "./subjects/entities.ts";
export { groups } from "./subjects/groups.ts";
export { host } from "./subjects/host.ts";
export { inspector } from "./subjects/inspector.ts";
export { network } from "./subjects/network.ts";
export { notifications } from "./subjects/notifications.ts";
export { onboarding } from "./subjects/onboarding.ts";
export { ownSpeaker } from "./subjects/own-speaker.ts";
export { panels } from "./subjects/panels.ts";
export { player } from "./subjects/player.ts";
export { security } from "./subjects/security.ts";
export { traffic } from "./subjects/traffic.ts";
export { volume } from "./subjects/volume.ts";
export { wizard } from "./subjects/wizard.ts";
