import { own } from "../base/collections.ts";
import { BusError, JoyneryError, type ErrorCode } from "../base/errors.ts";
import { SERVICE_ERROR_PREFIX, type ServiceErrorName } from "../services/common.ts";
import type { Challenge } from "./device.ts";

const CHECK_IT = "Check that it is on and in range, then try again.";

const BY_CODE: Partial<Record<ErrorCode, (name: string) => string>> = {
  timeout: (name) => `${name} did not answer in time. ${CHECK_IT}`,
  unreachable: (name) => `${name} cannot be reached. ${CHECK_IT}`,
  disconnected: (name) => `The connection to ${name} was lost. ${CHECK_IT}`,
  refused: (name) => `${name} refused the connection. It may be busy with another controller.`,
  malformed: (name) => `${name} sent an answer that cannot be read.`,
  "unexpected-reply": (name) => `${name} sent an answer that does not follow the standard.`,
  "passcode-required": (name) => `${name} needs its passcode.`,
  "logon-required": (name) => `${name} needs a user name and a password.`,
  "untrusted-certificate": (name) => `${name} shows a certificate that is not trusted.`,
  "wrong-passcode": (name) => `That is not the passcode of ${name}.`,
  "speaker-taken": (name) => `Something else is now playing on ${name}.`,
};

const BY_ERROR_NAME: Record<ServiceErrorName, string> = {
  FeatureNotAvailable: "cannot do that",
  InvalidProperty: "does not know that property",
  InvalidState: "cannot do that now",
  InvalidValue: "does not accept that",
  LanguageNotSupported: "does not have that language",
  MaxSizeExceeded: "finds that value too long",
  MethodNotAllowed: "does not allow that",
  OutOfRange: "finds that value out of range",
  UpdateNotAllowed: "does not let that field be changed",
};

/** The same error in a person's words, with the protocol's as its cause. */
export function explain(error: unknown, deviceName: string): unknown {
  if (!(error instanceof JoyneryError) || error.cause instanceof JoyneryError) return error;
  const message = messageFor(error, deviceName);
  return message === undefined ? error : new JoyneryError(error.code, message, { cause: error });
}

/** To the bus, a PIN and a password are passcodes. A person knows them by their own names. */
export function explainLocked(error: JoyneryError, name: string, challenge?: Challenge): JoyneryError {
  const isWrong = error.code === "wrong-passcode";
  const saying = (message: string) => new JoyneryError(error.code, message, { cause: error });
  if (challenge?.kind === "pin") {
    return saying(isWrong ? `That is not the PIN of ${name}.` : `${name} needs its PIN.`);
  }
  if (challenge?.kind === "logon" && isWrong) {
    return saying(`${name} does not take that user name and password.`);
  }
  return error;
}

function messageFor(error: JoyneryError, name: string): string | undefined {
  if (error.code === "authentication-failed") return `${name} could not be authenticated. ${error.message}`;
  if (!(error instanceof BusError)) return BY_CODE[error.code]?.(name);
  const reason = own(BY_ERROR_NAME, error.errorName.replace(SERVICE_ERROR_PREFIX, ""));
  const detail = error.description || (reason ? "" : error.errorName);
  return `${name} ${reason ?? "refused the request"}${detail ? ` (${detail})` : ""}.`;
}
