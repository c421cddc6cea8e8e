import type { DeviceSummary, SpeakerState } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useFirstDevices } from "../device/use-first-devices.tsx";
import { useDevices } from "../stores/devices.ts";
import { noticeFailure, withdrawNotice } from "../stores/notices.ts";
import { usePlayer } from "../stores/player.ts";
import { Button } from "../ui/Button.tsx";
import { Card } from "../ui/Card.tsx";
import { undirected } from "../ui/words.ts";
import { LEFT_OUT_TOPIC, SavedGroups } from "./SavedGroups.tsx";
import { kindOf, playsByItself } from "./speaker-kinds.ts";
import { SpeakerChoice } from "./SpeakerChoice.tsx";
import { hasVolume, VolumeSlider } from "./VolumeSlider.tsx";

const CODEC_NAMES = { raw: "Raw", alac: "ALAC" };

export function SpeakersCard() {
  const devices = useDevices((state) => state.devices).filter(kindOf);
  const kinds = [...new Set(devices.map(kindOf))].sort().reverse();
  const speakers = usePlayer(({ player }) => player.speakers);
  const chosen = speakers.map(({ id }) => id);
  const { shown, more } = useFirstDevices(devices, chosen);
  const choose = (ids: string[]) => {
    withdrawNotice(LEFT_OUT_TOPIC);
    void noticeFailure(api.player.chooseSpeakers({ ids }), "choose speakers");
  };
  return (
    <Card title="Speakers">
      {devices.length === 0 && <p className="row muted empty-row">No speaker has been found yet.</p>}
      {kinds.flatMap((kind) => {
        const alike = shown.filter((device) => kindOf(device) === kind);
        const staying = chosen.filter((id) => alike.some((device) => device.id === id));
        return alike.map((device) => (
          <SpeakerRow
            key={device.id}
            device={device}
            kind={kinds.length > 1 ? kind : undefined}
            state={speakers.find(({ id }) => id === device.id)}
            onToggle={(isOn) =>
              choose(isOn ? [...staying, device.id] : chosen.filter((id) => id !== device.id))
            }
          />
        ));
      })}
      {more && <div className="row">{more}</div>}
      {kinds.length > 1 && (
        <p className="row muted small">
          {kinds.join(" and ")} speakers cannot play in sync with each other. Ticking one kind unticks the
          other.
        </p>
      )}
      <SavedGroups chosen={chosen} onChoose={choose} />
    </Card>
  );
}

function statusText(device: DeviceSummary, state: SpeakerState | undefined): string {
  if (!device.online) return "Offline";
  if (!state?.encoding) return state?.status === "connecting" ? "Connecting…" : "";
  const { codec, rate, channels } = state.encoding;
  return `${CODEC_NAMES[codec]} · ${rate / 1000} kHz ${channels === 1 ? "mono" : "stereo"}`;
}

function SpeakerRow({
  device,
  kind,
  state,
  onToggle,
}: {
  device: DeviceSummary;
  kind: string | undefined;
  state: SpeakerState | undefined;
  onToggle(isOn: boolean): void;
}) {
  const { id, name } = device;
  return (
    <SpeakerChoice
      name={name}
      device={device}
      status={undirected(state?.problem ?? [kind, statusText(device, state)].filter(Boolean).join(" · "))}
      isProblem={state?.problem !== undefined}
      isChecked={state !== undefined}
      onToggle={onToggle}
    >
      {state?.status === "taken" && (
        <Button onClick={() => void noticeFailure(api.player.rejoin({ id }))}>Take back</Button>
      )}
      {state && hasVolume(device) && <VolumeSlider devices={[device]} of={name} />}
      {state && !playsByItself(device) && (
        <select
          aria-label={`Codec for ${name}`}
          title="ALAC is lossless, and needs less of the network. A speaker without it gets raw."
          value={state.codec}
          onChange={({ target }) =>
            void noticeFailure(api.player.setCodec({ id, codec: target.value === "alac" ? "alac" : "raw" }))
          }
        >
          {Object.entries(CODEC_NAMES).map(([codec, label]) => (
            <option key={codec} value={codec}>
              {label}
            </option>
          ))}
        </select>
      )}
    </SpeakerChoice>
  );
}
