// Node cannot fork, so the program starts itself again, and waits to hear how that went.
import { spawn } from "node:child_process";
import { JoyneryError, messageOf } from "../../../core/base/errors.ts";
import { note } from "../../terminal.ts";
import type { Started } from "./daemon.ts";

const MARK = "JOYNERY_ROUTER_IN_BACKGROUND";

type Word = { note: string } | { failure: string } | { started: Started };

export const isInBackground = process.env[MARK] === "1" && process.connected === true;

/** Resolves once the router listens, so a script can use it at once. */
export function startInBackground(): Promise<Started> {
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
    detached: true,
    windowsHide: true,
    stdio: ["ignore", "ignore", "ignore", "ipc"],
    env: { ...process.env, [MARK]: "1" },
  });
  return new Promise<Started>((resolve, reject) => {
    const fail = (message: string): void => reject(new JoyneryError("refused", message));
    child.on("error", (error) => fail(`Cannot start in the background: ${error.message}`));
    child.on("disconnect", () => fail("The router ended while starting. Run it with --nofork to see why."));
    child.on("message", (word: Word) => {
      if ("note" in word) note(word.note);
      else if ("failure" in word) fail(word.failure);
      else resolve(word.started);
    });
  }).finally(() => {
    if (child.connected) child.disconnect();
    child.unref();
  });
}

/** Nobody listens once the router has started. */
function tell(word: Word): void {
  if (process.connected) process.send?.(word, () => {});
}

export const starter = {
  note: (line: string): void => tell({ note: line }),
  failed: (error: unknown): void => tell({ failure: messageOf(error) }),
  started: (started: Started): void => tell({ started }),
};
