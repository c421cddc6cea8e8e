import { FolderPlus } from "lucide-react";
import { useState } from "react";
import { hasCode } from "../../core/base/errors.ts";
import { IS_OWNER } from "../api/admission.ts";
import { api } from "../api/client.ts";
import { shell } from "../api/shell.ts";
import { noticeFailure } from "../stores/notices.ts";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { typedPath } from "../ui/words.ts";
import { closeDialog, openDialog } from "./store.ts";

/** Resolves once the folder is being read. The page shows the rest, and a later failure is a notice. */
function addFolder(path: string): Promise<unknown> {
  return new Promise((resolve, reject) => {
    let isBeingRead = false;
    const adding = api.music.addFolder({ path }, { onProgress });
    function onProgress(): void {
      if (!isBeingRead) void noticeFailure(adding.catch(unlessRemoved));
      isBeingRead = true;
      resolve(undefined);
    }
    adding.then(resolve, reject);
  });
}

function unlessRemoved(error: unknown): void {
  if (!hasCode(error, "cancelled")) throw error;
}

async function chooseFolder(): Promise<void> {
  if (!shell) {
    openDialog({ kind: "folder" });
    return;
  }
  const path = await shell.chooseFolder();
  if (path !== undefined) await noticeFailure(addFolder(path), "add folder");
}

export function AddFolderButton({ tone }: { tone?: "primary" }) {
  if (!IS_OWNER) return null;
  return (
    <Button tone={tone} icon={<FolderPlus />} onClick={() => void chooseFolder()}>
      Add a folder…
    </Button>
  );
}

/** A browser's own chooser does not tell a path. */
export function FolderDialog() {
  const [path, setPath] = useState("");
  const add = () => addFolder(typedPath(path));
  return (
    <Dialog title="Add a music folder" confirmLabel="Add" onConfirm={add} onClose={closeDialog}>
      <label className="field">
        Folder
        <input
          required
          spellCheck={false}
          placeholder="~/Music"
          value={path}
          onChange={({ target }) => setPath(target.value)}
        />
      </label>
      <p className="muted">Type its path on the computer that runs Joynery. Its files are only read.</p>
    </Dialog>
  );
}
