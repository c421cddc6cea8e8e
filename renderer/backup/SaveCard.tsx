import { useState } from "react";
import type { BackupSummary } from "../../core/api/types.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { api } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { Button } from "../ui/Button.tsx";
import { ActionRow, Card } from "../ui/Card.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { download } from "../ui/download.ts";
import { Problem } from "../ui/Problem.tsx";
import { SecretField } from "../ui/SecretField.tsx";
import { Contents } from "./Contents.tsx";

export function SaveCard() {
  const saving = useAction();
  const [made, setMade] = useState<{ name: string; summary: BackupSummary }>();
  const [isAsking, setAsking] = useState(false);

  async function save(passphrase?: string): Promise<void> {
    setMade(undefined);
    const { text, ...summary } = await api.backup.create({ secrets: passphrase !== undefined, passphrase });
    // Sweden writes dates as ISO 8601 does.
    const name = `Joynery ${new Date(summary.createdAt).toLocaleDateString("sv")}.joynery`;
    download(name, new Blob([text], { type: "application/octet-stream" }));
    setMade({ name, summary });
  }

  return (
    <div className="stack">
      <Card title="Back up">
        <ActionRow
          title="Without secrets"
          hint="Devices, rooms, scenes, playlists, stations and all else that you have set up."
        >
          <Button isBusy={saving.isBusy} onClick={() => saving.run(save)}>
            Back up
          </Button>
        </ActionRow>
        <ActionRow
          title="With secrets"
          hint="Also passcodes, keys and stations’ passwords, under a passphrase."
        >
          <Button onClick={() => setAsking(true)}>Back up with secrets…</Button>
        </ActionRow>
        {made && (
          <div role="status" className="row backup-result">
            <p className="strong">{made.name}</p>
            <Contents summary={made.summary} />
          </div>
        )}
        {isAsking && <PassphraseDialog onConfirm={save} onClose={() => setAsking(false)} />}
      </Card>
      <Problem error={saving.error} />
    </div>
  );
}

/** A page cannot make its download owner-only, so secrets never leave it without a passphrase. */
function PassphraseDialog(props: { onConfirm(passphrase: string): Promise<void>; onClose(): void }) {
  const [passphrase, setPassphrase] = useState("");
  const [repeated, setRepeated] = useState("");

  async function confirm(): Promise<void> {
    if (passphrase !== repeated) throw new JoyneryError("invalid-value", "The two passphrases differ.");
    await props.onConfirm(passphrase);
  }

  return (
    <Dialog title="Back up with secrets" confirmLabel="Back up" onConfirm={confirm} onClose={props.onClose}>
      <p>
        Choose a passphrase of several words, and keep it safe. Without it, nothing in the file can be
        restored.
      </p>
      <SecretField label="Passphrase" value={passphrase} onChange={setPassphrase} />
      <SecretField label="Passphrase again" value={repeated} onChange={setRepeated} />
    </Dialog>
  );
}
