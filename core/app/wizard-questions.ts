import type {
  Details,
  DetailsQuestion,
  PasscodeQuestion,
  WizardProgress,
  WizardPrompts,
} from "../controller/wizard/prompts.ts";

export type WizardUpdate =
  | ({ readonly kind: "progress" } & WizardProgress)
  | ({ readonly kind: "passcode" } & PasscodeQuestion)
  | ({ readonly kind: "details" } & DetailsQuestion);

/** Carries a client's answers to the wizard's open question. An answer that comes twice or late is ignored. */
export class WizardQuestions {
  #onPasscode: ((passcode: string) => void) | undefined;
  #onDetails: ((details: Details) => void) | undefined;

  promptsFor(tell: (update: WizardUpdate) => void): WizardPrompts {
    return {
      show: (progress) => tell({ kind: "progress", ...progress }),
      askPasscode: async (question) => {
        const passcode = await new Promise<string>((resolve) => {
          this.#onPasscode = resolve;
          tell({ kind: "passcode", ...question });
        });
        tell({ kind: "progress", step: "finding", text: "Checking the passcode…", needsPerson: false });
        return passcode;
      },
      askDetails: (question) =>
        new Promise((resolve) => {
          this.#onDetails = resolve;
          tell({ kind: "details", ...question });
        }),
    };
  }

  answerPasscode(passcode: string): void {
    this.#onPasscode?.(passcode);
  }

  answerDetails(details: Details): void {
    this.#onDetails?.(details);
  }
}
