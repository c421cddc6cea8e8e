import * as z from "zod";
import type { WizardUpdate } from "../../app/wizard-questions.ts";
import { checkCredentials } from "../../services/onboarding/credentials.ts";
import { operation, type Context } from "../declare.ts";
import { credentials, milliseconds, text } from "../schemas.ts";

/** Takes a new device from its own setup network to the home network, one device at a time. */
export const wizard = {
  /** The setup networks that this computer sees. */
  scan: operation({}, (_, { controller }) => controller.wizard.scan()),

  /**
   * Its progress includes questions, which the two operations below answer. However it ends, also by its signal or
   * with its client, this computer goes back to its network.
   */
  run: operation(
    { ...credentials, patienceMs: milliseconds.optional() },
    ({ patienceMs, ...setupNetwork }, { host, controller, emit, signal }: Context<WizardUpdate>) =>
      controller.wizard.run(setupNetwork, host.wizardQuestions.promptsFor(emit), { signal, patienceMs }),
  ),

  answerPasscode: operation({ passcode: text.min(1) }, (args, { host }) =>
    host.wizardQuestions.answerPasscode(args.passcode),
  ),

  answerDetails: operation(
    { ...credentials, name: text.optional(), allowUnencrypted: z.boolean().optional() },
    (details, { host }) => {
      checkCredentials(details);
      host.wizardQuestions.answerDetails(details);
    },
  ),
};
