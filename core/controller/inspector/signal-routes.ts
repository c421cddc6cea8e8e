// Where the standard services send their signals, when that is not to every session on the announced port.
import { ControlPanel } from "../../services/control-panel/interfaces.ts";
import { Onboarding } from "../../services/onboarding/interface.ts";
import { Port } from "../../services/stream/interfaces.ts";
import type { MemberAddress } from "./members.ts";

const PANEL_PREFIX = ControlPanel.name.replace(/\w+$/, "");

/** A signal that a watch cannot hear. */
export interface Unheard {
  readonly address: MemberAddress;
  readonly reason: string;
}

/** These go only into sessions on the control panel port. */
export const isPanelSignal = (address: MemberAddress): boolean =>
  address.kind === "signal" && address.interface.startsWith(PANEL_PREFIX);

/** Those of the signals that go to one controller alone. */
export function sentToOthers(addresses: readonly MemberAddress[]): Unheard[] {
  return addresses.flatMap((address) => {
    const receiver = address.kind === "signal" && soleReceiverOf(address.interface);
    return receiver ? [{ address, reason: `The device sends it only to ${receiver}.` }] : [];
  });
}

function soleReceiverOf(interfaceName: string): string | undefined {
  if (interfaceName === Onboarding.name) return "the controller that told it to connect";
  if (`${interfaceName}.`.startsWith(`${Port.name}.`)) return "the connection that is playing on it";
  return undefined;
}
