// Where the standard services send their signals, when that is not to every session on the announced port.
import { pathOf, type Announcement } from "../../services/about/announcements.ts";
import { ControlPanel } from "../../services/control-panel/interfaces.ts";
import { Onboarding } from "../../services/onboarding/interface.ts";
import { Port, StreamStandby, Volume } from "../../services/stream/interfaces.ts";
import { isSink } from "../../services/stream/source/sink-client.ts";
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
export function sentToOthers(addresses: readonly MemberAddress[], announcement: Announcement): Unheard[] {
  return addresses.flatMap((address) => {
    const receiver = address.kind === "signal" && soleReceiverOf(address.interface, announcement);
    return receiver ? [{ address, reason: `The device sends it only to ${receiver}.` }] : [];
  });
}

function soleReceiverOf(interfaceName: string, announcement: Announcement): string | undefined {
  if (interfaceName === Onboarding.name) return "the controller that told it to connect";
  const isOfPort = `${interfaceName}.`.startsWith(`${Port.name}.`);
  // The reference's sink keeps its volume to that session too. Ours, known by its own interface, tells all.
  const isOtherSink = isSink(announcement) && !pathOf(announcement, StreamStandby.name);
  const isOwnersOnly = isOfPort || (interfaceName === Volume.name && isOtherSink);
  return isOwnersOnly ? "the connection that is playing on it" : undefined;
}
