import { setBounded } from "../../base/collections.ts";
import { sleep } from "../../net/clock.ts";
import type { Router } from "../../router/router.ts";
import { familyOf } from "../../wire/ip-address.ts";

const ROUTER_SEARCH = "org.alljoyn.BusNode";
/** A thin device collects offers for five seconds, and then connects at once. */
const CONNECTS_WITHIN_MS = 8_000;
/** A device whose connection attempt hangs asks again only when its system gives up. */
const FORGOTTEN_AFTER_MS = 180_000;
const POLL_MS = 250;
const MAX_SEARCHERS = 64;

/** Devices with no router of their own that have asked for one. */
export class RouterSearches {
  readonly #asked = new Map<string, { firstAt: number; lastAt: number }>();

  constructor(private readonly router: Router) {
    router.discovery.asked.on(({ pattern, asker }) => {
      // It asks in both families, and connects in the first.
      if (!pattern.startsWith(ROUTER_SEARCH) || familyOf(asker) !== 4) return;
      const lastAt = router.clock.now();
      const firstAt = this.#waiting().get(asker)?.firstAt ?? lastAt;
      setBounded(this.#asked, asker, { firstAt, lastAt }, MAX_SEARCHERS);
    });
    router.clientsChanged.on((address) => this.#asked.delete(address));
  }

  /** The addresses of those that have had time to connect, and have not. It waits for any that is choosing. */
  async stranded(signal: AbortSignal): Promise<string[]> {
    const { clock } = this.router;
    const deadline = Math.max(
      ...[...this.#waiting().values()].map(({ firstAt }) => firstAt + CONNECTS_WITHIN_MS),
    );
    while (this.#asked.size > 0 && clock.now() < deadline && !signal.aborted) {
      await sleep(clock, POLL_MS, signal);
    }
    return [...this.#asked].flatMap(([address, { firstAt }]) =>
      clock.now() - firstAt >= CONNECTS_WITHIN_MS ? address : [],
    );
  }

  #waiting(): ReadonlyMap<string, { firstAt: number }> {
    for (const [address, { lastAt }] of this.#asked) {
      if (this.router.clock.now() - lastAt > FORGOTTEN_AFTER_MS) this.#asked.delete(address);
    }
    return this.#asked;
  }
}
