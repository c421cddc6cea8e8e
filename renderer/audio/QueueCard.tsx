import { ListPlus } from "lucide-react";
import { useState } from "react";
import { IS_OWNER } from "../api/admission.ts";
import { api } from "../api/client.ts";
import { showPage } from "../stores/devices.ts";
import { noticeFailure, showNotice } from "../stores/notices.ts";
import { resume, usePlayer } from "../stores/player.ts";
import { queueFiles, removeTracks } from "../stores/queue.ts";
import { Card } from "../ui/Card.tsx";
import { NameDialog } from "../ui/NameDialog.tsx";
import { counted } from "../ui/words.ts";
import { FileDrop, type Choosers } from "./FileDrop.tsx";
import { QueueTools } from "./QueueTools.tsx";
import { TrackList } from "./TrackList.tsx";

async function saveQueue(player: string, name: string): Promise<void> {
  const saved = await api.player.saveQueue({ player, name });
  showNotice("success", `Saved ${counted(saved.trackCount, "track")} as “${saved.name}”.`);
}

export function QueueCard() {
  const queue = usePlayer((state) => state.queue);
  const player = usePlayer((state) => state.player.id);
  const currentId = usePlayer((state) => state.player.track?.id);
  const canSave = usePlayer((state) => state.player.kind !== "speaker") && queue.length > 0;
  /** The player whose queue is being saved. */
  const [saving, setSaving] = useState<string>();
  const remove = (tracks: number[]) => void noticeFailure(removeTracks(player, tracks));

  const tools = (choose: Choosers) => (
    <QueueTools
      choose={choose}
      onClear={queue.length > 0 ? () => remove(queue.map(({ id }) => id)) : undefined}
      more={canSave && { label: "Save as a playlist…", icon: <ListPlus />, run: () => setSaving(player) }}
    />
  );
  return (
    <FileDrop onChoose={queueFiles}>
      {(choose) => (
        <>
          <Card title="Queue" tools={tools(choose)}>
            {queue.length === 0 ? (
              <p className="row muted empty-row">
                {IS_OWNER ? "Drop music files, folders or playlists here, or" : "To add something,"}{" "}
                <button type="button" className="text-button" onClick={() => showPage("music")}>
                  browse your music
                </button>
                .
              </p>
            ) : (
              <TrackList
                key={player}
                tracks={queue}
                currentId={currentId}
                onPlay={(track) => void noticeFailure(resume(player, track))}
                onMove={(track, to) => void noticeFailure(api.player.moveTrack({ player, track, to }))}
                onRemove={(track) => remove([track])}
              />
            )}
          </Card>
          {saving !== undefined && (
            <NameDialog
              title="Save the queue as a playlist"
              confirmLabel="Save"
              onConfirm={(name) => saveQueue(saving, name)}
              onClose={() => setSaving(undefined)}
            />
          )}
        </>
      )}
    </FileDrop>
  );
}
