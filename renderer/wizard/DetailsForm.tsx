import type { FormEvent } from "react";
import type { DetailsQuestion } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { useWizard } from "../stores/wizard.ts";
import { Button } from "../ui/Button.tsx";
import { Card } from "../ui/Card.tsx";
import { Problem } from "../ui/Problem.tsx";
import { useSecretRetry } from "../ui/use-secret-retry.ts";
import { among, credentialsOf, isOtherNetwork, type NetworkEntry } from "../wifi/network-entry.ts";
import { NetworkList, NetworkPassword, TypedNetwork, UnencryptedWarning } from "../wifi/NetworkPicker.tsx";
import { WizardButtons } from "./WizardButtons.tsx";

function withSuggestion(
  entry: NetworkEntry,
  { networks, suggestedSsid = "" }: DetailsQuestion,
): NetworkEntry {
  if (entry.chosen) return among(entry, networks);
  if (networks.length === 0) {
    return { ...entry, chosen: "other", typed: { ...entry.typed, ssid: suggestedSsid } };
  }
  return { ...entry, chosen: networks.find(({ ssid }) => ssid === suggestedSsid) };
}

export function DetailsForm({ question, onCancel }: { question: DetailsQuestion; onCancel(): void }) {
  const { deviceName, canRename, networks, isEncrypted, problemWith } = question;
  const name = useWizard((store) => store.name) ?? deviceName;
  const entry = withSuggestion(
    useWizard((store) => store.home),
    question,
  );
  const action = useAction();
  const form = useSecretRetry(action.error);
  const sentHome = useWizard((store) => store.sentHome);
  const hasMovedOn = problemWith !== "name" && sentHome !== undefined && isOtherNetwork(entry, sentHome);
  const problem = hasMovedOn ? undefined : question.problem;
  const home = credentialsOf(entry);
  const isExposed = !isEncrypted && home !== undefined && home.auth !== "OPEN";
  const submitLabel = problem ? "Try again" : "Connect";

  function onChange(next: NetworkEntry) {
    if (isOtherNetwork(next, entry)) action.clearError();
    useWizard.setState({ home: next });
  }

  function answer(event: FormEvent) {
    event.preventDefault();
    if (!home) return;
    useWizard.setState({ home: entry });
    action.run(
      () => api.wizard.answerDetails({ ...home, name: name.trim(), allowUnencrypted: isExposed }),
      () => useWizard.setState({ sentHome: entry }),
    );
  }

  return (
    <form ref={form} className="stack" onSubmit={answer}>
      {canRename && (
        <label className="field">
          Device name
          <input
            required
            value={name}
            onChange={(event) => useWizard.setState({ name: event.target.value })}
          />
        </label>
      )}
      <Card title="The network that it should join">
        <NetworkList
          {...{ networks, entry, onChange }}
          whenEmpty="The device lists no networks. Enter the name of yours."
        />
      </Card>
      <TypedNetwork {...{ entry, onChange }} />
      <NetworkPassword {...{ entry, onChange }} />
      {isExposed && <UnencryptedWarning />}
      <Problem error={action.error ?? (problem ? { message: problem } : undefined)} />
      <WizardButtons onCancel={onCancel}>
        <Button type="submit" tone="primary" disabled={!home} isBusy={action.isBusy}>
          {isExposed ? "Send anyway" : submitLabel}
        </Button>
      </WizardButtons>
    </form>
  );
}
