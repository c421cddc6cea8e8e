import { useRef, useState } from "react";
import type { BackupFile, RestorePreview } from "../../core/api/types.ts";
import { hasCode, messageOf } from "../../core/base/errors.ts";
import { api } from "../api/client.ts";
import { locateFile } from "../api/files.ts";
import { useAction } from "../api/use-action.ts";
import { showNotice } from "../stores/notices.ts";
import { currentSession } from "../stores/session-store.ts";
import { Button } from "../ui/Button.tsx";
import { ActionRow, Card } from "../ui/Card.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { FileInput } from "../ui/FileInput.tsx";
import { Problem } from "../ui/Problem.tsx";
import { SecretField } from "../ui/SecretField.tsx";
import { Contents } from "./Contents.tsx";
import { itemsInWords } from "./words.ts";

interface Opened {
  readonly file: BackupFile;
  readonly passphrase?: string;
  readonly preview: RestorePreview;
}

export function RestoreCard() {
  const picker = useRef<HTMLInputElement>(null);
  const reading = useAction();
  const [locked, setLocked] = useState<BackupFile>();
  const [opened, setOpened] = useState<Opened>();

  async function open(file: BackupFile, passphrase?: string): Promise<void> {
    setOpened({ file, passphrase, preview: await api.backup.preview({ file, passphrase }) });
  }

  async function read(chosen: File): Promise<void> {
    const file = await locateFile(chosen);
    try {
      await open(file);
    } catch (error) {
      if (!hasCode(error, "passphrase-required")) throw error;
      setLocked(file);
    }
  }

  return (
    <div className="stack">
      <Card title="Restore">
        <ActionRow title="From a file" hint="Of this computer or another. You see what it holds first.">
          <Button isBusy={reading.isBusy} onClick={() => picker.current?.click()}>
            Restore…
          </Button>
          <FileInput ref={picker} onChoose={([chosen]) => reading.run(() => read(chosen))} />
        </ActionRow>
        {locked && (
          <UnlockDialog
            onConfirm={(passphrase) => open(locked, passphrase)}
            onClose={() => setLocked(undefined)}
          />
        )}
        {opened && !locked && <RestoreDialog opened={opened} onClose={() => setOpened(undefined)} />}
      </Card>
      <Problem error={reading.error} />
    </div>
  );
}

function UnlockDialog(props: { onConfirm(passphrase: string): Promise<void>; onClose(): void }) {
  const [passphrase, setPassphrase] = useState("");
  return (
    <Dialog
      title="This backup is encrypted"
      confirmLabel="Open"
      onConfirm={() => props.onConfirm(passphrase)}
      onClose={props.onClose}
    >
      <SecretField label="Passphrase" value={passphrase} onChange={setPassphrase} />
    </Dialog>
  );
}

function RestoreDialog({ opened, onClose }: { opened: Opened; onClose(): void }) {
  const { createdAt, replaces } = opened.preview;
  const time = new Date(createdAt).toLocaleString("en-GB", { dateStyle: "long", timeStyle: "short" });
  return (
    <Dialog
      title="Restore this backup?"
      confirmLabel="Restore"
      isDangerous={replaces.length > 0}
      onConfirm={() => restore(opened)}
      onClose={onClose}
    >
      <p>It is from {time}.</p>
      <Contents summary={opened.preview} />
      <p>
        {replaces.length > 0 &&
          `It replaces this computer’s ${itemsInWords(replaces)}. The old files are kept aside. `}
        Any music stops.
      </p>
    </Dialog>
  );
}

/** The page starts anew meanwhile, and the dialog goes with it. So the outcome is told in notices. */
async function restore({ file, passphrase }: Opened): Promise<void> {
  const session = currentSession();
  try {
    const { keptIn, warnings } = await api.backup.restore({ file, passphrase });
    showNotice("info", `The backup is restored.${keptIn ? ` What it replaced is kept in ${keptIn}.` : ""}`);
    if (warnings.length > 0) showNotice("warning", warnings.join(" "));
  } catch (error) {
    if (!session.aborted) throw error;
    showNotice("error", messageOf(error));
  }
}
