import type { AudioOutput } from "../audio/pcm.ts";
import { commonFields } from "../services/about/announce.ts";
import type { FieldValue } from "../services/about/field-store.ts";
import { machineIds } from "../services/about/ids.ts";
import type { Unit } from "../services/control-panel/panel.ts";
import type { DeviceSpec } from "./hosted-device.ts";
import { PANEL_ICON, SPEAKER_ICON } from "./icons.ts";

/** A device around someone's own panels, in the languages that those have. */
export function panelDevice(
  name: string,
  units: readonly Unit[],
  about: Record<string, string> = {},
): DeviceSpec {
  const panels = units.flatMap((unit) => [...(unit.panels ?? []), ...(unit.notificationActions ?? [])]);
  const [first = "en", ...others] = new Set(panels.flatMap(({ languages }) => languages));
  const names = { DeviceName: { [first]: name }, AppName: units[0]?.name ?? name, Description: name };
  return {
    icon: PANEL_ICON,
    security: {},
    units,
    notifies: true,
    fields: { languages: [first, ...others], about: { ...commonFields("Panel", name), ...names, ...about } },
  };
}

export function sinkFields(model: string, name: string, description: string): Record<string, FieldValue> {
  return {
    ...commonFields(model, name),
    DeviceName: { en: name },
    AppName: "Speaker",
    Description: description,
  };
}

/** This and the next have no Config, as there is no passcode that would protect it. */
export function recorder(name: string, output: AudioOutput): DeviceSpec {
  const about = { ...sinkFields("Sink", name, "Records what is played to it."), ...machineIds("Sink", name) };
  return { icon: SPEAKER_ICON, output, fields: { languages: ["en"], about } };
}

export function computerSpeaker(name: string, output: AudioOutput): DeviceSpec {
  const about = {
    ...sinkFields("Sink", name, "Plays through a computer's sound output."),
    ...machineIds("Sink", name),
  };
  return { icon: SPEAKER_ICON, output, fields: { languages: ["en"], about } };
}
