import type { Capability, DeviceSummary } from "../../core/api/types.ts";

/** The capabilities that make a device one of the player's speakers, with what that kind is called. */
const SPEAKER_KINDS: Partial<Record<Capability, string>> = {
  audio: "Stream",
  allplay: "AllPlay",
};

export const kindOf = ({ capabilities }: DeviceSummary): string | undefined =>
  capabilities.map((capability) => SPEAKER_KINDS[capability]).find(Boolean);

/** It fetches and decodes files, where the others are sent samples. */
export const playsByItself = (device: DeviceSummary): boolean =>
  kindOf(device) !== undefined && !device.capabilities.includes("audio");
