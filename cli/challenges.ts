// Asks for whatever a device's mechanism needs.
import type { Challenge } from "../core/api/types.ts";
import { JoyneryError } from "../core/base/errors.ts";
import { askSecret, askText, confirmUnless } from "./prompts.ts";
import { note } from "./terminal.ts";

export interface Answer {
  readonly passcode?: string;
  readonly user?: string;
  readonly fingerprint?: string;
}

export function answerInEnvironment(): Answer {
  const { JOYNERY_PASSCODE, JOYNERY_USER, JOYNERY_CERTIFICATE } = process.env;
  return { passcode: JOYNERY_PASSCODE, user: JOYNERY_USER, fingerprint: JOYNERY_CERTIFICATE };
}

export async function askFor(name: string, challenge: Challenge = { kind: "passcode" }): Promise<Answer> {
  switch (challenge.kind) {
    case "passcode":
      return { passcode: await askSecret(`Passcode of ${name}:`), user: answerInEnvironment().user };
    case "pin":
      return { passcode: await askSecret(`PIN of ${name}:`) };
    case "logon": {
      const user = await askText(`User name on ${name}:`, answerInEnvironment().user);
      return { user, passcode: await askSecret("Password:") };
    }
    case "certificate": {
      const { fingerprint, subject, isCurrent, isChanged } = challenge;
      note(`${name} shows a certificate${subject && ` for ${subject}`}, with this SHA-256 fingerprint:`);
      note(`  ${fingerprint}`);
      if (!isCurrent) note("It has expired or is not yet valid, as is common with old devices.");
      if (isChanged) note(CHANGED);
      await confirmUnless(false, "Does it match the one on the device, or from its maker?");
      return { fingerprint };
    }
  }
}

const CHANGED = "It is not the one that you trusted before. Something else may be posing as the device.";

/** Says how to answer without a terminal. */
export function withAdvice(error: JoyneryError, challenge: Challenge | undefined): JoyneryError {
  const advised = (advice: string) =>
    new JoyneryError(error.code, `${error.message} ${advice}, or run this in a terminal.`, {
      cause: error.cause,
    });
  if (error.code === "untrusted-certificate" && challenge?.kind === "certificate") {
    const warning = challenge.isChanged ? `${CHANGED} ` : "";
    return advised(
      `${warning}Its fingerprint is ${challenge.fingerprint}. If that is right, set JOYNERY_CERTIFICATE to it`,
    );
  }
  return error.code === "logon-required" ? advised("Set JOYNERY_USER and JOYNERY_PASSCODE") : error;
}
