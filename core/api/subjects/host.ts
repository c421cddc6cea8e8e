import { followHost, type HostEvent } from "../../app/host-events.ts";
import type { NoticeEvent } from "../../app/notices.ts";
import { checkBindings } from "../../controller/doctor/bindings.ts";
import { operation, subscription, type Context } from "../declare.ts";
import { listenUntil } from "../live.ts";

/** The process that runs the controller. */
export const host = {
  describe: operation({}, (_, context) => context.host.description),

  /** A digest that tells this data folder from all others, also on other computers. The demo house has none. */
  identify: operation({}, (_, context) => context.host.identify()),

  /** The packages with machine code that do not load there, each with its cause and remedy. */
  checkBindings: operation({}, () => checkBindings()),

  /** Messages for the person about work that no request is waiting for. */
  watchNotices: subscription({}, (_, { host, emit, signal }: Context<NoticeEvent>) =>
    listenUntil(signal, host.notices.subscribe(emit)),
  ),

  /** What a log would hold: adapters and devices that come and go, warnings and errors. */
  watchEvents: subscription({}, (_, { host, emit, signal }: Context<HostEvent>) =>
    listenUntil(signal, ...followHost(host, emit)),
  ),
};
