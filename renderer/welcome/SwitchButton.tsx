import { House, LogOut } from "lucide-react";
import { useState } from "react";
import { IS_OWNER } from "../api/admission.ts";
import { chooseMode, useIsDemo } from "../stores/launch.ts";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";

/** Enters the demo house, or leaves it. */
export function SwitchButton() {
  const isDemo = useIsDemo();
  const [isAsking, setAsking] = useState(false);
  if (!IS_OWNER) return null;
  return (
    <>
      <Button icon={isDemo ? <LogOut /> : <House />} onClick={() => setAsking(true)}>
        {isDemo ? "Leave the demo house…" : "Try the demo house…"}
      </Button>
      {isAsking && <SwitchDialog onClose={() => setAsking(false)} />}
    </>
  );
}

/** Either way ends what is under way. */
function SwitchDialog({ onClose }: { onClose(): void }) {
  const isDemo = useIsDemo();
  return (
    <Dialog
      title={isDemo ? "Leave the demo house?" : "Try the demo house?"}
      confirmLabel={isDemo ? "Search my network" : "Open the demo"}
      onConfirm={() => chooseMode(isDemo ? "network" : "demo")}
      onClose={onClose}
    >
      <p className="muted">
        {isDemo
          ? "Joynery then looks for real devices. What you changed in the demo is not kept."
          : "Joynery leaves your network until you come back, and remembers your devices. Playback stops, and unsaved edits are lost."}
      </p>
    </Dialog>
  );
}
