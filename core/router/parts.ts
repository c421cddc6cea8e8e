import type { Discovery } from "../discovery/discovery.ts";
import type { BusAddress } from "../net/bus-address.ts";
import type { Clock } from "../net/clock.ts";
import type { Links } from "./links.ts";
import type { NameTable } from "./name-table.ts";
import type { SessionTable } from "./sessions/session-table.ts";
import type { RouterSettings } from "./settings.ts";
import type { RouterSender } from "./router-sender.ts";

/** The state that the router's services share. */
export interface RouterParts {
  readonly clock: Clock;
  readonly routerSender: RouterSender;
  readonly names: NameTable;
  readonly links: Links;
  readonly sessions: SessionTable;
  readonly discovery: Discovery;
  settings(): RouterSettings;
  /** Where the router listens, with the ports that it got. */
  addresses(): BusAddress[];
}
