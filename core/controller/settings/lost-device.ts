import { hasCode, JoyneryError, NO_ANSWER } from "../../base/errors.ts";

/** Adds what became of a request to the error of a device that did not answer. Other errors speak for themselves. */
export function withConsequence(error: unknown, consequence: string): unknown {
  if (!hasCode(error, ...NO_ANSWER)) return error;
  return new JoyneryError(error.code, `${consequence} ${error.message}`, { cause: error.cause });
}
