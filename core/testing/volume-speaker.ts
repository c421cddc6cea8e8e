import type { DeviceSpec } from "../device/hosted-device.ts";
import { statusError } from "../base/errors.ts";
import { commonFields } from "../services/about/announce.ts";
import { Volume } from "../services/stream/interfaces.ts";

export interface VolumeSpeakerOptions {
  readonly volume: number;
  readonly range?: [min: number, max: number, step: number];
  /** It rounds what it is given to a multiple of this, which its range does not say. */
  readonly grain?: number;
  readonly canMute?: boolean;
  readonly isFixed?: boolean;
}

/** A device that has only a volume, and signals no change. The test reads and alters its `state`. */
export function volumeSpeaker(name: string, options: VolumeSpeakerOptions) {
  const { range = [0, 100, 1], grain = 1, canMute = true, isFixed = false } = options;
  const state = { volume: options.volume, mute: false, reads: 0, writes: 0 };
  const properties = {
    Version: { get: () => 1 },
    Enabled: { get: () => !isFixed },
    VolumeRange: {
      get() {
        state.reads++;
        return range;
      },
    },
    Mute: {
      get() {
        if (!canMute) throw statusError("ER_BUS_NO_SUCH_PROPERTY");
        return state.mute;
      },
      set(mute: boolean) {
        state.mute = mute;
      },
    },
    Volume: {
      get: () => state.volume,
      set(wanted: number) {
        state.volume = Math.round(wanted / grain) * grain;
        state.writes++;
      },
    },
  };
  const methods = { AdjustVolume() {}, AdjustVolumePercent() {} };
  const about = {
    ...commonFields("V-1", name),
    DeviceName: { en: name },
    AppName: "Volume",
    Description: "A volume",
  };
  const spec: DeviceSpec = {
    fields: { languages: ["en"], about },
    extend: (bus) => bus.export("/volume", Volume, { methods, properties }, { announced: true }),
  };
  return { spec, state };
}
