import { every } from "../net/clock.ts";
import { pathOf } from "../services/about/announcements.ts";
import { ALLPLAY } from "../services/allplay/allplay.ts";
import { Volume } from "../services/stream/interfaces.ts";
import { number, toggle } from "./controls.ts";
import type { Control, Driver, SpeakerVolume, VolumeAccess } from "./driver.ts";

/** Some speakers signal a change only to the source that is playing. */
const POLL_MS = 10_000;

/** Stream and AllPlay speakers have the same volume interface. */
export const speakerDriver: Driver = {
  name: "speaker",
  reservedKeys: ["volume", "mute"],

  targets({ announcement }) {
    const hasVolume = pathOf(announcement, Volume.name) !== undefined || ALLPLAY.recognizes(announcement);
    return hasVolume ? ["volume"] : [];
  },

  async open(context) {
    const { volume } = context;
    // The speaker's signals are heard only while it has a session.
    await context.connect();
    let state = await volume.read();
    const stopListening = volume.onChanged((change) => {
      state = { ...state, ...change };
      context.changed();
    });
    context.onClose(stopListening);
    const poll = every(context.clock, POLL_MS, () => void volume.read().catch(context.fail));
    context.onClose(() => poll.cancel());
    return { controls: () => controlsOf(state, volume) };
  },
};

function controlsOf(state: SpeakerVolume, access: VolumeAccess): Control[] {
  const { volume, mute, min, max, step, enabled: available } = state;
  const level = { value: volume, available, write: access.setVolume };
  const controls = [number("volume", { label: "Volume", value: level, min, max, step })];
  if (mute !== undefined) {
    controls.push(
      toggle("mute", { label: "Mute", value: { value: mute, available, write: access.setMute } }),
    );
  }
  return controls;
}
