import type { Bus } from "../../bus/bus.ts";
import { serviceError, VERSION_1 } from "../common.ts";
import { Volume } from "./interfaces.ts";

const LOWEST = 0;
const HIGHEST = 100;
const INITIAL = 60;

export interface VolumeLevel {
  volume: number;
  mute: boolean;
}

/** Serves a volume control, and returns its live level. Every session hears of changes. */
export function serveVolume(
  bus: Bus,
  path: string,
  sessionIds: () => Iterable<number>,
): Readonly<VolumeLevel> {
  const level: VolumeLevel = { volume: INITIAL, mute: false };

  function setVolume(wanted: number): void {
    const newVolume = Math.min(Math.max(Math.round(wanted), LOWEST), HIGHEST);
    if (newVolume === level.volume || Number.isNaN(newVolume)) return;
    level.volume = newVolume;
    for (const sessionId of sessionIds()) object.emit("VolumeChanged", { newVolume }, { sessionId });
  }

  function setMute(newMute: boolean): void {
    if (newMute === level.mute) return;
    level.mute = newMute;
    for (const sessionId of sessionIds()) object.emit("MuteChanged", { newMute }, { sessionId });
  }

  const object = bus.export(
    path,
    Volume,
    {
      methods: {
        AdjustVolume: ({ delta }) => setVolume(level.volume + delta),
        // Despite its name it takes a fraction, of the distance that is left in that direction.
        AdjustVolumePercent: ({ change }) =>
          setVolume(level.volume + change * (change > 0 ? HIGHEST - level.volume : level.volume - LOWEST)),
      },
      properties: {
        ...VERSION_1,
        Enabled: { get: () => true },
        VolumeRange: { get: () => [LOWEST, HIGHEST, 1] },
        Mute: { get: () => level.mute, set: setMute },
        Volume: {
          get: () => level.volume,
          set(volume) {
            if (volume < LOWEST || volume > HIGHEST) {
              throw serviceError("OutOfRange", `The volume goes from ${LOWEST} to ${HIGHEST}`);
            }
            setVolume(volume);
          },
        },
      },
    },
    { announced: true },
  );
  return level;
}
