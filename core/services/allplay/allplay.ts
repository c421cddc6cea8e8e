import { pathOf } from "../about/announcements.ts";
import type { DeviceType } from "../device-type.ts";
import { Volume } from "../stream/interfaces.ts";
import { speakerCommand, type SpeakerCommand } from "./commands.ts";
import { ALLPLAY_PATH, ALLPLAY_PORT, Mcu, MediaPlayer, ZoneManager } from "./interfaces.ts";
import { deviceIdIn } from "./names.ts";
import { AllPlayClient, type SpeakerView } from "./allplay-client.ts";

export const ALLPLAY: DeviceType<SpeakerView, SpeakerCommand> = {
  recognizes: (announcement) => pathOf(announcement, MediaPlayer.name) !== undefined,
  advertised: {
    prefix: MediaPlayer.name,
    deviceIdIn,
    port: ALLPLAY_PORT,
    objects: { [ALLPLAY_PATH]: [MediaPlayer, Mcu, ZoneManager, Volume].map(({ name }) => name) },
  },
  speaker: { volumePath: ALLPLAY_PATH },
  command: speakerCommand,
  open: (context) => AllPlayClient.open(context),
};
