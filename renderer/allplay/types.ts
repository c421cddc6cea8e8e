import type { SpeakerCommand, SpeakerView } from "../../core/api/types.ts";

export type Control = SpeakerView["disabled"][number];
export type ZoneView = SpeakerView["zone"];
export type ZoneSpeaker = NonNullable<ZoneView["lead"]>;
export type RunCommand = (command: SpeakerCommand) => Promise<void>;
