import { Bell, ListMusic } from "lucide-react";
import { api } from "../api/client.ts";
import { useIsPhone } from "../navigation/use-is-phone.ts";
import { showPage, togglePage, useDevices } from "../stores/devices.ts";
import { noticeFailure } from "../stores/notices.ts";
import { isActive, isSounding, resume, usePlayer } from "../stores/player.ts";
import { IconButton } from "../ui/Button.tsx";
import { Cover, PlayerCover } from "./Cover.tsx";
import { MusicMenu } from "./MusicSwitch.tsx";
import { chosenOf, phaseOn, statusText, workingOf } from "./player-words.ts";
import { showRooms } from "./RoomsCard.tsx";
import { LiveTime, SeekBar } from "./SeekBar.tsx";
import { TransportButtons, type TransportButton } from "./TransportButtons.tsx";
import { hasVolume, VolumeSlider } from "./VolumeSlider.tsx";

function pressForTestSound(button: TransportButton): Promise<void> {
  if (button === "stop") return api.player.stopTestSound();
  return api.player.pauseTestSound({ isPaused: button === "pause" });
}

function pressForMusic(player: string, button: TransportButton): Promise<unknown> {
  return button === "play" ? resume(player) : api.player[button]({ player });
}

/** The music that the window shows, or the test sound while that lasts. */
export function PlayerBar() {
  const player = usePlayer((state) => state.player);
  const isHouseSilent = usePlayer(({ players }) => !players.some(isSounding));
  const { devices, page } = useDevices();
  const isPhone = useIsPhone();
  const { id, track, testSound } = player;
  const { phase, positionMs } = testSound ?? player;
  const chosen = chosenOf(player, devices);
  const speakers = testSound
    ? devices.filter((each) => each.id === testSound.speakerId)
    : workingOf(player, chosen);
  const status = testSound ? phaseOn(phase, speakers) : statusText(player, chosen);
  const sound = testSound ?? track;
  const silence = isHouseSilent ? "Nothing is playing" : "Empty queue";
  const press = (button: TransportButton) =>
    testSound ? pressForTestSound(button) : pressForMusic(id, button);
  const can = testSound
    ? { previous: false, play: true, next: false, stop: true }
    : {
        previous: !!track && !track.isCapture,
        play: !!track && chosen.length > 0,
        next: player.hasNext,
        stop: isActive(player),
      };

  const cover = testSound ? <Cover icon={<Bell />} /> : <PlayerCover player={player} />;
  const transport = {
    isSounding: phase === "playing",
    isStarting: phase === "starting",
    can,
    onPress: (button: TransportButton) => void noticeFailure(press(button), "transport"),
  };

  if (isPhone && page !== "player") {
    if (!sound) return null;
    return (
      <section className="player-bar mini" aria-label="Player">
        <button
          type="button"
          className="now-playing"
          title="Open the player"
          onClick={() => showPage("player")}
        >
          {cover}
          <span className="grow" aria-live="polite">
            <span className="strong one-line">{sound.title}</span>
            <span className="muted small one-line">{status ?? "Choose a speaker"}</span>
          </span>
        </button>
        <TransportButtons {...transport} only={testSound ? "stop" : "next"} />
      </section>
    );
  }
  return (
    <section className="player-bar" aria-label="Player">
      {/* A phone's player page says all this itself. */}
      {(!isPhone || testSound) && (
        <div className="now-playing">
          {cover}
          <div className="grow" aria-live="polite">
            <div className="strong one-line">{sound?.title ?? silence}</div>
            {!testSound && track?.artist && <div className="small one-line">{track.artist}</div>}
            {status ? (
              <div className="muted small one-line">{status}</div>
            ) : (
              <button type="button" className="text-button small" onClick={showRooms}>
                Choose a speaker
              </button>
            )}
          </div>
        </div>
      )}
      <div className="transport">
        <TransportButtons {...transport} />
        {sound && sound.durationMs === undefined ? (
          <LiveTime positionMs={positionMs} isOn={phase === "playing"} />
        ) : (
          <SeekBar
            key={id}
            positionMs={positionMs}
            durationMs={sound?.durationMs}
            isDisabled={testSound !== undefined}
            onSeek={(ms) => api.player.seek({ player: id, positionMs: ms })}
          />
        )}
      </div>
      {[...speakers, ...chosen].some(hasVolume) && <VolumeSlider devices={speakers} />}
      {!isPhone && (
        <div className="player-links">
          <MusicMenu />
          <IconButton
            label="Queue and speakers"
            aria-pressed={page === "player"}
            onClick={() => togglePage("player")}
          >
            <ListMusic />
          </IconButton>
        </div>
      )}
    </section>
  );
}
