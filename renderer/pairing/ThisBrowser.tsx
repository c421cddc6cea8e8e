import { Lock, LockOpen, Smartphone } from "lucide-react";
import { useState } from "react";
import { unpair, useAdmission } from "../api/admission.ts";
import { Button } from "../ui/Button.tsx";
import { ActionRow, Card } from "../ui/Card.tsx";
import { Dialog } from "../ui/Dialog.tsx";

export function ThisBrowser() {
  const admission = useAdmission((state) => state.admission);
  const [isAsking, setAsking] = useState(false);
  if (admission?.status !== "paired") return null;
  return (
    <div className="column stack">
      <Card title="Pairing">
        <ActionRow
          icon={<Smartphone />}
          title={admission.name}
          hint="Joynery lists this browser by that name."
        >
          <Button onClick={() => setAsking(true)}>Unpair…</Button>
        </ActionRow>
        {admission.isEncrypted ? (
          <ActionRow
            icon={<Lock />}
            title="Encrypted"
            hint="Passcodes and Wi-Fi passwords can be entered here."
          />
        ) : (
          <ActionRow
            icon={<LockOpen />}
            title="Not encrypted"
            hint="Passcodes and Wi-Fi passwords cannot be entered here."
          />
        )}
      </Card>
      <p className="muted">
        Music folders, new devices, the network and other browsers are managed on the computer that runs
        Joynery.
      </p>
      {isAsking && (
        <Dialog
          title="Unpair this browser?"
          confirmLabel="Unpair"
          isDangerous
          onConfirm={unpair}
          onClose={() => setAsking(false)}
        >
          <p className="muted">It gets back in only with a new link.</p>
        </Dialog>
      )}
    </div>
  );
}
