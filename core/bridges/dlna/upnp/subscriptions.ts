// Who has subscribed to which service, and until when: UPnP Device Architecture 1.1, section 4.1.
import type { Unsubscribe } from "../../../base/emitter.ts";
import { messageOf } from "../../../base/errors.ts";
import { HostShares } from "../../../base/host-shares.ts";
import { clamp } from "../../../base/numbers.ts";
import type { Clock, Timer } from "../../../net/clock.ts";
import type { UpnpService } from "./device.ts";
import type { Peer } from "./subnets.ts";
import { Subscriber } from "./subscriber.ts";

/** An app that is started again and again leaves its old subscriptions behind. */
const MAX_PER_HOST_AND_SERVICE = 8;
/** Home Assistant holds up to three for each renderer. */
const MAX_PER_HOST = 768;
const MAX_IN_ALL = 1024;
const MIN_SECONDS = 5;
const MAX_SECONDS = 1800;

interface Subscription {
  /** The path at which it was made. */
  readonly path: string;
  readonly subscriber: Subscriber;
  expiry?: Timer;
}

/** How long a subscription lasts, given its TIMEOUT header. */
export function grantedSeconds(timeout = ""): number {
  const [, seconds = MAX_SECONDS] = /^second-(\d+)$/i.exec(timeout) ?? [];
  return clamp(Number(seconds), MIN_SECONDS, MAX_SECONDS);
}

export class Subscriptions {
  readonly #bySid = new Map<string, Subscription>();
  readonly #shares = new HostShares<Subscription>();
  #services: ReadonlyMap<string, UpnpService> = new Map();
  #listening: readonly Unsubscribe[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly onProblem: (message: string) => void,
  ) {}

  /** Takes the services by their event paths. Subscriptions to any other end. */
  offer(services: ReadonlyMap<string, UpnpService>): void {
    for (const stop of this.#listening) stop();
    this.#services = services;
    this.#listening = [...services].map(([path, { changed }]) =>
      changed.on(() => this.#catchUp(this.#at(path))),
    );
    this.#endAll(({ path }) => !services.has(path));
    this.#catchUp([...this.#bySid.values()]);
  }

  /** Ends the subscriptions of all other peers. */
  keepPeers(isKept: (peer: Peer) => boolean): void {
    this.#endAll(({ subscriber }) => !isKept(subscriber.peer));
  }

  /** Gives the new id, or undefined if there is no room. Events wait for `start`. */
  add(path: string, peer: Peer, callbacks: readonly URL[], seconds: number): string | undefined {
    const service = this.#services.get(path);
    if (!service || !this.#makeRoom(path, peer.address)) return undefined;
    const subscriber = new Subscriber(peer, callbacks, () => this.#services.get(path) ?? service, this.clock);
    const subscription = { path, subscriber };
    this.#bySid.set(subscriber.sid, subscription);
    this.#shares.add(subscription, peer.address);
    this.renew(subscriber.sid, seconds);
    return subscriber.sid;
  }

  start(sid: string): void {
    this.#bySid.get(sid)?.subscriber.start().catch(this.#onServiceError);
  }

  isHeldBy(sid: string, path: string, peer: Peer): boolean {
    const subscription = this.#bySid.get(sid);
    return subscription?.path === path && subscription.subscriber.peer.address === peer.address;
  }

  renew(sid: string, seconds: number): void {
    const subscription = this.#bySid.get(sid);
    if (!subscription) return;
    subscription.expiry?.cancel();
    subscription.expiry = this.clock.after(seconds * 1000, () => this.end(sid));
  }

  end(sid: string): void {
    const subscription = this.#bySid.get(sid);
    if (!subscription) return;
    subscription.expiry?.cancel();
    subscription.subscriber.end();
    this.#bySid.delete(sid);
    this.#shares.delete(subscription);
  }

  #makeRoom(path: string, host: string): boolean {
    const same = this.#at(path).filter(({ subscriber }) => subscriber.peer.address === host);
    if (same[0] && same.length >= MAX_PER_HOST_AND_SERVICE) this.end(same[0].subscriber.sid);
    if (this.#shares.countOf(host) >= MAX_PER_HOST) return false;
    const evicted = this.#shares.size >= MAX_IN_ALL && this.#shares.entryToEvictFor(host, 0);
    if (evicted) this.end(evicted.subscriber.sid);
    return this.#shares.size < MAX_IN_ALL;
  }

  #at(path: string): Subscription[] {
    return [...this.#bySid.values()].filter((subscription) => subscription.path === path);
  }

  #endAll(isOver: (subscription: Subscription) => boolean): void {
    for (const [sid, subscription] of this.#bySid) if (isOver(subscription)) this.end(sid);
  }

  #catchUp(subscriptions: readonly Subscription[]): void {
    for (const { subscriber } of subscriptions) subscriber.catchUp().catch(this.#onServiceError);
  }

  readonly #onServiceError = (error: unknown): void =>
    this.onProblem(`An event could not be made: ${messageOf(error)}`);
}
