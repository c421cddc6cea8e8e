import { Lock, LockOpen, Wifi } from "lucide-react";
import { useState } from "react";
import type { WebState } from "../../core/api/client.ts";
import { api } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { Button } from "../ui/Button.tsx";
import { ActionRow, Card } from "../ui/Card.tsx";
import { Problem } from "../ui/Problem.tsx";
import { SwitchRow } from "../ui/SwitchRow.tsx";
import { AddressDialog } from "./AddressDialog.tsx";
import { BrowsersCard } from "./BrowsersCard.tsx";

export function PhonesTab() {
  const { value: state, error } = useSubscription(api.web.watch, {});
  if (!state) return <Problem error={error} />;
  return (
    <div className="column stack wide">
      <AccessCard state={state} />
      <BrowsersCard state={state} />
    </div>
  );
}

function describeReach({ isOn, isFixed, urls }: WebState): string {
  if (!isOn) return "Use Joynery from a phone or a tablet on your network. Only those that you pair get in.";
  const where =
    urls.length > 0 ? `They reach Joynery at ${urls.join(" or ")}` : "They cannot reach Joynery now.";
  return isFixed ? `Turned on by joynery serve --host. ${where}` : where;
}

function AccessCard({ state }: { state: WebState }) {
  const { isOn, isFixed, settings, problem } = state;
  const [isEditing, setEditing] = useState(false);
  const action = useAction();
  const isEncrypted = settings.url ? settings.url.startsWith("https:") : settings.certificate !== undefined;
  return (
    <div className="stack">
      <Card title="Phones and tablets">
        <SwitchRow
          icon={<Wifi />}
          title="Let paired browsers in"
          hint={describeReach(state)}
          isOn={isOn}
          isFixed={isFixed}
          onChange={(wanted) => action.run(() => api.web.configure({ isOn: wanted }))}
        />
        <ActionRow
          icon={isEncrypted ? <Lock /> : <LockOpen />}
          title="Address and certificate"
          hint={
            isEncrypted
              ? "The connection is encrypted, so a phone can enter passcodes."
              : "Without a certificate, a phone cannot enter passcodes or Wi-Fi passwords."
          }
        >
          {!isFixed && <Button onClick={() => setEditing(true)}>Change…</Button>}
        </ActionRow>
      </Card>
      <Problem error={action.error ?? (problem ? { message: problem } : undefined)} />
      {isEditing && <AddressDialog settings={settings} onClose={() => setEditing(false)} />}
    </div>
  );
}
