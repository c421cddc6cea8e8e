import { RefreshCw } from "lucide-react";
import { useState, type FormEvent } from "react";
import type { DeviceSummary, JoinResult } from "../../core/api/types.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { api } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { useQuery } from "../api/use-query.ts";
import { addNotice } from "../stores/notices.ts";
import { Button, Spinner } from "../ui/Button.tsx";
import { Card } from "../ui/Card.tsx";
import { Problem } from "../ui/Problem.tsx";
import { useSecretRetry } from "../ui/use-secret-retry.ts";
import { credentialsOf, isOtherNetwork, NO_NETWORK, type NetworkEntry } from "./network-entry.ts";
import { NetworkList, NetworkPassword, TypedNetwork, UnencryptedWarning } from "./NetworkPicker.tsx";

function throwIfFailed(result: JoinResult): JoinResult {
  if (result.outcome === "failed") throw new JoyneryError("refused", result.message);
  return result;
}

/** A long list can leave the password field below the window. */
function bringIntoView(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: "nearest" });
}

export function JoinForm({ device: { id }, isEncrypted }: { device: DeviceSummary; isEncrypted: boolean }) {
  const scan = useQuery(api.onboarding.scan, { id });
  const [entry, setEntry] = useState(NO_NETWORK);
  const topic = `join ${id}`;
  const action = useAction(topic);
  const [sent, setSent] = useState(NO_NETWORK);
  // The person may have gone on to another network while the device was trying.
  const form = useSecretRetry(isOtherNetwork(entry, sent) ? undefined : action.error);
  const credentials = credentialsOf(entry);
  const isExposed = !isEncrypted && credentials?.auth !== "OPEN";

  function onChange(next: NetworkEntry) {
    if (isOtherNetwork(next, entry)) action.clearError();
    setEntry(next);
  }

  function join(event: FormEvent) {
    event.preventDefault();
    if (!credentials) return;
    const request = { id, ...credentials, allowUnencrypted: isExposed };
    if (!action.isBusy) setSent(entry);
    action.run(
      async () => throwIfFailed(await api.onboarding.join(request)),
      ({ outcome, message }) => {
        // A notice, because with real hardware this page is gone by then: the device has left the network.
        addNotice({ tone: outcome === "connected" ? "success" : "info", message, topic });
        if (outcome === "connected") setEntry((last) => ({ ...last, password: "" }));
      },
    );
  }

  const rescan = (
    <Button icon={<RefreshCw />} isBusy={scan.isLoading} onClick={scan.reload}>
      Refresh
    </Button>
  );
  const whenEmpty = scan.isLoading ? (
    <>
      <Spinner /> Asking the device…
    </>
  ) : (
    "The device lists no networks. Enter the name of yours."
  );
  return (
    <Card title="Networks that it sees" tools={rescan}>
      <form ref={form} onSubmit={join}>
        <NetworkList networks={scan.value?.networks ?? []} {...{ whenEmpty, entry, onChange }} />
        {credentials && (
          <div ref={bringIntoView} className="row card-footer stack">
            <TypedNetwork {...{ entry, onChange }} />
            {isExposed && <UnencryptedWarning />}
            <Problem error={action.error} />
            <div className="buttons">
              {credentials.auth === "OPEN" && (
                <span className="muted grow">This network needs no password.</span>
              )}
              <NetworkPassword {...{ entry, onChange }} />
              <Button type="submit" tone="primary" isBusy={action.isBusy}>
                {isExposed ? "Send anyway" : "Connect"}
              </Button>
            </div>
          </div>
        )}
      </form>
    </Card>
  );
}
