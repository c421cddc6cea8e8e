import { useEffect } from "react";
import { create } from "zustand";
import type { DeviceSummary } from "../../core/app/contract.ts";
import { bridge } from "../bridge/bridge.ts";

/** Each icon takes a session with its device, so a long list must not ask for all at once. */
const MAX_LOADING = 6;

const useIcons = create<Record<string, string | undefined>>(() => ({}));
const askedFor = new Set<string>();
const queue: DeviceSummary[] = [];
let loading = 0;

async function loadNext(): Promise<void> {
  const device = loading < MAX_LOADING ? queue.shift() : undefined;
  if (!device) return;
  loading++;
  const outcome = await bridge.request("icon", { id: device.id });
  loading--;
  if (outcome.ok) useIcons.setState({ [device.id]: outcome.value });
  else askedFor.delete(device.busName);
  return loadNext();
}

/** A data URL, once it has loaded. */
export function useIcon(device: DeviceSummary): string | undefined {
  useEffect(() => {
    if (!device.online || askedFor.has(device.busName)) return;
    askedFor.add(device.busName);
    queue.push(device);
    void loadNext();
  }, [device]);
  return useIcons((icons) => icons[device.id]);
}
