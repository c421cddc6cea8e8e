import { Volume2, VolumeX } from "lucide-react";
import { useEffect, type CSSProperties } from "react";
import type { DeviceSummary } from "../../core/app/contract.ts";
import { loadVolume, setMute, setVolume, useVolumes } from "../stores/volume.ts";
import { IconButton } from "../ui/Button.tsx";

/** Some speakers tell only the source that is playing of a change. Asking also keeps the session open. */
const REFRESH_MS = 10_000;

export const hasVolume = (device: DeviceSummary): boolean =>
  device.interfaces.includes("org.alljoyn.Control.Volume");

export function VolumeSlider({ device: { id, online } }: { device: DeviceSummary }) {
  const state = useVolumes((volumes) => volumes[id]?.state);
  useEffect(() => {
    if (!online) return;
    void loadVolume(id);
    const timer = setInterval(() => void loadVolume(id), REFRESH_MS);
    return () => clearInterval(timer);
  }, [id, online]);

  const { volume = 0, mute = false, min = 0, max = 1, step = 1 } = state ?? {};
  const isDisabled = !online || !state?.enabled;
  const percent = `${Math.round((100 * (volume - min)) / (max - min || 1))}%`;
  return (
    <div className={mute ? "volume muted" : "volume"}>
      <IconButton
        label="Mute"
        aria-pressed={mute}
        disabled={isDisabled}
        onClick={() => void setMute(id, !mute)}
      >
        {mute ? <VolumeX /> : <Volume2 />}
      </IconButton>
      <input
        type="range"
        aria-label="Volume"
        aria-valuetext={percent}
        {...{ min, max, step }}
        value={volume}
        disabled={isDisabled}
        style={{ "--filled": percent } as CSSProperties}
        onChange={(event) => void setVolume(id, event.target.valueAsNumber)}
      />
      <span className="figure">{state && percent}</span>
    </div>
  );
}
