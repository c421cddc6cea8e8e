import type { BridgesState } from "../../core/api/types.ts";
import { createSessionStore } from "../stores/session-store.ts";

/** It stays empty in a paired browser. */
export const useBridges = createSessionStore<Partial<BridgesState>>(() => ({}));

/** Words for the way to the Smart home tab, while a bridge is failing. */
export function useBridgeWarning(): string | undefined {
  return useBridges(({ mqtt, dlna }) => {
    const names = [mqtt?.phase === "failing" && "MQTT", dlna?.phase === "failing" && "DLNA"].filter(Boolean);
    if (names.length === 0) return undefined;
    return `${names.join(" and ")} ${names.length > 1 ? "are" : "is"} not working`;
  });
}
