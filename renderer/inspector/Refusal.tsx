import { LockKeyhole } from "lucide-react";
import { useState } from "react";
import type { DeviceSummary, Failure } from "../../core/api/types.ts";
import { needsPasscode } from "../device/needs-passcode.ts";
import { UnlockDialog } from "../device/UnlockForm.tsx";
import { Button } from "../ui/Button.tsx";
import { Problem } from "../ui/Problem.tsx";
import { noteUnlocked } from "./store.ts";

/** Why something could not be read or watched, with the way on. */
export function Refusal({
  device,
  error,
  onRetry,
}: {
  device: DeviceSummary;
  error?: Failure;
  onRetry(): void;
}) {
  const [isAsking, setAsking] = useState(false);
  if (!needsPasscode(error)) {
    return <Problem error={error} action={<Button onClick={onRetry}>Try again</Button>} />;
  }
  return (
    <div>
      <Button icon={<LockKeyhole />} onClick={() => setAsking(true)}>
        Unlock…
      </Button>
      {isAsking && (
        <UnlockDialog
          device={device}
          onUnlocked={() => {
            setAsking(false);
            noteUnlocked(device.id);
          }}
          onClose={() => setAsking(false)}
        />
      )}
    </div>
  );
}
