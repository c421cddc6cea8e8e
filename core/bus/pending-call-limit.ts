import { Tally } from "../base/tally.ts";
import { limitExceeded } from "../rpc/refusals.ts";

/** Below this many pending calls their hosts are not looked up, which keeps the usual call cheap. */
const UNCOUNTED = 256;
const MAX_PER_HOST = 4096;

/** Limits the calls that an application has yet to answer, so that no host can pile them up on a slow method. */
export class PendingCallLimit {
  readonly #byHost = new Tally<string>();
  #underWay = 0;

  constructor(private readonly hostOf: (sender: string) => string | undefined) {}

  /** Throws if the sender's host has too many. The result goes to `end`. */
  begin(sender = ""): string | undefined {
    const host = this.#underWay < UNCOUNTED ? undefined : this.hostOf(sender);
    if (host !== undefined) {
      if (this.#byHost.of(host) >= MAX_PER_HOST) throw limitExceeded("calls at once");
      this.#byHost.add(host, 1);
    }
    this.#underWay++;
    return host;
  }

  end(host: string | undefined): void {
    this.#underWay--;
    if (host !== undefined) this.#byHost.add(host, -1);
  }
}
