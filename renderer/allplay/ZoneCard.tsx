import { Link2 } from "lucide-react";
import { useState } from "react";
import type { DeviceSummary, Failure, SpeakerCommand } from "../../core/api/types.ts";
import { toFailure } from "../../core/base/errors.ts";
import { api } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { SpeakerChoice } from "../audio/SpeakerChoice.tsx";
import { VolumeSlider } from "../audio/VolumeSlider.tsx";
import { selectDevice, useDevice } from "../stores/devices.ts";
import { Button, Spinner } from "../ui/Button.tsx";
import { ActionRow, Card } from "../ui/Card.tsx";
import { Problem } from "../ui/Problem.tsx";
import type { RunCommand, ZoneSpeaker, ZoneView } from "./types.ts";

type Other = ZoneView["others"][number];

export function ZoneCard({ zone: { isEnabled, others }, run }: { zone: ZoneView; run: RunCommand }) {
  const [error, setError] = useState<Failure>();
  // Changes queue up, so that a silent speaker keeps nobody from ticking another.
  const send = (command: SpeakerCommand) => {
    setError(undefined);
    run(command).catch((cause: unknown) => setError(toFailure(cause)));
  };
  const tools = others.some(({ follows }) => follows) && (
    <Button onClick={() => send({ kind: "dissolve" })}>Dissolve</Button>
  );
  const usualHint =
    others.length === 0
      ? "No other AllPlay speaker has been found."
      : "Ticked speakers play along with this one.";
  const hint = isEnabled ? usualHint : "This speaker cannot lead a zone now.";
  return (
    <div className="stack">
      <Card title="Zone" tools={tools}>
        {others.map((other) => (
          <OtherRow
            key={other.id}
            other={other}
            isEnabled={isEnabled}
            onToggle={(isOn) => send({ kind: "zone", [isOn ? "add" : "remove"]: [other.id] })}
          />
        ))}
        <p className="row muted small">
          {hint} AllPlay and Stream speakers cannot play in sync with each other.
        </p>
      </Card>
      <Problem error={error} />
    </div>
  );
}

function statusOf({ name, online, follows, isChanging }: Other): string {
  if (isChanging) return follows ? "Leaving…" : `Waiting for ${name}. A silent speaker takes 10 seconds.`;
  if (!online) return "Offline";
  return follows ? "Plays along" : "";
}

function OtherRow({
  other,
  isEnabled,
  onToggle,
}: {
  other: Other;
  isEnabled: boolean;
  onToggle(isOn: boolean): void;
}) {
  const { id, name, follows, isChanging } = other;
  const device = useDevice(id);
  return (
    <SpeakerChoice
      name={name}
      device={device}
      status={statusOf(other)}
      isChecked={follows}
      isDisabled={!isEnabled && !follows}
      onToggle={(isOn) => {
        if (!isChanging) onToggle(isOn);
      }}
    >
      {isChanging ? <Spinner /> : follows && device && <VolumeSlider devices={[device]} of={name} />}
    </SpeakerChoice>
  );
}

/** Only the lead can change a zone, so leaving is asked of that one. */
export function FollowerCard({ device, lead }: { device: DeviceSummary; lead: ZoneSpeaker }) {
  const action = useAction();
  const command: SpeakerCommand = { kind: "zone", remove: [device.id] };
  const leave = () => action.run(() => api.allplay.run({ id: lead.id, command }));
  const hint = lead.online
    ? "That speaker has the playlist and the controls."
    : "Only that speaker can change the zone, and Joynery cannot reach it.";
  return (
    <div className="stack">
      <Card title="Zone">
        <ActionRow icon={<Link2 />} title={`Follows ${lead.name}`} hint={hint}>
          {lead.online && (
            <div className="buttons">
              <Button aria-label={`Open ${lead.name}`} onClick={() => selectDevice(lead.id)}>
                Open
              </Button>
              <Button isBusy={action.isBusy} onClick={leave}>
                Leave the zone
              </Button>
            </div>
          )}
        </ActionRow>
      </Card>
      <Problem error={action.error} />
    </div>
  );
}
