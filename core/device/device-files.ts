// The formats of a device's stored files.
import * as z from "zod";
import { fromStoredKey, keyFile, toStoredKey } from "../security/file-key-store.ts";
import { WIFI_AUTHS } from "../services/onboarding/credentials.ts";
import { unmarshal } from "../wire/reader.ts";
import { variant, type Variant } from "../wire/values.ts";
import { marshal } from "../wire/writer.ts";
import type { DeviceState } from "./device-memory.ts";

const hexId = z.string().regex(/^[0-9a-f]{32}$/);

export const idsFile = z.object({ version: z.literal(1), appId: hexId, deviceId: hexId });

/** Text is stored as it is. JSON would lose the types of the rest, so that is stored as it travels. */
const storedValue = z.union([z.string(), z.object({ variant: z.base64() })]).transform((stored, context) => {
  if (typeof stored === "string") return variant("s", stored);
  try {
    return unmarshal("v", Buffer.from(stored.variant, "base64"))[0] as Variant;
  } catch {
    context.addIssue("It is no variant.");
    return z.NEVER;
  }
});

const network = z.object({ ssid: z.string(), auth: z.enum(WIFI_AUTHS), password: z.string() });

export const stateFile = keyFile
  .extend({
    settings: z.array(z.object({ key: z.string(), language: z.string().optional(), value: storedValue })),
    // Never missing, so that damage to its name cannot bring back the factory's.
    passcode: z.base64().min(1).nullable(),
    factoryPasscode: z.string(),
    wifi: z.object({ network: network.optional(), isValidated: z.boolean().optional() }).optional(),
  })
  .transform(({ settings, passcode, factoryPasscode, guid, secrets, wifi }): DeviceState => ({
    settings,
    passcode: passcode === null ? undefined : Buffer.from(passcode, "base64"),
    factoryPasscode,
    guid,
    keys: secrets.map((stored) => [stored.peer, fromStoredKey(stored)]),
    wifi,
  }));

export function toStateFile({ settings, passcode, keys, ...rest }: DeviceState): z.input<typeof stateFile> {
  return {
    version: 1,
    settings: settings.map(({ value, ...place }) => ({
      ...place,
      value: value.as("s") ?? { variant: marshal("v", [value]).toString("base64") },
    })),
    passcode: passcode ? Buffer.from(passcode).toString("base64") : null,
    secrets: keys.map(([peer, secret]) => toStoredKey(peer, secret)),
    ...rest,
  };
}
