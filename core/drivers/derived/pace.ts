// What comes between two requests that nobody has asked for.
import { hasCode, NO_ANSWER, unlessRefused, type JoyneryError } from "../../base/errors.ts";
import type { Session } from "../../bus/session.ts";
import { cancelled, sleep } from "../../net/clock.ts";
import { Introspectable } from "../../rpc/standard-interfaces.ts";
import type { DriverContext } from "../driver.ts";

/** It leaves a small device time for its real work. */
const PAUSE_MS = 10;
/** The requests behind an unanswered one wait this long. */
export const ANSWER_MS = 5_000;

/** Rejects if the driver has been closed. */
export async function pause({ clock, signal }: DriverContext, ms = PAUSE_MS): Promise<void> {
  await sleep(clock, ms, signal);
  if (signal.aborted) throw cancelled();
}

/** Any reply will do, and every device has one for this. */
export async function requireAnswer(session: Session): Promise<void> {
  await unlessRefused(session.proxy("/", Introspectable).methods.Introspect({}, { timeoutMs: ANSWER_MS }));
}

/** Rejects if the error is the whole device's, and not only one request's. */
export async function requireAlive(session: Session, error: JoyneryError): Promise<void> {
  if (hasCode(error, "timeout")) await requireAnswer(session);
  else if (hasCode(error, "cancelled", ...NO_ANSWER)) throw error;
}
