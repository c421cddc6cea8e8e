// The folders that the library is made of.
import { Eraser, Folder, RefreshCw, Trash2, Unplug } from "lucide-react";
import { useState } from "react";
import type { ChosenMusicFolder } from "../../core/api/types.ts";
import { IS_OWNER } from "../api/admission.ts";
import { api } from "../api/client.ts";
import { useActionWithNotice } from "../api/use-action.ts";
import { useQuery } from "../api/use-query.ts";
import { Button } from "../ui/Button.tsx";
import { Card } from "../ui/Card.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { Problem } from "../ui/Problem.tsx";
import { counted, dotted, numberInWords, undirected } from "../ui/words.ts";
import { AddFolderButton } from "./AddFolder.tsx";
import { forgetCovers } from "./covers.ts";
import { progressInWords, unreadableIn } from "./LibraryState.tsx";
import { fromLibrary } from "./playing.ts";
import { PlayMenu } from "./PlayMenu.tsx";
import { openCollection, useMusic, useRevision } from "./store.ts";

export function FoldersTab() {
  const folders = useMusic(({ status }) => status?.folders) ?? [];
  const rescan = useActionWithNotice();
  const [isForgetting, setForgetting] = useState(false);
  const unavailableCount = folders.reduce((sum, folder) => sum + folder.unavailableCount, 0);
  const tools = (
    <div className="buttons">
      <Button
        icon={<RefreshCw />}
        isBusy={rescan.isBusy}
        onClick={() => rescan.run(() => api.music.rescan(), forgetCovers)}
      >
        Look for changes
      </Button>
      <AddFolderButton />
    </div>
  );
  return (
    <>
      <Card title="Music folders" tools={tools}>
        {folders.map((folder) => (
          <FolderRow key={folder.id} folder={folder} />
        ))}
      </Card>
      {unavailableCount > 0 && (
        <div className="card row action-row">
          <p className="grow muted">
            {counted(unavailableCount, "track")} cannot be found now. Joynery keeps such tracks until their
            drive is back.
          </p>
          <Button icon={<Eraser />} onClick={() => setForgetting(true)}>
            Forget them…
          </Button>
        </div>
      )}
      {isForgetting && (
        <Dialog
          title="Forget the unavailable tracks?"
          confirmLabel="Forget"
          onConfirm={() => api.music.forgetUnavailable()}
          onClose={() => setForgetting(false)}
        >
          <p className="muted">They leave the library, and come back if their files do.</p>
        </Dialog>
      )}
    </>
  );
}

function statusText({ progress, isAvailable, trackCount, unavailableCount }: ChosenMusicFolder): string {
  if (progress) return progressInWords(progress);
  if (!isAvailable) return "Unavailable. Is its drive connected?";
  return dotted(
    counted(trackCount, "track"),
    unavailableCount > 0 && `${numberInWords(unavailableCount)} unavailable`,
  );
}

function FolderRow({ folder }: { folder: ChosenMusicFolder }) {
  const { id, name, path, isAvailable } = folder;
  const [isRemoving, setRemoving] = useState(false);
  const remove = { label: "Remove from the library…", icon: <Trash2 />, run: () => setRemoving(true) };
  return (
    <div className="row" role="group" aria-label={name}>
      <div className="entry">
        <button type="button" className="entry-link" onClick={() => openCollection({ kind: "folder", id })}>
          <span className="badge">{isAvailable ? <Folder /> : <Unplug />}</span>
          <span className="grow">
            <span className="strong one-line">{name}</span>
            <span className="muted small one-line" title={path}>
              {path}
            </span>
            <span className={isAvailable ? "muted small" : "warning-text small"}>{statusText(folder)}</span>
          </span>
        </button>
        <PlayMenu playable={fromLibrary(name, { kind: "folder", id })} more={IS_OWNER ? [remove] : []} />
      </div>
      {unreadableIn(folder) > 0 && <Problems folder={folder} />}
      {isRemoving && (
        <Dialog
          title={`Remove “${name}” from the library?`}
          confirmLabel="Remove"
          onConfirm={() => api.music.removeFolder({ folder: id })}
          onClose={() => setRemoving(false)}
        >
          <p className="muted">Its files stay as they are, and so do the playlists that have them.</p>
        </Dialog>
      )}
    </div>
  );
}

function Problems({ folder }: { folder: ChosenMusicFolder }) {
  const count = folder.problemCount;
  const { value, error } = useQuery(
    api.music.problems,
    { folder: folder.id },
    { revision: [useRevision(), count] },
  );
  const unlisted = value ? value.total - value.items.length : 0;
  return (
    <details className="folder-problems">
      <summary className="warning-text">{counted(count, "file")} could not be read</summary>
      <ul className="small">
        {value?.items.map(({ path, message }) => (
          <li key={path}>
            {undirected(message)}
            {!message.includes(path) && <div className="muted">{undirected(path)}</div>}
          </li>
        ))}
        {unlisted > 0 && <li>And {numberInWords(unlisted)} more.</li>}
      </ul>
      <Problem error={error} />
    </details>
  );
}
