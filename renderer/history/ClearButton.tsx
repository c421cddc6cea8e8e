import { useState } from "react";
import { IS_OWNER } from "../api/admission.ts";
import { api } from "../api/client.ts";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";

/** For one device's history, or without a device for all. */
export function ClearButton({ device }: { device?: { readonly id: string; readonly name: string } }) {
  const [isAsking, setAsking] = useState(false);
  if (!IS_OWNER) return null;
  return (
    <>
      <Button onClick={() => setAsking(true)}>Clear…</Button>
      {isAsking && (
        <Dialog
          title={device ? `Clear the history of ${device.name}?` : "Clear the whole history?"}
          confirmLabel="Clear"
          isDangerous
          onConfirm={() => api.history.clear({ id: device?.id })}
          onClose={() => setAsking(false)}
        >
          <p className="muted">
            {device ? "Its" : "Every device's"} charts and past notifications, alerts and events are deleted
            from this computer. This cannot be undone.
          </p>
        </Dialog>
      )}
    </>
  );
}
