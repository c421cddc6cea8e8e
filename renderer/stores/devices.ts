import type { DeviceListChange, DeviceSummary, NetworkState } from "../../core/api/types.ts";
import { leaveScreen } from "../navigation/history.ts";
import { undirected } from "../ui/words.ts";
import { createSessionStore } from "./session-store.ts";

export type PageName =
  "home" | "devices" | "music" | "player" | "network" | "preferences" | "history" | "more";

interface DevicesState {
  /** In the order of their names. */
  devices: readonly DeviceSummary[];
  /** Advertised without About, and of no known type. In the same order. */
  bareNames: readonly DeviceSummary[];
  /** Rises when a device comes, or its interfaces change. */
  interfacesRevision: number;
  /** The controller has sent its list. */
  isListed: boolean;
  /** The device that is shown, or was last. It can be chosen before word of it arrives. */
  selectedId?: string;
  /** Shown in place of the selected device. */
  page?: PageName;
  network?: NetworkState;
}

const collator = new Intl.Collator(undefined, { numeric: true });

export const useDevices = createSessionStore<DevicesState>(() => ({
  devices: [],
  bareNames: [],
  interfacesRevision: 0,
  isListed: false,
  page: "home",
}));

export function useDevice(id: string | undefined): DeviceSummary | undefined {
  const isIt = (device: DeviceSummary) => device.id === id;
  return useDevices(({ devices, bareNames }) => devices.find(isIt) ?? bareNames.find(isIt));
}

export function selectDevice(selectedId: string): void {
  useDevices.setState({ selectedId, page: undefined });
}

export const showPage = (page: PageName): void => useDevices.setState({ page });

/** A second press returns to the screen before. */
export function togglePage(page: PageName): void {
  if (useDevices.getState().page === page) leaveScreen(() => showPage("home"));
  else showPage(page);
}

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
    const next = { devices, bareNames, interfacesRevision, isListed: true };
    // One that is only missing from a whole list may be on its way to a controller that has restarted.
    const isSelectedGone = forgotten.some((id) => id === state.selectedId && !byId.has(id));
    return isSelectedGone ? { ...next, selectedId: undefined, page: state.page ?? "home" } : next;
  });
}
