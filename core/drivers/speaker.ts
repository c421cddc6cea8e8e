import { pathOf } from "../services/about/announcements.ts";
import { ALLPLAY } from "../services/allplay/allplay.ts";
import { Volume } from "../services/stream/interfaces.ts";
import { number, toggle } from "./controls.ts";
import type { Control, Driver, SpeakerVolume, VolumeAccess } from "./driver.ts";

/** Stream and AllPlay speakers have the same volume interface. */
export const speakerDriver: Driver = {
  name: "speaker",
  reservedKeys: ["volume", "mute"],

  targets({ announcement }) {
    const hasVolume = pathOf(announcement, Volume.name) !== undefined || ALLPLAY.recognizes(announcement);
    return hasVolume ? ["volume"] : [];
  },

  open: (context) =>
    new Promise((resolve) => {
      let latest: SpeakerVolume;
      const show = (state: SpeakerVolume): void => {
        latest = state;
        resolve({ controls: () => controlsOf(latest, context.volume), readBack: context.volume.refresh });
        context.changed();
      };
      context.volume.watch(show, context.signal).catch(context.fail);
    }),
};

function controlsOf(state: SpeakerVolume, access: VolumeAccess): Control[] {
  const { volume, mute, min, max, step, enabled: available } = state;
  const level = { value: volume, available, write: access.setVolume };
  const controls = [number("volume", { label: "Volume", role: "volume", value: level, min, max, step })];
  if (mute !== undefined) {
    controls.push(
      toggle("mute", {
        label: "Mute",
        role: "mute",
        value: { value: mute, available, write: access.setMute },
      }),
    );
  }
  return controls;
}
