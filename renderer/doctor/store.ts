import type { Failure, Outcome, ResultOf } from "../../core/app/contract.ts";
import { bridge } from "../bridge/bridge.ts";
import { createHouseStore } from "../stores/house-store.ts";

interface DoctorState {
  /** It stays while the next one is made. */
  checkup?: ResultOf<"examine">;
  error?: Failure;
  isExamining: boolean;
  added: ResultOf<"addedAddresses">;
}

export const useDoctor = createHouseStore<DoctorState>(() => ({ isExamining: false, added: [] }));

export async function examine(): Promise<void> {
  useDoctor.setState({ isExamining: true });
  const outcome = await bridge.request("examine", {});
  useDoctor.setState({
    isExamining: false,
    ...(outcome.ok ? { checkup: outcome.value, error: undefined } : { error: outcome.error }),
  });
  await loadAdded();
}

export async function loadAdded(): Promise<void> {
  const outcome = await bridge.request("addedAddresses", {});
  if (outcome.ok) useDoctor.setState({ added: outcome.value });
}

/** The checkup is made anew, as it may advise adding them. */
export async function addAddresses(addresses: readonly string[]): Promise<Outcome<unknown>> {
  const outcome = await bridge.request("addAddresses", { addresses: [...addresses] });
  await loadAdded();
  if (outcome.ok) void examine();
  return outcome;
}

/** The checkup is made anew, as its device may depend on the address. */
export async function removeAddress(address: string): Promise<Outcome<unknown>> {
  const outcome = await bridge.request("removeAddress", { address });
  await loadAdded();
  if (outcome.ok) void examine();
  return outcome;
}
