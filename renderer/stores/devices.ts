import type { DeviceListChange, DeviceSummary, NetworkState } from "../../core/api/types.ts";
import { undirected } from "../ui/words.ts";
import { createSessionStore } from "./session-store.ts";

export type PageName = "home" | "music" | "player" | "network" | "preferences";

interface DevicesState {
  /** In the order of their names. */
  devices: readonly DeviceSummary[];
  /** Advertised without About, and of no known type. In the same order. */
  bareNames: readonly DeviceSummary[];
  /** Rises when a device comes, or its interfaces change. */
  interfacesRevision: number;
  selectedId?: string;
  /** The selected device was chosen, or has been online. */
  isSelectionSettled?: boolean;
  /** Shown in place of the selected device. */
  page?: PageName;
  network?: NetworkState;
}

const collator = new Intl.Collator(undefined, { numeric: true });

export const useDevices = createSessionStore<DevicesState>(() => ({
  devices: [],
  bareNames: [],
  interfacesRevision: 0,
}));

export function useDevice(id: string | undefined): DeviceSummary | undefined {
  const isIt = (device: DeviceSummary) => device.id === id;
  return useDevices(({ devices, bareNames }) => devices.find(isIt) ?? bareNames.find(isIt));
}

export function selectDevice(selectedId: string): void {
  useDevices.setState({ selectedId, isSelectionSettled: true, page: undefined });
}

export const showPage = (page: PageName): void => useDevices.setState({ page });

export const togglePage = (name: PageName): void =>
  useDevices.setState(({ page }) => ({ page: page === name ? undefined : name }));

export function updateDevices({ isWholeList, devices: changed, forgotten }: DeviceListChange): void {
  useDevices.setState((state) => {
    const before = [...state.devices, ...state.bareNames];
    const byId = new Map(before.map((device) => [device.id, device]));
    let { interfacesRevision } = state;
    const listed = new Set(changed.map(({ id }) => id));
    const gone = isWholeList ? [...byId.keys()].filter((id) => !listed.has(id)) : forgotten;
    for (const id of gone) byId.delete(id);
    for (const change of changed) {
      if (byId.get(change.id)?.interfaces.join() !== change.interfaces.join()) interfacesRevision++;
      byId.set(change.id, { ...change, name: undirected(change.name) });
    }
    // The map keeps the last order, so this takes little more than one pass.
    const sorted = [...byId.values()].sort((a, b) => collator.compare(a.name, b.name));
    const devices = sorted.filter(({ kind }) => kind !== "bare");
    const bareNames = sorted.filter(({ kind }) => kind === "bare");
    const kept = byId.get(state.selectedId ?? "");
    // A device can be chosen just before word of it arrives.
    if (!kept && state.isSelectionSettled && !before.some(({ id }) => id === state.selectedId)) {
      return { devices, bareNames, interfacesRevision };
    }
    // A remembered device is shown first only until one answers.
    const isSettled = kept && (kept.online || state.isSelectionSettled);
    const selected = isSettled ? kept : (devices.find(({ online }) => online) ?? kept ?? devices[0]);
    return {
      devices,
      bareNames,
      interfacesRevision,
      selectedId: selected?.id,
      isSelectionSettled: Boolean(isSettled || selected?.online),
    };
  });
}
