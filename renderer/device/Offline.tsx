import { PowerOff } from "lucide-react";
import { useState } from "react";
import type { DeviceSummary } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { DoctorButton } from "../doctor/DoctorButton.tsx";
import { useEditedLanguages } from "../stores/drafts.ts";
import { showNotice } from "../stores/notices.ts";
import { Button, Spinner } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";

export function Offline({ device }: { device: DeviceSummary }) {
  const { id, name, undergoing } = device;
  const [isAsking, setAsking] = useState(false);
  const isEdited = useEditedLanguages(id).length > 0;
  if (undergoing) {
    const isRestart = undergoing === "restart";
    return (
      <Placeholder icon={<Spinner />} title={`${name} is ${isRestart ? "restarting" : "being reset"}`}>
        {isRestart
          ? "This page comes back by itself when the device does."
          : "If it has forgotten its Wi-Fi network, it will not come back until it is set up again."}
      </Placeholder>
    );
  }
  const lastSeen = new Date(device.lastSeen).toLocaleString("en", { dateStyle: "long", timeStyle: "short" });
  const actions = (
    <div className="buttons">
      <DoctorButton />
      <Button onClick={() => setAsking(true)}>Forget this device…</Button>
    </div>
  );
  return (
    <Placeholder icon={<PowerOff />} tone="absent" title={`${name} is offline`} action={actions}>
      <p>It was last seen on {lastSeen}.</p>
      <p>This page comes back by itself when the device does.</p>
      {isEdited && <p>Your unsaved changes are kept for it until you quit.</p>}
      {isAsking && (
        <Dialog
          title={`Forget ${name}?`}
          confirmLabel="Forget"
          isDangerous
          onConfirm={() => api.devices.forget({ id })}
          onDone={() => showNotice("success", `${name} was forgotten.`)}
          onClose={() => setAsking(false)}
        >
          <p className="muted">
            It leaves the list, and this computer forgets its passcode and its history. The device itself is
            not changed, and is listed again if it comes back.
          </p>
        </Dialog>
      )}
    </Placeholder>
  );
}
