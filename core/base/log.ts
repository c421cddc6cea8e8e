import { debuglog } from "node:util";
import { messageOf } from "./errors.ts";

/** Prints when `NODE_DEBUG=joynery` is set. Never give it a message body: bodies can hold secrets. */
export const debug = debuglog("joynery");

/** Tells the person about a problem that Joynery carries on from. */
export type Warn = (message: string) => void;

/** For work whose failure nobody can act on, such as saying goodbye to a peer that has gone. */
export function ignoreFailure(work: Promise<unknown>): Promise<void> {
  return work.then(
    () => undefined,
    (error: unknown) => debug("ignored: %s", messageOf(error)),
  );
}
