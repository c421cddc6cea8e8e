// What comes between two requests that nobody has asked for.
import { hasCode, NO_ANSWER, unlessRefused, type JoyneryError } from "../../base/errors.ts";
import type { Session } from "../../bus/session.ts";
import { cancelled, sleep } from "../../net/clock.ts";
import type { DriverContext } from "../driver.ts";

/** It leaves a small device time for its real work. */
const PAUSE_MS = 10;
/** The requests behind an unanswered one wait this long. */
export const ANSWER_MS = 5_000;

/** Rejects if the driver has been closed. */
export async function pause({ clock, signal }: DriverContext): Promise<void> {
  await sleep(clock, PAUSE_MS, signal);
  if (signal.aborted) throw cancelled();
}

/** Rejects if the error is the whole device's, and not only one request's. */
export async function requireAlive(session: Session, error: JoyneryError): Promise<void> {
  if (hasCode(error, "timeout")) await unlessRefused(session.introspect("/", { timeoutMs: ANSWER_MS }));
  else if (hasCode(error, "cancelled", ...NO_ANSWER)) throw error;
}
