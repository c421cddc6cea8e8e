import { expect, test } from "vitest";
import { variant } from "../wire/values.ts";
import { Trust } from "./trust.ts";

const deviceWithId = (id) => ({ announcement: { fields: new Map([["DeviceId", variant("s", id)]]) } });

test("a stored key serves only the device that proved it, also after that device restarts", async () => {
  const trust = await Trust.open(undefined, () => {});
  const keysOf = (id) => trust.securityFor(deviceWithId(id)).keyStore;
  const [guid, secret] = ["a".repeat(32), { mechanism: "SRP_KEYX", secret: Buffer.of(1) }];
  await keysOf("lamp").set(guid, secret);
  expect([keysOf("lamp").get(guid), keysOf("oven").get(guid)]).toEqual([secret, undefined]);
});
