import { Music, Pause, Play, Square } from "lucide-react";
import type { PlayerState } from "../../core/app/contract.ts";
import { bridge } from "../bridge/bridge.ts";
import { DeviceIcon } from "../device/DeviceIcon.tsx";
import { useDevice } from "../stores/devices.ts";
import { noticeFailure } from "../stores/notices.ts";
import { isActive, usePlayer } from "../stores/player.ts";
import { IconButton, Spinner } from "../ui/Button.tsx";
import { clockTime } from "../ui/words.ts";
import { hasVolume, VolumeSlider } from "./VolumeSlider.tsx";

const PHASE_TEXTS: Record<PlayerState["phase"], string> = {
  starting: "Connecting to",
  playing: "Playing on",
  paused: "Paused on",
  finished: "Finished on",
  stopped: "Stopped on",
  failed: "Could not play on",
};

export function PlayerBar() {
  const { player, playAgain } = usePlayer();
  const speaker = useDevice(player?.deviceIds[0]);
  const phase = player?.phase;
  const positionMs = phase === "stopped" ? 0 : (player?.positionMs ?? 0);

  function toggle() {
    if (phase === "playing" || phase === "paused") {
      void bridge.request(phase === "playing" ? "pause" : "resume", {});
    } else if (phase !== "starting" && playAgain) void noticeFailure(playAgain());
  }

  return (
    <section className="player-bar" aria-label="Player">
      <div className="now-playing">
        {speaker ? (
          <DeviceIcon device={speaker} />
        ) : (
          <div className="device-icon">
            <Music />
          </div>
        )}
        <div className="grow" aria-live="polite">
          <div className="strong one-line">{player?.title ?? "Nothing is playing"}</div>
          <div className="muted small one-line">
            {phase ? `${PHASE_TEXTS[phase]} ${speaker?.name ?? "a speaker"}` : "Choose a speaker"}
          </div>
        </div>
      </div>
      <div className="transport">
        <IconButton
          className="main-control"
          label={phase === "playing" ? "Pause" : "Play"}
          disabled={!isActive(player) && !playAgain}
          onClick={toggle}
        >
          {phase === "starting" ? <Spinner /> : phase === "playing" ? <Pause /> : <Play />}
        </IconButton>
        <IconButton
          className="filled"
          label="Stop"
          aria-disabled={!isActive(player)}
          onClick={() => void bridge.request("stop", {})}
        >
          <Square />
        </IconButton>
        <span className="figure">{clockTime(positionMs)}</span>
        <progress
          aria-label="Progress"
          max={player?.durationMs || 1}
          value={player?.durationMs ? positionMs : 0}
        />
        <span className="figure">{clockTime(player?.durationMs ?? 0)}</span>
      </div>
      {speaker && hasVolume(speaker) && <VolumeSlider device={speaker} />}
    </section>
  );
}
