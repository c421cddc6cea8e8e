import type { Command } from "commander";
import type { AppApi } from "../../../core/api/client.ts";
import { subscribeInEachMode } from "../../../core/api/each-mode.ts";
import type { ServeFlags } from "../../../core/app/bridges/bridges.ts";
import { changedMqtt } from "../../../core/app/bridges/mqtt-change.ts";
import { DEFAULT_MQTT } from "../../../core/app/bridges/settings.ts";
import { hasCode, messageOf } from "../../../core/base/errors.ts";
import { readAuthorityFile } from "../../bridges/authority-file.ts";
import { UsageError, wholeNumber } from "../../options.ts";

export interface BridgeFlags {
  mqtt?: string;
  mqttCa?: string;
  mqttPrefix?: string;
  dlna?: boolean;
  dlnaPort?: number;
}

export function addBridgeFlags(command: Command): Command {
  return command
    .option("--mqtt <url>", "bridge devices to this MQTT broker, as in mqtt://user@homeassistant.local")
    .option("--mqtt-ca <file>", "the authority that signed the broker's certificate")
    .option("--mqtt-prefix <prefix>", "what every topic starts with, usually joynery")
    .option("--dlna", "let anyone on your network cast to speakers and groups")
    .option("--dlna-port <port>", "the port that DLNA controllers call", wholeNumber(0, 65_535));
}

export async function bridgeFlagsOf(flags: BridgeFlags): Promise<ServeFlags | undefined> {
  if (!flags.dlna && flags.dlnaPort !== undefined) throw new UsageError("--dlna-port needs --dlna.");
  const mqtt = await mqttFlagsOf(flags);
  const dlna = flags.dlna ? { port: flags.dlnaPort } : undefined;
  return mqtt || dlna ? { mqtt, dlna } : undefined;
}

async function mqttFlagsOf({
  mqtt: url,
  mqttCa,
  mqttPrefix: prefix,
}: BridgeFlags): Promise<ServeFlags["mqtt"]> {
  if (url === undefined) {
    if ((mqttCa ?? prefix) !== undefined) throw new UsageError("--mqtt-ca and --mqtt-prefix need --mqtt.");
    return undefined;
  }
  const change = { url, prefix, authority: await readAuthorityFile(mqttCa) };
  // Wrong flags are found before anything starts, and a service manager does not try them again.
  try {
    changedMqtt(DEFAULT_MQTT, change);
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
  return { ...change, password: process.env.JOYNERY_MQTT_PASSWORD };
}

/** It rejects if the flags are refused, and otherwise never settles. */
export function keepBridges(api: AppApi, flags: ServeFlags | undefined): Promise<never> {
  return new Promise((_, reject) => {
    if (!flags) return;
    subscribeInEachMode(api, (signal) =>
      api.bridges
        .serve(flags, () => {}, { signal })
        .catch((error: unknown) => {
          const hasModeEnded = hasCode(error, "cancelled");
          if (!hasModeEnded) reject(error);
        }),
    );
  });
}
