import { CircleAlert, Wifi, WifiOff } from "lucide-react";
import { useState } from "react";
import type { DeviceSummary, WifiChange, WifiReport } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useQuery } from "../api/use-query.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { Loaded } from "../device/Loaded.tsx";
import { showNotice } from "../stores/notices.ts";
import { Button, Spinner } from "../ui/Button.tsx";
import { ActionRow, Card } from "../ui/Card.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { undirected } from "../ui/words.ts";
import { JoinForm } from "./JoinForm.tsx";

/** Devices do not signal changes of state. */
const POLL_MS = 3_000;

const STATE_LOOKS = {
  "not-configured": { tone: "", icon: <WifiOff />, hint: "Choose the network that it should join." },
  configured: { tone: "", icon: <WifiOff />, hint: undefined },
  connecting: { tone: "", icon: <Spinner />, hint: "This can take half a minute." },
  connected: { tone: "success", icon: <Wifi />, hint: "It is on the network that it was given." },
  error: { tone: "error", icon: <CircleAlert />, hint: undefined },
  retrying: { tone: "error", icon: <Spinner />, hint: undefined },
};

export function WifiTab({ device }: { device: DeviceSummary }) {
  const query = useQuery(api.onboarding.status, { id: device.id }, { refreshMs: POLL_MS });
  // A join reads the status more often than this tab does.
  const onEvent = ({ id, status }: WifiChange): void => {
    if (id === device.id && query.value) query.replace({ ...query.value, ...status });
  };
  useSubscription(api.onboarding.watch, {}, { onEvent });

  return (
    <Loaded device={device} query={query}>
      {(status) => (
        <>
          <StatusCard device={device} status={status} onOffboarded={query.reload} />
          <JoinForm device={device} isEncrypted={status.isEncrypted} />
        </>
      )}
    </Loaded>
  );
}

function StatusCard({
  device: { id, name },
  status,
  onOffboarded,
}: {
  device: DeviceSummary;
  status: WifiReport;
  onOffboarded(): void;
}) {
  const [isAsking, setAsking] = useState(false);
  const { tone, icon, hint } = STATE_LOOKS[status.state];
  const { errorText, lastError } = status;
  const problem =
    errorText &&
    (lastError.message ? `${errorText} The device says: “${undirected(lastError.message)}”` : errorText);
  return (
    <Card title="Status">
      <div aria-live="polite">
        <ActionRow
          icon={<span className={`badge ${tone}`}>{icon}</span>}
          title={status.stateText}
          hint={problem ? `Last attempt: ${problem}` : hint}
        >
          {status.state !== "not-configured" && (
            <Button onClick={() => setAsking(true)}>Forget network…</Button>
          )}
        </ActionRow>
      </div>
      {isAsking && (
        <Dialog
          title={`Take ${name} off its network?`}
          confirmLabel="Forget network"
          isDangerous
          onConfirm={() => api.onboarding.offboard({ id })}
          onDone={() => {
            showNotice("success", `${name} was told to forget its network.`);
            onOffboarded();
          }}
          onClose={() => setAsking(false)}
        >
          <p className="muted">
            It goes back to offering its own setup network. To reach it again, join that network.
          </p>
        </Dialog>
      )}
    </Card>
  );
}
