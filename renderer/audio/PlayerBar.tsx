import { ListMusic, Music } from "lucide-react";
import type { DeviceSummary, PlayerState } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { DeviceIcon } from "../device/DeviceIcon.tsx";
import { showPage, togglePage, useDevices } from "../stores/devices.ts";
import { noticeFailure } from "../stores/notices.ts";
import { isActive, usePlayer } from "../stores/player.ts";
import { IconButton } from "../ui/Button.tsx";
import { counted } from "../ui/words.ts";
import { SeekBar } from "./SeekBar.tsx";
import { TransportButtons, type TransportButton } from "./TransportButtons.tsx";
import { hasVolume, VolumeSlider } from "./VolumeSlider.tsx";

const PHASE_TEXTS: Record<PlayerState["phase"], string> = {
  idle: "Ready for",
  starting: "Connecting to",
  playing: "Playing on",
  paused: "Paused on",
  finished: "Finished on",
  stopped: "Stopped on",
  failed: "Could not play on",
};

/** The chosen speakers that the queue reaches, or would. */
function workingOf({ speakers }: PlayerState, chosen: readonly DeviceSummary[]): DeviceSummary[] {
  const working = speakers.filter(({ status, problem }) => problem === undefined || status === "slow");
  return chosen.filter(({ id, online }) => online && working.some((speaker) => speaker.id === id));
}

function statusText(player: PlayerState, chosen: readonly DeviceSummary[]): string | undefined {
  const { phase, speakers } = player;
  const working = workingOf(player, chosen);
  const joining = speakers.filter(({ status }) => status === "connecting").map(({ id }) => id);
  const sounding = working.filter(({ id }) => !joining.includes(id));
  if (phase === "failed") return chosen[0] && `${PHASE_TEXTS.failed} ${inWords(chosen)}`;
  if (working.length === 0) {
    return chosen[0] && `${inWords(chosen)} ${chosen.length > 1 ? "are" : "is"} not available`;
  }
  if (phase !== "playing") return `${PHASE_TEXTS[phase]} ${inWords(working)}`;
  if (sounding.length === 0) return `${PHASE_TEXTS.starting} ${inWords(working)}`;
  return `${PHASE_TEXTS.playing} ${inWords(sounding)}`;
}

function inWords(speakers: readonly DeviceSummary[]): string {
  return speakers.length > 1 ? counted(speakers.length, "speaker") : (speakers[0]?.name ?? "a speaker");
}

function pressForTestSound(button: TransportButton): Promise<void> {
  if (button === "stop") return api.player.stopTestSound();
  return api.player.pauseTestSound({ isPaused: button === "pause" });
}

function pressForQueue(button: TransportButton): Promise<unknown> {
  return button === "play" ? api.player.resume() : api.player[button]();
}

/** The queue, or the test sound while that lasts. */
export function PlayerBar() {
  const { player, queue } = usePlayer();
  const { devices, page } = useDevices();
  const { track, testSound } = player;
  const { phase, positionMs } = testSound ?? player;
  const chosen = devices.filter(({ id }) => player.speakers.some((speaker) => speaker.id === id));
  const speakers = testSound
    ? devices.filter(({ id }) => id === testSound.speakerId)
    : workingOf(player, chosen);
  const first = speakers[0] ?? chosen[0];
  const status = testSound ? `${PHASE_TEXTS[phase]} ${inWords(speakers)}` : statusText(player, chosen);
  const press = testSound ? pressForTestSound : pressForQueue;
  const can = testSound
    ? { previous: false, play: true, next: false, stop: true }
    : {
        previous: !!track,
        play: !!track && !!first,
        next: !!track && track.id !== queue.at(-1)?.id,
        stop: isActive(player),
      };

  return (
    <section className="player-bar" aria-label="Player">
      <div className="now-playing">
        {first ? (
          <DeviceIcon device={first} />
        ) : (
          <div className="device-icon">
            <Music />
          </div>
        )}
        <div className="grow" aria-live="polite">
          <div className="strong one-line">{(testSound ?? track)?.title ?? "Nothing is playing"}</div>
          {status ? (
            <div className="muted small one-line">{status}</div>
          ) : (
            <button type="button" className="choose-speaker small" onClick={() => showPage("player")}>
              Choose a speaker
            </button>
          )}
        </div>
      </div>
      <div className="transport">
        <TransportButtons
          isSounding={phase === "playing"}
          isStarting={phase === "starting"}
          can={can}
          onPress={(button) => void noticeFailure(press(button), "transport")}
        />
        <SeekBar
          positionMs={positionMs}
          durationMs={(testSound ?? track)?.durationMs}
          isDisabled={testSound !== undefined}
          onSeek={(ms) => api.player.seek({ positionMs: ms })}
        />
      </div>
      {[...speakers, ...chosen].some(hasVolume) && <VolumeSlider devices={speakers} />}
      <IconButton
        label="Queue and speakers"
        aria-pressed={page === "player"}
        onClick={() => togglePage("player")}
      >
        <ListMusic />
      </IconButton>
    </section>
  );
}
