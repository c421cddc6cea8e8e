// The soak's paired browsers. Two stay throughout, and at each step four more come, each to leave in its own way.
import type { AppApi } from "../core/api/client.ts";
import { Browser } from "../test/support/browser.ts";
import { openHomeScreen } from "./home-screen.ts";

const RESIDENTS = 2;
/** The service drops one that has stopped reading after at most 40 s. */
const STEPS_PAIRED = 6;
const UNREAD_ANSWERS = 100;

type Visitor = Awaited<ReturnType<typeof openHomeScreen>> & { name: string; browser: Browser };

export class SoakBrowsers {
  readonly problems = new Set<string>();
  readonly tally = { came: 0, stoppedReading: 0, revoked: 0, cardChanges: 0 };
  readonly #residents: Visitor[] = [];
  /** Those of each step, the newest first. */
  readonly #visitors: Visitor[][] = [];
  readonly #ways: ((visitor: Visitor) => unknown)[] = [
    ({ api }) => api.socket.close(),
    // A reload: the socket breaks, and the same browser opens another.
    async (visitor) => {
      await visitor.api.close();
      const again = await openHomeScreen(visitor.browser);
      await again.api.devices.list();
      await again.api.close();
    },
    ({ api }) => {
      api.socket.pause();
      for (let count = 0; count < UNREAD_ANSWERS; count++) api.devices.list().catch(() => {});
      this.tally.stoppedReading++;
    },
    async ({ api, name }) => {
      await this.owner.web.revoke({ browser: name });
      this.tally.revoked++;
      const isAnswered = await api.devices.list().then(Boolean, () => false);
      if (isAnswered) this.problems.add("A revoked browser was answered.");
    },
  ];

  constructor(private readonly owner: Pick<AppApi, "web">) {}

  async step(): Promise<void> {
    while (this.#residents.length < RESIDENTS) {
      this.#residents.push(await this.#pair(() => this.tally.cardChanges++));
    }
    for (const { api, failures } of this.#residents) {
      await api.devices.list().catch(({ message }) => failures.push(message));
      for (const failure of failures) this.problems.add(`A browser that stayed has failed: ${failure}`);
    }
    for (const [index, visitor] of (this.#visitors[0] ?? []).entries()) await this.#ways[index](visitor);
    const arrivals = [];
    while (arrivals.length < this.#ways.length) arrivals.push(await this.#pair());
    if (this.#visitors.unshift(arrivals) > STEPS_PAIRED) await this.#forget(this.#visitors.pop());
  }

  async close(): Promise<void> {
    await Promise.all([this.#residents, ...this.#visitors].flat().map(({ api }) => api.close()));
  }

  async #pair(onCards?: () => void): Promise<Visitor> {
    const name = `Phone ${++this.tally.came}`;
    const browser = await Browser.pair((await this.owner.web.invite({ name })).url);
    return { name, browser, ...(await openHomeScreen(browser, onCards)) };
  }

  /** By now the service must have let go of them by itself. */
  async #forget(visitors: Visitor[]): Promise<void> {
    const stop = new AbortController();
    const { browsers } = await new Promise((resolve) => void this.owner.web.watch({}, resolve, stop));
    stop.abort();
    for (const { name, api } of visitors) {
      const listed = browsers.find((each) => each.name === name);
      if (listed?.isConnected) {
        this.problems.add("A browser that had left or stopped reading was still connected.");
      }
      if (listed) await this.owner.web.revoke({ browser: name });
      await api.close();
    }
  }
}
