import { Pause, Play, Sun, Volume2, VolumeX } from "lucide-react";
import { useState, type CSSProperties, type ReactNode } from "react";
import type { DeviceSummary, Entity, EntityValue, NumberEntity, SwitchEntity } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { noticeFailure } from "../stores/notices.ts";
import { resume } from "../stores/player.ts";
import { IconButton } from "../ui/Button.tsx";
import { controlOf, percentOf } from "./card-words.ts";
import { setControl } from "./store.ts";
import type { Music } from "./use-music.ts";

interface ControlProps<Control> {
  device: DeviceSummary;
  entity: Control;
}

/** Shows a change at once, until the device has answered. The controller paces them, so a drag may call freely. */
function useControl<Value extends EntityValue>({ id }: DeviceSummary, key: string, reported: Value) {
  const [wanted, setWanted] = useState<{ value: Value }>();
  function set(value: Value): void {
    const wish = { value };
    setWanted(wish);
    void noticeFailure(setControl(id, key, value), `control ${id}`).then(() =>
      setWanted((latest) => (latest === wish ? undefined : latest)),
    );
  }
  return [wanted?.value ?? reported, set] as const;
}

export function PowerSwitch({ device, entity }: ControlProps<SwitchEntity>) {
  const [isOn, set] = useControl<boolean>(device, entity.key, entity.value === true);
  return (
    <label className="home-switch">
      <input
        type="checkbox"
        role="switch"
        aria-label={`Power of ${device.name}`}
        checked={isOn}
        disabled={!entity.available}
        onChange={({ target }) => set(target.checked)}
      />
    </label>
  );
}

export function PlayButton({ device, music }: { device: DeviceSummary; music: Music }) {
  const { player, isSounding } = music;
  return (
    <IconButton
      className="home-play"
      label={`${isSounding ? "Pause" : "Play"} ${device.name}`}
      onClick={() => void noticeFailure(isSounding ? api.player.pause({ player }) : resume(player))}
    >
      {isSounding ? <Pause /> : <Play />}
    </IconButton>
  );
}

export function Sliders({ device, controls }: { device: DeviceSummary; controls: readonly Entity[] }) {
  const brightness = controlOf(controls, "brightness", "number");
  const volume = controlOf(controls, "volume", "number");
  const mute = controlOf(controls, "mute", "switch");
  const isOff = controlOf(controls, "power", "switch")?.value === false;
  return (
    <>
      {brightness && (
        <Slider device={device} entity={brightness} isIdle={isOff}>
          <Sun />
        </Slider>
      )}
      {volume && (
        <Slider device={device} entity={volume} isIdle={mute?.value === true}>
          {mute ? <MuteButton device={device} entity={mute} /> : <Volume2 />}
        </Slider>
      )}
    </>
  );
}

function MuteButton({ device, entity }: ControlProps<SwitchEntity>) {
  const [isMuted, set] = useControl<boolean>(device, entity.key, entity.value === true);
  return (
    <IconButton
      label={`Mute ${device.name}`}
      aria-pressed={isMuted}
      disabled={!entity.available}
      onClick={() => set(!isMuted)}
    >
      {isMuted ? <VolumeX /> : <Volume2 />}
    </IconButton>
  );
}

function Slider(props: ControlProps<NumberEntity> & { isIdle: boolean; children: ReactNode }) {
  const { device, entity, isIdle, children } = props;
  const [value, set] = useControl<number>(device, entity.key, entity.value ?? 0);
  const percent = `${percentOf(entity, value)}%`;
  return (
    <div className={isIdle ? "home-slider muted" : "home-slider"}>
      <span className="home-slider-icon">{children}</span>
      <input
        type="range"
        aria-label={`${entity.label} of ${device.name}`}
        aria-valuetext={percent}
        min={entity.min}
        max={entity.max}
        step={entity.step}
        value={value}
        disabled={!entity.available}
        style={{ "--filled": percent } as CSSProperties}
        onChange={({ target }) => set(target.valueAsNumber)}
      />
      <span className="home-percent" aria-hidden>
        {percent}
      </span>
    </div>
  );
}
