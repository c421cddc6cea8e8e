// What can be done with a stored profile, in its editor and in the list of all.
import { useState } from "react";
import type { ProfileSummary } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useActionWithNotice } from "../api/use-action.ts";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { download, fileStem } from "../ui/download.ts";
import { scopeInWords } from "./ProfileDetails.tsx";

export function ExportButton({ summary }: { summary: ProfileSummary }) {
  const { name } = summary.profile;
  const action = useActionWithNotice();
  const save = (text: string) =>
    download(`${fileStem(name)} profile.yaml`, new Blob([text], { type: "application/yaml" }));
  return (
    <Button isBusy={action.isBusy} onClick={() => action.run(() => api.profiles.export({ name }), save)}>
      Export…
    </Button>
  );
}

export function RemoveButton({ summary, verb }: { summary: ProfileSummary; verb: string }) {
  /** As it was when the question was asked. Another may have taken its place since. */
  const [doomed, setDoomed] = useState<ProfileSummary>();
  return (
    <>
      <Button onClick={() => setDoomed(summary)}>{verb}…</Button>
      {doomed && (
        <Dialog
          title={`Remove the profile “${doomed.profile.name}”?`}
          confirmLabel={verb}
          isDangerous
          onConfirm={() => api.profiles.remove({ name: doomed.profile.name })}
          onClose={() => setDoomed(undefined)}
        >
          <p>{scopeInWords(doomed)}</p>
          <p>
            Its names, units and buttons go, and what it hides is shown again. To keep a copy, export it
            first.
          </p>
        </Dialog>
      )}
    </>
  );
}
