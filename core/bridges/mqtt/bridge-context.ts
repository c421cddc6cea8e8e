import type { BridgeReporter } from "../../api/bridge-contract.ts";
import type { Api } from "../../api/client.ts";
import { messageOf } from "../../base/errors.ts";
import type { Outbox } from "./outbox.ts";
import type { Topics } from "./topics.ts";

/** What the parts of one bridge share. */
export interface BridgeContext {
  readonly api: Api;
  readonly topics: Topics;
  readonly discoveryPrefix: string | undefined;
  /** Tells this Joynery's topics from another's. The demo house has none. */
  readonly instance: string | undefined;
  readonly outbox: Outbox;
  readonly report: BridgeReporter;
  /** Aborts when the bridge closes. */
  readonly signal: AbortSignal;
}

type Subscription<Args, Event> = (
  args: Args,
  listener: (event: Event) => void,
  options: { signal: AbortSignal },
) => Promise<void>;

/** Subscribes until the signal aborts. A listener's error is reported, and does not end the subscription. */
export function follow<Args, Event>(
  { report, signal }: Pick<BridgeContext, "report" | "signal">,
  subscribe: Subscription<Args, Event>,
  args: NoInfer<Args>,
  listener: (event: Event) => void,
): void {
  const tell = (error: unknown): void => {
    if (!signal.aborted) report.problem(messageOf(error));
  };
  const listen = (event: Event): void => {
    try {
      listener(event);
    } catch (error) {
      tell(error);
    }
  };
  subscribe(args, listen, { signal }).catch(tell);
}
