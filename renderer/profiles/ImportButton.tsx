import { TriangleAlert } from "lucide-react";
import { useRef, useState } from "react";
import type { Failure, ProfilePreview } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { outcomeOf } from "../api/outcome.ts";
import { base64Of } from "../api/upload.ts";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { FileInput } from "../ui/FileInput.tsx";
import { Modal } from "../ui/Modal.tsx";
import { Problem } from "../ui/Problem.tsx";
import { ProfileDetails } from "./ProfileDetails.tsx";

/** It fits in a request, and is enough for the controller to see that a file is too large. */
const MAX_SENT_BYTES = 2 ** 18;

/** What is imported is what was shown, even if the file has changed since. */
async function check(chosen: File) {
  const file = { base64: await base64Of(chosen.slice(0, MAX_SENT_BYTES)), title: chosen.name };
  return { file, preview: await api.profiles.check(file) };
}

export function ImportButton() {
  const picker = useRef<HTMLInputElement>(null);
  const [checked, setChecked] = useState<Awaited<ReturnType<typeof check>>>();
  const [error, setError] = useState<Failure>();
  const open = async (chosen: File) => {
    const outcome = await outcomeOf(check(chosen));
    if (outcome.ok) setChecked(outcome.value);
    else setError(outcome.error);
  };
  return (
    <>
      <Button onClick={() => picker.current?.click()}>Import…</Button>
      {/* Forums often take a file only if its name ends in .txt. */}
      <FileInput ref={picker} accept=".yaml,.yml,.txt" onChoose={([chosen]) => void open(chosen)} />
      {error && (
        <Modal title="Nothing was imported" hasCloseButton onClose={() => setError(undefined)}>
          {() => <Problem error={error} />}
        </Modal>
      )}
      {checked && (
        <Dialog
          title={`Import “${checked.preview.profile.name}”?`}
          confirmLabel="Import"
          onConfirm={() => api.profiles.import(checked.file)}
          onClose={() => setChecked(undefined)}
        >
          <Preview preview={checked.preview} />
        </Dialog>
      )}
    </>
  );
}

function Preview({ preview }: { preview: ProfilePreview }) {
  return (
    <>
      <ProfileDetails summary={preview} />
      {preview.replaces && (
        <div className="callout caution">
          <TriangleAlert />
          <p className="grow">It replaces your profile of this name, with any changes that you made to it.</p>
        </div>
      )}
    </>
  );
}
