import type { Failure, WizardResult, WizardUpdate } from "../../core/api/types.ts";
import { toFailure } from "../../core/base/errors.ts";
import { api } from "../api/client.ts";
import { NO_NETWORK, type NetworkEntry } from "../wifi/network-entry.ts";
import { createSessionStore, currentSession } from "./session-store.ts";

export type WizardState =
  | { readonly kind: "idle" }
  | WizardUpdate
  | ({ readonly kind: "done" } & WizardResult)
  | { readonly kind: "failed"; readonly error: Failure };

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

export const useWizard = createSessionStore<WizardStore>(() => ({
  isOpen: false,
  state: IDLE,
  home: NO_NETWORK,
}));

export const openWizard = (): void => useWizard.setState({ isOpen: true, state: IDLE, name: undefined });

/** Stops the run that is under way. */
let stopRun = new AbortController();

export function closeWizard(): void {
  useWizard.setState({ isOpen: false });
  stopRun.abort();
}

/** Resolves once the wizard is under way. A failure before that, such as of the typed password, is the caller's. */
export function startWizard(setupNetwork: Parameters<typeof api.wizard.run>[0]): Promise<void> {
  stopRun = new AbortController();
  const { signal } = stopRun;
  const session = currentSession();
  let isUnderWay = false;
  const show = (state: WizardState): void => {
    if (!signal.aborted && !session.aborted) useWizard.setState({ state });
  };

  return new Promise((resolve, reject) => {
    const onProgress = (update: WizardUpdate): void => {
      isUnderWay = true;
      show(update);
      resolve();
    };
    const onFailed = (cause: unknown): void => {
      const error = toFailure(cause);
      if (!isUnderWay) reject(cause);
      else if (error.code === "cancelled") show(IDLE);
      // Going back can fail after the person has closed the wizard, and they must hear of that.
      else if (!session.aborted) useWizard.setState({ isOpen: true, state: { kind: "failed", error } });
    };
    api.wizard
      .run(setupNetwork, { signal, onProgress })
      .then((result) => show({ kind: "done", ...result }), onFailed);
  });
}
