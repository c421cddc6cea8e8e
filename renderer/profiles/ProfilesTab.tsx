import { useState } from "react";
import type { ProfileSummary } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { Button } from "../ui/Button.tsx";
import { ActionRow, Card } from "../ui/Card.tsx";
import { Modal } from "../ui/Modal.tsx";
import { Problem } from "../ui/Problem.tsx";
import { ImportButton } from "./ImportButton.tsx";
import { ProfileDetails, scopeInWords } from "./ProfileDetails.tsx";
import { ExportButton, RemoveButton } from "./stored-buttons.tsx";

export function ProfilesTab() {
  const { value: summaries, error } = useSubscription(api.profiles.watch, {});
  return (
    <div className="column stack wide">
      <Problem error={error} />
      <Card title="Device profiles" tools={<ImportButton />}>
        {summaries?.map((summary) => (
          <StoredProfile key={summary.profile.name} summary={summary} />
        ))}
        {summaries?.length === 0 && <p className="row empty-row muted">There are none yet.</p>}
      </Card>
      <p className="muted">
        A profile gives names, units and buttons to every device of a kind. Make one with Customize, at the
        foot of a device’s controls, or import one from another owner.
      </p>
    </div>
  );
}

function StoredProfile({ summary }: { summary: ProfileSummary }) {
  const [isOpen, setOpen] = useState(false);
  const { name } = summary.profile;
  return (
    <ActionRow title={name} hint={scopeInWords(summary)}>
      <div className="buttons">
        <Button onClick={() => setOpen(true)}>Show</Button>
        <ExportButton summary={summary} />
        <RemoveButton summary={summary} verb="Remove" />
      </div>
      {isOpen && (
        <Modal title={name} hasCloseButton onClose={() => setOpen(false)}>
          {() => <ProfileDetails summary={summary} />}
        </Modal>
      )}
    </ActionRow>
  );
}
