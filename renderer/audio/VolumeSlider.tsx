import { Volume2, VolumeX } from "lucide-react";
import { useState, type CSSProperties } from "react";
import type { DeviceSummary, GroupVolumeState } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { noticeFailure } from "../stores/notices.ts";
import { IconButton } from "../ui/Button.tsx";
import { playsByItself } from "./speaker-kinds.ts";

const UNKNOWN: GroupVolumeState = { adjustable: [], canMute: false, isMuted: false };

export const hasVolume = (device: DeviceSummary): boolean =>
  playsByItself(device) || device.interfaces.includes("org.alljoyn.Control.Volume");

/** For one speaker or several. `of` tells it from others on the page. */
export function VolumeSlider({ devices, of }: { devices: readonly DeviceSummary[]; of?: string }) {
  const ids = devices.filter((device) => device.online && hasVolume(device)).map(({ id }) => id);
  const volume = useSubscription(api.volume.watchGroup, { ids }).value ?? UNKNOWN;
  const { canMute, isMuted } = volume;
  const adjustable = volume.adjustable.filter((id) => ids.includes(id));
  /** What the person has asked for, until the speakers have it. */
  const [wanted, setWanted] = useState<{ percent: number }>();
  const percent = wanted?.percent ?? volume.percent ?? 0;
  // A single coarse speaker cannot be exactly where its slider is.
  const figure = adjustable.length > 1 ? percent : volume.shownPercent;
  const topic = `volume ${adjustable.join()}`;

  const setLevel = async (level: { percent: number }) => {
    setWanted(level);
    await noticeFailure(api.volume.setGroupLevel({ ids: adjustable, ...level }), topic);
    setWanted((latest) => (latest === level ? undefined : latest));
  };
  const toggleMute = () => noticeFailure(api.volume.setGroupMute({ ids: adjustable, mute: !isMuted }), topic);
  return (
    <div className={isMuted ? "volume muted" : "volume"}>
      <IconButton
        label={of ? `Mute ${of}` : "Mute"}
        aria-pressed={isMuted}
        disabled={!canMute}
        onClick={() => void toggleMute()}
      >
        {isMuted ? <VolumeX /> : <Volume2 />}
      </IconButton>
      <input
        type="range"
        aria-label={of ? `Volume of ${of}` : "Volume"}
        aria-valuetext={`${figure ?? 0}%`}
        value={percent}
        disabled={adjustable.length === 0}
        style={{ "--filled": `${percent}%` } as CSSProperties}
        onChange={({ target }) => void setLevel({ percent: target.valueAsNumber })}
      />
      <span className="figure">{figure !== undefined && `${figure}%`}</span>
    </div>
  );
}
