import { Bell, FileMusic, FolderOpen, Info, Library, ListMusic, Music } from "lucide-react";
import type { DeviceSummary } from "../../core/api/types.ts";
import { IS_OWNER } from "../api/admission.ts";
import { api } from "../api/client.ts";
import type { FileChoice } from "../api/files.ts";
import { useAction, useActionWithNotice } from "../api/use-action.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { showPage, useDevices } from "../stores/devices.ts";
import { showRoom } from "../stores/player.ts";
import { addFiles } from "../stores/queue.ts";
import { Button } from "../ui/Button.tsx";
import { ActionRow, Card } from "../ui/Card.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";
import { Problem } from "../ui/Problem.tsx";
import { FileDrop, type Choosers } from "./FileDrop.tsx";
import { hasVolume, VolumeSlider } from "./VolumeSlider.tsx";

export function AudioTab({ device }: { device: DeviceSummary }) {
  const testSound = useAction();
  const opening = useActionWithNotice();
  const isDemo = useDevices(({ network }) => network?.scope === "demo");

  const play = async (choice: FileChoice) =>
    addFiles(await choice(), { place: "replace", ids: [device.id], keepsRooms: true });
  const openPlayer = () =>
    opening.run(
      () => showRoom(device.id),
      () => showPage("player"),
    );

  const testButton = (
    <Button icon={<Bell />} onClick={() => testSound.run(() => api.player.playTestSound({ id: device.id }))}>
      Play a test sound
    </Button>
  );
  const buttons = (choose: Choosers) => (
    <div className="buttons">
      <Button tone="primary" icon={<FileMusic />} isBusy={choose.isBusy} onClick={choose.files}>
        Choose files…
      </Button>
      <Button icon={<FolderOpen />} onClick={choose.folder}>
        Choose a folder…
      </Button>
      {testButton}
    </div>
  );
  return (
    <>
      {IS_OWNER && (
        <FileDrop onChoose={play}>
          {(choose) => (
            <div className="drop-zone">
              <Placeholder icon={<Music />} title={`Play on ${device.name}`} action={buttons(choose)}>
                Drop music files, folders or playlists here.
              </Placeholder>
            </div>
          )}
        </FileDrop>
      )}
      <Problem error={testSound.error} />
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
          icon={<Library />}
          title="Your music"
          hint={IS_OWNER ? "Albums, playlists, radio and live sound." : "Albums, playlists and radio."}
        >
          <Button onClick={() => showPage("music")}>Browse</Button>
        </ActionRow>
        <ActionRow
          icon={<ListMusic />}
          title="Queue and rooms"
          hint="Line up tracks, and play them on several speakers in step."
        >
          <Button onClick={openPlayer}>Open the player</Button>
        </ActionRow>
        {!IS_OWNER && <div className="row">{testButton}</div>}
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
