// After ECDHE_ECDSA at version 4, peers trade the permissions that a security manager has given them.
// We have none, and ignore theirs, but a peer does not finish its handshake without the exchange.
import type { MethodHandlers } from "../rpc/interface.ts";
import { resultsIfAccepted, type Exchange } from "./initiator.ts";
import type { Authentication } from "./mechanisms.ts";

const MembershipCode = { none: 0, more: 1, last: 2 } as const;
const NO_MEMBERSHIPS = { code: MembershipCode.none, chain: [] };
const MAX_MEMBERSHIPS = 256;

export const NO_MANIFESTS: Partial<MethodHandlers<typeof Authentication, undefined>> = {
  SendManifest: () => ({ rules: [] }),
  SendManifests: () => ({ manifests: [] }),
  SendMemberships: () => NO_MEMBERSHIPS,
};

export async function sendNoManifests(exchange: Exchange): Promise<void> {
  const { reply } = await exchange("SendManifests", { manifests: [] });
  // Release 15.09 knows only `SendManifest`.
  if (!resultsIfAccepted("SendManifests", reply)) await exchange("SendManifest", { rules: [] });
  for (let count = 0; count < MAX_MEMBERSHIPS; count++) {
    const { reply } = await exchange("SendMemberships", NO_MEMBERSHIPS);
    if (resultsIfAccepted("SendMemberships", reply)?.code !== MembershipCode.more) return;
  }
}
