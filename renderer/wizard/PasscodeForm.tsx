import { useState, type FormEvent } from "react";
import type { PasscodeQuestion } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { noticeFailure } from "../stores/notices.ts";
import { Button } from "../ui/Button.tsx";
import { Problem } from "../ui/Problem.tsx";
import { SecretField } from "../ui/SecretField.tsx";
import { WizardButtons } from "./WizardButtons.tsx";

export function PasscodeForm({ question, onCancel }: { question: PasscodeQuestion; onCancel(): void }) {
  const [passcode, setPasscode] = useState("");
  function answer(event: FormEvent) {
    event.preventDefault();
    void noticeFailure(api.wizard.answerPasscode({ passcode }));
  }
  return (
    <form className="stack" onSubmit={answer}>
      <p className="muted">
        <bdi>{question.deviceName}</bdi> has a passcode of its own. Look on its label, or in its manual.
      </p>
      <SecretField label="Passcode" value={passcode} onChange={setPasscode} />
      <Problem error={question.problem ? { message: question.problem } : undefined} />
      <WizardButtons onCancel={onCancel}>
        <Button type="submit" tone="primary">
          Continue
        </Button>
      </WizardButtons>
    </form>
  );
}
