import type { BridgesState, BridgeStatus } from "../../../core/api/types.ts";

interface Line {
  readonly line: string;
  /** Refused commands must not crowd out that the broker has gone. */
  readonly subject: string;
}

/** What the log says of a change to the bridges. */
export function bridgeLines(before: BridgesState | undefined, now: BridgesState): Line[] {
  return [
    ...linesOf("MQTT", before?.mqtt, now.mqtt, `is connected to ${now.mqtt.settings.url}`),
    ...linesOf("DLNA", before?.dlna, now.dlna, "is running, and anyone on the network can cast"),
  ];
}

function linesOf(name: string, before: BridgeStatus | undefined, now: BridgeStatus, running: string): Line[] {
  const { phase, lastError } = now;
  const isNewPhase = phase !== (before?.phase ?? "off");
  const isNewError = lastError?.message !== before?.lastError?.message;
  const state = (text: string): Line[] => [{ line: `The ${name} bridge ${text}`, subject: name }];
  if (phase === "failing") return isNewPhase || isNewError ? state(`is failing. ${lastError?.message}`) : [];
  if (isNewPhase && phase === "running") return state(`${running}.`);
  if (isNewPhase && phase === "off") return state("is off.");
  if (!lastError || lastError.time === before?.lastError?.time) return [];
  return [{ line: `Warning from the ${name} bridge: ${lastError.message}`, subject: `${name} problems` }];
}
