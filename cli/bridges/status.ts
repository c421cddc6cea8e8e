// What the two bridges' commands share.
import type { BridgesState, BridgeStatus } from "../../core/api/types.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { UsageError } from "../options.ts";
import { showProgress } from "../terminal.ts";
import type { Context } from "../with-api.ts";

const START_MS = 15_000;

const PHASES: Record<BridgeStatus["phase"], string> = {
  off: "off",
  stopped: "on, but it runs only while the app or joynery serve does",
  starting: "starting",
  running: "running",
  failing: "failing, and trying again",
};

export function statusRows({ phase, isSetByServe, lastError }: BridgeStatus): string[][] {
  const state = ["State", PHASES[phase] + (isSetByServe ? " (switched on by a flag of serve)" : "")];
  if (!lastError) return [state];
  return [state, ["Last error", `${new Date(lastError.time).toLocaleString()}: ${lastError.message}`]];
}

export const yesOrNo = (isSo: boolean): string => (isSo ? "yes" : "no");

export function requireNameOrOthers(name: string | undefined, { others }: { others?: boolean }): void {
  if ((name !== undefined) === (others === true)) throw new UsageError("Give either a name or --others.");
}

/** It fails if the bridge does, so that a script learns of a wrong password. */
export async function untilStarted({ api, settings }: Context, name: keyof BridgesState): Promise<void> {
  showProgress("Starting…");
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), settings.timeoutMs ?? START_MS);
  let status: BridgeStatus | undefined;
  const onState = (state: BridgesState): void => {
    status = state[name];
    if (status.phase !== "starting") stop.abort();
  };
  await api.bridges.watch({}, onState, { signal: stop.signal }).finally(() => clearTimeout(timer));
  const saved = "The settings are saved, and Joynery keeps trying.";
  if (status?.phase === "starting") throw new JoyneryError("timeout", `It has not started yet. ${saved}`);
  if (status?.phase === "failing") {
    throw new JoyneryError("unreachable", `${status.lastError?.message} ${saved}`);
  }
}
