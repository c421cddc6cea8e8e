import * as z from "zod";
import { hasCode, toFailure, type Failure } from "../base/errors.ts";
import type {
  Details,
  DetailsQuestion,
  WizardPrompts,
  PasscodeQuestion,
  WizardProgress,
  WizardResult,
} from "../controller/wizard/prompts.ts";
import type { Wizard } from "../controller/wizard/wizard.ts";
import { checkCredentials, WIFI_AUTHS, type WifiCredentials } from "../services/onboarding/credentials.ts";
import { operation, text } from "./operation.ts";

export type WizardState =
  | { readonly kind: "idle" }
  | ({ readonly kind: "progress" } & WizardProgress)
  | ({ readonly kind: "passcode" } & PasscodeQuestion)
  | ({ readonly kind: "details" } & DetailsQuestion)
  | ({ readonly kind: "done" } & WizardResult)
  | { readonly kind: "failed"; readonly error: Failure };

export const credentials = { ssid: text, auth: z.enum(WIFI_AUTHS), password: text };

/** The wizard as one page runs it. When the page goes, the computer goes back to its network. */
export class WizardView implements WizardPrompts {
  #stop = new AbortController();
  #answerPasscode: (passcode: string) => void = () => {};
  #answerDetails: (details: Details) => void = () => {};

  constructor(
    private readonly wizard: Wizard,
    private readonly send: (state: WizardState) => void,
  ) {}

  operations() {
    return {
      scanSetupNetworks: operation({}, () => this.wizard.scan()),
      startWizard: operation(credentials, (setup) => this.#start(setup)),
      answerPasscode: operation({ passcode: text.min(1) }, (args) => this.#answerPasscode(args.passcode)),
      answerDetails: operation({ ...credentials, name: text, allowUnencrypted: z.boolean() }, (details) => {
        checkCredentials(details);
        this.#answerDetails(details);
      }),
      cancelWizard: operation({}, () => this.cancel()),
    };
  }

  cancel(): void {
    this.#stop.abort();
    this.#stop = new AbortController();
  }

  show(progress: WizardProgress): void {
    this.send({ kind: "progress", ...progress });
  }

  async askPasscode(question: PasscodeQuestion): Promise<string> {
    this.send({ kind: "passcode", ...question });
    const passcode = await new Promise<string>((resolve) => (this.#answerPasscode = resolve));
    this.show({ step: "finding", text: "Checking the passcode…", needsPerson: false });
    return passcode;
  }

  askDetails(question: DetailsQuestion): Promise<Details> {
    this.send({ kind: "details", ...question });
    return new Promise((resolve) => (this.#answerDetails = resolve));
  }

  #start(setup: WifiCredentials): void {
    checkCredentials(setup);
    this.show({ step: "joining", text: "Getting ready…", needsPerson: false });
    this.wizard.run(setup, this, { signal: this.#stop.signal }).then(
      (result) => this.send({ kind: "done", ...result }),
      (error: unknown) =>
        this.send(
          hasCode(error, "cancelled") ? { kind: "idle" } : { kind: "failed", error: toFailure(error) },
        ),
    );
  }
}
