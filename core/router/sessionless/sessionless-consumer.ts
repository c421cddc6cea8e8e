import { getOrCreate } from "../../base/collections.ts";
import type { Unsubscribe } from "../../base/emitter.ts";
import { JoyneryError, messageOf } from "../../base/errors.ts";
import { logger } from "../../base/log.ts";
import { Tally } from "../../base/tally.ts";
import { transportsTo, type RemoteRouter, type DiscoveredName } from "../../discovery/directory.ts";
import type { Timer } from "../../net/clock.ts";
import { RateLimit } from "../../net/rate-limit.ts";
import { JoinReply, SessionlessCache } from "../../rpc/standard-interfaces.ts";
import { addIds, isNewer } from "../../wire/counters.ts";
import { formatMatchRule, matchesRule, type MatchRule } from "../../wire/match-rule.ts";
import type { Message } from "../../wire/message.ts";
import { shortGuid, shortGuidOf } from "../../wire/names.ts";
import { sendAttach } from "../sessions/attach.ts";
import type { Leaf, Link } from "../endpoints.ts";
import { deliver } from "../policy-check.ts";
import type { RouterParts } from "../parts.ts";
import {
  advertisedChangeId,
  CACHE_SEARCH,
  SESSIONLESS_OPTIONS,
  SESSIONLESS_PATH,
  SESSIONLESS_PORT,
} from "./sessionless-names.ts";

const log = logger("router");

const MAX_CONCURRENT_FETCHES = 64;
/** A host that has none running may go over the first limit, so that another's dead routers cannot stall it. */
const MAX_FETCHES_WITH_FIRSTS = 256;
/** If a router's signals change faster than this, only the newest of each is fetched. */
const FETCHES_PER_ROUTER = { burst: 20, gapMs: 100 };
const MAX_SIGNALS_PER_FETCH = 4096;
const FETCH_TIMEOUT_MS = 10_000;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 30_000;
const HALF_OF_ALL_IDS = 2 ** 31 - 1;
const RANGE_IN_REQUEST_VERSION = 6;
const RULES_IN_REQUEST_VERSION = 10;

interface Subscription {
  readonly leaf: Leaf;
  readonly rule: MatchRule;
}

/** Another router's cache, and how much of it we have. */
interface RemoteCache {
  readonly router: RemoteRouter;
  readonly names: Set<string>;
  newest: { name: string; id: number };
  /** Every subscription in `upToDate` has been given all signals up to this id. */
  receivedId?: number;
  readonly upToDate: WeakSet<Subscription>;
  fetching: boolean;
  failures: number;
  retry?: Timer;
}

interface Fetch {
  readonly subscriptions: Subscription[];
  readonly from: number;
  readonly last: number;
}

/** Fetches sessionless signals from other routers for the local applications that asked for them. */
export class SessionlessConsumer {
  readonly #subscriptions = new Set<Subscription>();
  readonly #caches = new Map<string, RemoteCache>();
  readonly #running = new Map<Link, { subscriptions: Subscription[]; signals: number; complete(): void }>();
  readonly #fetches = new Tally<string>();
  readonly #fetchRate: RateLimit;
  #stopSearching: Unsubscribe | undefined;

  constructor(private readonly parts: RouterParts) {
    this.#fetchRate = new RateLimit(parts.clock, FETCHES_PER_ROUTER);
    parts.discovery.directory.found.on((discovered) => this.#found(discovered));
    parts.discovery.directory.lost.on((discovered) => this.#lost(discovered));
  }

  subscribe(leaf: Leaf, rule: MatchRule): void {
    if (!leaf.allowsRemote) return;
    this.#subscriptions.add({ leaf, rule });
    this.#stopSearching ??= this.parts.discovery.find({ name: CACHE_SEARCH });
    this.#startFetches();
  }

  /** Removes the leaf's subscription with this rule, or all of its subscriptions. */
  unsubscribe(leaf: Leaf, rule?: MatchRule): void {
    for (const each of this.#subscriptions) {
      if (each.leaf === leaf && (!rule || each.rule === rule)) this.#subscriptions.delete(each);
    }
    if (this.#subscriptions.size > 0) return;
    this.#stopSearching?.();
    this.#stopSearching = undefined;
  }

  receive(message: Message, link: Link): void {
    if (shortGuidOf(message.sender ?? "") !== shortGuid(link.peer.guid)) return;
    const running = this.#running.get(link);
    if (!running) return;
    running.signals++;
    if (running.signals > MAX_SIGNALS_PER_FETCH) {
      running.complete();
      return;
    }
    const interested = running.subscriptions.filter(
      (subscription) => this.#subscriptions.has(subscription) && matchesRule(subscription.rule, message),
    );
    for (const leaf of new Set(interested.map((subscription) => subscription.leaf))) {
      deliver(this.parts, message, link, leaf);
    }
  }

  /** The provider left the session: everything has been sent. */
  complete(link: Link): void {
    this.#running.get(link)?.complete();
  }

  close(): void {
    this.#subscriptions.clear();
    for (const cache of this.#caches.values()) cache.retry?.cancel();
    this.#caches.clear();
  }

  #found({ name, router }: DiscoveredName): void {
    const id = advertisedChangeId(name);
    if (id === undefined) return;
    const cache = getOrCreate(this.#caches, router.guid, (): RemoteCache => ({
      router,
      names: new Set(),
      newest: { name, id },
      upToDate: new WeakSet(),
      fetching: false,
      failures: 0,
    }));
    cache.names.add(name);
    if (!cache.names.has(cache.newest.name) || isNewer(id, cache.newest.id)) cache.newest = { name, id };
    cache.failures = 0;
    cache.retry?.cancel();
    cache.retry = undefined;
    this.#startFetch(cache);
  }

  /** A cache is remembered for a moment, because its next name usually follows at once. */
  #lost({ name, router }: DiscoveredName): void {
    const cache = this.#caches.get(router.guid);
    if (router.transportsOf(name) || !cache?.names.delete(name) || cache.names.size > 0) return;
    cache.retry?.cancel();
    cache.retry = this.parts.clock.after(LONGEST_RETRY_MS, () => this.#caches.delete(router.guid));
  }

  #startFetches(): void {
    for (const cache of this.#caches.values()) this.#startFetch(cache);
  }

  #startFetch(cache: RemoteCache): void {
    const { host, guid } = cache.router;
    const most = this.#fetches.of(host) === 0 ? MAX_FETCHES_WITH_FIRSTS : MAX_CONCURRENT_FETCHES;
    if (cache.fetching || cache.retry || this.#fetches.total >= most) return;
    const fetch = this.#nextFetch(cache);
    if (!fetch) return;
    if (this.#fetchRate.take(guid)) void this.#run(cache, fetch);
    else this.#startAfter(this.#fetchRate.waitMs(guid), cache);
  }

  /** New subscriptions first catch up with the others; then all move on together. */
  #nextFetch({ newest, receivedId, upToDate }: RemoteCache): Fetch | undefined {
    const all = [...this.#subscriptions];
    const behind = all.filter((subscription) => !upToDate.has(subscription));
    const last = receivedId ?? newest.id;
    if (behind.length > 0) return { subscriptions: behind, from: addIds(last, 1 - HALF_OF_ALL_IDS), last };
    if (all.length === 0 || !isNewer(newest.id, last)) return undefined;
    return { subscriptions: all, from: addIds(last, 1), last: newest.id };
  }

  async #run(cache: RemoteCache, fetch: Fetch): Promise<void> {
    cache.fetching = true;
    this.#fetches.add(cache.router.host, 1);
    try {
      await this.#fetch(cache, fetch);
      cache.receivedId = fetch.last;
      cache.failures = 0;
      for (const subscription of fetch.subscriptions) cache.upToDate.add(subscription);
    } catch (error) {
      log.debug("fetching %s failed: %s", cache.newest.name, messageOf(error));
      this.#retryLater(cache);
    }
    cache.fetching = false;
    this.#fetches.add(cache.router.host, -1);
    this.#startFetches();
  }

  #retryLater(cache: RemoteCache): void {
    if (cache.retry || this.#caches.get(cache.router.guid) !== cache) return;
    const delay = Math.min(FIRST_RETRY_MS * 2 ** cache.failures, LONGEST_RETRY_MS);
    cache.failures++;
    this.#startAfter(delay, cache);
  }

  #startAfter(delay: number, cache: RemoteCache): void {
    cache.retry = this.parts.clock.after(delay, () => {
      cache.retry = undefined;
      this.#startFetch(cache);
    });
  }

  async #fetch(cache: RemoteCache, fetch: Fetch): Promise<void> {
    const { links, routerSender, clock } = this.parts;
    const link = await links.dial(cache.router, transportsTo(cache.router, cache.newest.name), true);
    const deadline = clock.after(FETCH_TIMEOUT_MS, () => link.stream.abort());
    try {
      const host = cache.newest.name;
      const join = {
        port: SESSIONLESS_PORT,
        joiner: routerSender.name,
        host,
        destination: host,
        sessionId: 0,
      };
      const { code, sessionId } = await sendAttach(this.parts, link, {
        ...join,
        options: SESSIONLESS_OPTIONS,
      });
      if (code !== JoinReply.joined || !link.stream.isOpen) {
        throw new JoyneryError("refused", `Reply ${code}`);
      }
      await new Promise<void>((complete, fail) => {
        this.#running.set(link, { subscriptions: fetch.subscriptions, signals: 0, complete });
        link.closed.on(() => fail(new JoyneryError("disconnected", "The connection closed.")));
        this.#request(link, sessionId, fetch);
      });
    } finally {
      deadline.cancel();
      this.#running.delete(link);
      link.release();
    }
  }

  #request(link: Link, sessionId: number, { subscriptions, from, last }: Fetch): void {
    const range = { from, to: addIds(last, 1) };
    const to = { path: SESSIONLESS_PATH, sessionId };
    if (link.peer.protocolVersion < RANGE_IN_REQUEST_VERSION) {
      this.parts.routerSender.signal(link, SessionlessCache, "RequestSignals", { from }, to);
    } else if (link.peer.protocolVersion < RULES_IN_REQUEST_VERSION) {
      this.parts.routerSender.signal(link, SessionlessCache, "RequestRange", range, to);
    } else {
      const rules = [...new Set(subscriptions.map(({ rule }) => formatMatchRule(rule)))];
      this.parts.routerSender.signal(link, SessionlessCache, "RequestRangeMatch", { ...range, rules }, to);
    }
  }
}
