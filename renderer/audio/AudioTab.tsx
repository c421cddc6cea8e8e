import { Bell, FolderOpen, Info, ListMusic, Music } from "lucide-react";
import type { DeviceSummary } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { showPage, useDevices } from "../stores/devices.ts";
import { sendFiles } from "../stores/player.ts";
import { Button } from "../ui/Button.tsx";
import { ActionRow, Card } from "../ui/Card.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";
import { Problem } from "../ui/Problem.tsx";
import { FileDrop } from "./FileDrop.tsx";
import { hasVolume, VolumeSlider } from "./VolumeSlider.tsx";

export function AudioTab({ device }: { device: DeviceSummary }) {
  const action = useAction();
  const isDemo = useDevices(({ network }) => network?.scope === "demo");

  const buttons = (choose: () => void) => (
    <div className="buttons">
      <Button tone="primary" icon={<FolderOpen />} isBusy={action.isBusy} onClick={choose}>
        Choose files…
      </Button>
      <Button icon={<Bell />} onClick={() => action.run(() => api.player.playTestSound({ id: device.id }))}>
        Play a test sound
      </Button>
    </div>
  );
  return (
    <>
      <FileDrop className="drop-zone" onFiles={(files) => action.run(() => sendFiles(files, device.id))}>
        {(choose) => (
          <Placeholder icon={<Music />} title={`Play on ${device.name}`} action={buttons(choose)}>
            Drop WAV files here, or choose some.
          </Placeholder>
        )}
      </FileDrop>
      <Problem error={action.error} />
      {isDemo && (
        <p className="callout">
          <Info />
          The demo house’s speakers keep time like real ones, but make no sound.
        </p>
      )}
      {hasVolume(device) && (
        <Card title="Volume">
          <div className="row stack">
            <VolumeSlider devices={[device]} />
            <VolumeProblem id={device.id} />
          </div>
        </Card>
      )}
      <div className="card">
        <ActionRow
          icon={<ListMusic />}
          title="Queue and rooms"
          hint="Line up tracks, and play them on several speakers in step."
        >
          <Button onClick={() => showPage("player")}>Open the player</Button>
        </ActionRow>
      </div>
    </>
  );
}

/** Says why the slider is disabled. */
function VolumeProblem({ id }: { id: string }) {
  const { error, isLoading, reload } = useSubscription(api.volume.watch, { id });
  const retry = (
    <Button isBusy={isLoading} onClick={reload}>
      Try again
    </Button>
  );
  return <Problem error={error} action={retry} />;
}
