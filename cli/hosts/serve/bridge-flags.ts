import type { Command } from "commander";
import type { AppApi } from "../../../core/api/client.ts";
import { subscribeInEachMode } from "../../../core/api/each-mode.ts";
import type { ServeFlags } from "../../../core/app/bridges/bridges.ts";
import { JoyneryError } from "../../../core/base/errors.ts";

export interface BridgeFlags {
  mqtt?: string;
  dlna?: boolean;
}

export function addBridgeFlags(command: Command): Command {
  return command
    .option("--mqtt <url>", "bridge devices to this MQTT broker, as in mqtt://user@homeassistant.local")
    .option("--dlna", "offer speakers and groups to DLNA controllers");
}

export async function bridgeFlagsOf({ mqtt, dlna }: BridgeFlags): Promise<ServeFlags | undefined> {
  if (mqtt === undefined && !dlna) return undefined;
  const password = process.env.JOYNERY_MQTT_PASSWORD;
  return { mqtt: mqtt === undefined ? undefined : { url: mqtt, password }, dlna: dlna ? {} : undefined };
}

/** It rejects if the flags are refused, and otherwise never settles. */
export function keepBridges(api: AppApi, flags: ServeFlags | undefined): Promise<never> {
  return new Promise((_, reject) => {
    if (!flags) return;
    subscribeInEachMode(api, (signal) =>
      api.bridges
        .serve(flags, () => {}, { signal })
        .catch((error: unknown) => {
          const hasModeEnded = error instanceof JoyneryError && error.code === "cancelled";
          if (!hasModeEnded) reject(error);
        }),
    );
  });
}
