import { Volume2, VolumeX } from "lucide-react";
import { useEffect, type CSSProperties } from "react";
import type { DeviceSummary, GroupLevel, VolumeState } from "../../core/app/contract.ts";
import { loadVolume, setMute, setVolume, useLevels, useVolumes } from "../stores/volume.ts";
import { IconButton } from "../ui/Button.tsx";
import { playsByItself } from "./speaker-kinds.ts";

/** Some speakers tell only the source that is playing of a change. Asking also keeps the session open. */
const REFRESH_MS = 10_000;

export const hasVolume = (device: DeviceSummary): boolean =>
  playsByItself(device) || device.interfaces.includes("org.alljoyn.Control.Volume");

function meanPercent(states: readonly VolumeState[]): number {
  const shares = states.map(({ volume, min, max }) => (volume - min) / (max - min || 1));
  return Math.round((100 * shares.reduce((sum, share) => sum + share, 0)) / (states.length || 1));
}

/** For one speaker or several. `of` tells it from others on the page. */
export function VolumeSlider({ devices, of }: { devices: readonly DeviceSummary[]; of?: string }) {
  const volumes = useVolumes();
  const { levels, wanted } = useLevels();
  const ids = devices.filter((device) => device.online && hasVolume(device)).map(({ id }) => id);
  const idList = ids.join(" ");
  useEffect(() => {
    const load = () => idList.split(" ").forEach((id) => id && void loadVolume(id));
    load();
    const timer = setInterval(load, REFRESH_MS);
    return () => clearInterval(timer);
  }, [idList]);

  const known = ids.flatMap((id) => (volumes[id]?.state ? { id, ...volumes[id].state } : []));
  const adjustable = known.filter(({ enabled }) => enabled);
  const mutable = adjustable.filter(({ mute }) => mute !== undefined);
  const isMuted = known.some(({ mute }) => mute) && known.every(({ mute }) => mute !== false);
  const moved = adjustable.map(({ id }) => id);
  const isOurs = (level?: GroupLevel) =>
    level?.ids.length === moved.length && moved.every((id) => level.ids.includes(id));
  const mean = meanPercent(adjustable.length > 0 ? adjustable : known);
  const percent = [wanted, ...levels].find(isOurs)?.percent ?? mean;
  // A coarse speaker cannot be exactly where its slider is.
  const figure = known.length > 1 ? percent : mean;
  return (
    <div className={isMuted ? "volume muted" : "volume"}>
      <IconButton
        label={of ? `Mute ${of}` : "Mute"}
        aria-pressed={isMuted}
        disabled={mutable.length === 0}
        onClick={() => void setMute(moved, !isMuted)}
      >
        {isMuted ? <VolumeX /> : <Volume2 />}
      </IconButton>
      <input
        type="range"
        aria-label={of ? `Volume of ${of}` : "Volume"}
        aria-valuetext={`${figure}%`}
        value={percent}
        disabled={adjustable.length === 0}
        style={{ "--filled": `${percent}%` } as CSSProperties}
        onChange={({ target }) => void setVolume(moved, target.valueAsNumber)}
      />
      <span className="figure">{known.length > 0 && `${figure}%`}</span>
    </div>
  );
}
