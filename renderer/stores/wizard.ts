import type { WizardState } from "../../core/app/contract.ts";
import { bridge } from "../bridge/bridge.ts";
import { NO_NETWORK, type NetworkEntry } from "../wifi/network-entry.ts";
import { createHouseStore } from "./house-store.ts";

interface WizardStore {
  isOpen: boolean;
  state: WizardState;
  /** Kept until the app closes, for a retry and for the next device. */
  home: NetworkEntry;
  /** As it was last sent. A problem that the device reports is about this one. */
  sentHome?: NetworkEntry;
  /** Undefined while the person has not changed it. */
  name?: string;
}

const IDLE: WizardState = { kind: "idle" };

export const useWizard = createHouseStore<WizardStore>(() => ({
  isOpen: false,
  state: IDLE,
  home: NO_NETWORK,
}));

export const openWizard = (): void => useWizard.setState({ isOpen: true, state: IDLE, name: undefined });

export function closeWizard(): void {
  useWizard.setState({ isOpen: false });
  void bridge.request("cancelWizard", {});
}

export function followWizard(state: WizardState): void {
  // Going back can fail after the person has closed the wizard, and they must hear of that.
  useWizard.setState(({ isOpen }) => ({ state, isOpen: isOpen || state.kind === "failed" }));
}
