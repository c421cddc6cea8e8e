import { hasCode, JoyneryError } from "../../base/errors.ts";

/** Adds what became of a request to the error of a device that did not answer. Other errors speak for themselves. */
export function withConsequence(error: unknown, consequence: string): unknown {
  if (!hasCode(error, "timeout", "unreachable", "disconnected", "device-offline")) return error;
  return new JoyneryError(error.code, `${consequence} ${error.message}`, { cause: error.cause });
}
