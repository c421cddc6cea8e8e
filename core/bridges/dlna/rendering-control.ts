// The RenderingControl:1 service.
import type { GroupVolumeState } from "../../api/types.ts";
import { instanceActions } from "./instance-actions.ts";
import { lastChange } from "./last-change.ts";
import type { RendererVolume } from "./renderer-volume.ts";
import type { UpnpService, UpnpValue } from "./upnp/device.ts";

const INVALID_INSTANCE = 702;
/** The one that the standard demands. */
const PRESET = "FactoryDefaults";
const CHANNEL = { Channel: "A_ARG_TYPE_Channel" };

const VARIABLES: UpnpService["variables"] = {
  Volume: { type: "ui2", range: { min: 0, max: 100, step: 1 } },
  Mute: { type: "boolean" },
  PresetNameList: { type: "string" },
  LastChange: { type: "string", isEvented: true },
  A_ARG_TYPE_Channel: { type: "string", allowed: ["Master"], whenMissing: "Master" },
  A_ARG_TYPE_PresetName: { type: "string", allowed: [PRESET], refusalCode: 701 },
  A_ARG_TYPE_InstanceID: { type: "ui4", whenMissing: 0 },
};

export function renderingControl(volume: RendererVolume): UpnpService {
  const { query, command } = instanceActions(INVALID_INSTANCE);
  const read = async () => valuesOf(await volume.read());
  return {
    name: "RenderingControl",
    version: 1,
    variables: VARIABLES,
    changed: volume.changed,
    onSubscribed: (ended) => volume.watchUntil(ended),
    evented: () => valuesOf(volume.state),
    toEvent: (changes) => lastChange("RCS", changes),
    actions: {
      GetVolume: query(read, { CurrentVolume: "Volume" }, CHANNEL),
      SetVolume: command({ ...CHANNEL, DesiredVolume: "Volume" }, (args) =>
        volume.setLevel(Number(args.DesiredVolume)),
      ),
      GetMute: query(read, { CurrentMute: "Mute" }, CHANNEL),
      SetMute: command({ ...CHANNEL, DesiredMute: "Mute" }, (args) =>
        volume.setMute(args.DesiredMute === true),
      ),
      ListPresets: query(valuesOf, { CurrentPresetNameList: "PresetNameList" }),
      // A speaker does not tell the volume that it came with, and a guess could be loud.
      SelectPreset: command({ PresetName: "A_ARG_TYPE_PresetName" }, () => volume.setMute(false)),
    },
  };
}

function valuesOf(state?: GroupVolumeState): Record<string, UpnpValue> {
  const presets = { PresetNameList: PRESET };
  return state?.percent === undefined ? presets : { ...presets, Volume: state.percent, Mute: state.isMuted };
}
