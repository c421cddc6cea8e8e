import { create } from "zustand";
import type { WifiReport } from "../../core/app/contract.ts";

/** Each device's status as last heard, by asking or while following a join. */
export const useWifiStatuses = create<Record<string, WifiReport | undefined>>(() => ({}));

export function setWifiStatus(id: string, status: WifiReport): void {
  useWifiStatuses.setState({ [id]: status });
}
