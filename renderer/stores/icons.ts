import { useEffect } from "react";
import type { DeviceSummary } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { outcomeOf } from "../api/outcome.ts";
import { createSessionStore, onSessionReset } from "./session-store.ts";

/** Each icon takes a session with its device, so a long list must not ask for all at once. */
const MAX_LOADING = 6;
/** Nor for devices that only fly past. */
const DWELL_MS = 100;

const useIcons = createSessionStore<Record<string, string | undefined>>(() => ({}));
const askedFor = new Set<string>();
onSessionReset(() => askedFor.clear());
/** One for each icon that is being shown without its image. A device that scrolls away takes its wish back. */
const wishes = new Set<{ device: DeviceSummary & { busName: string } }>();
let loading = 0;

async function loadNext(): Promise<void> {
  const [wish] = wishes;
  if (!wish || loading >= MAX_LOADING) return;
  wishes.delete(wish);
  const { device } = wish;
  if (askedFor.has(device.busName)) return loadNext();
  askedFor.add(device.busName);
  loading++;
  const outcome = await outcomeOf(api.devices.icon({ id: device.id }));
  loading--;
  if (!outcome.ok) askedFor.delete(device.busName);
  else if (outcome.value !== useIcons.getState()[device.id]) {
    useIcons.setState({ [device.id]: outcome.value });
  }
  return loadNext();
}

/** A data URL, once it has loaded. */
export function useIcon(device: DeviceSummary): string | undefined {
  useEffect(() => {
    if (!device.online || askedFor.has(device.busName)) return;
    const wish = { device };
    const timer = setTimeout(() => {
      wishes.add(wish);
      void loadNext();
    }, DWELL_MS);
    return () => {
      clearTimeout(timer);
      wishes.delete(wish);
    };
  }, [device]);
  return useIcons((icons) => icons[device.id]);
}
