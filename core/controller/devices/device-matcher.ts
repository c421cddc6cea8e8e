import { dropOldestWhile, setBounded } from "../../base/collections.ts";
import type { Directory } from "../../discovery/directory.ts";
import { sleep, type Clock } from "../../net/clock.ts";
import type { Announcement } from "../../services/about/announcements.ts";
import { withFormerIds } from "../../services/about/ids.ts";
import { identityOf, type Device, type HeardSource } from "../device.ts";
import type { DeviceList } from "./device-list.ts";
import { hasSameAddress, hasSameName, Likeness, likenessOf } from "./likeness.ts";
import { RETURN_WATCH_MS, type Presence } from "./presence.ts";

/** Short, because an announcement waits for it. */
const TWIN_PING_MS = 1_500;
/** Devices answer a search together. For each step that a match falls short, a better one gets this long to come. */
const BETTER_MATCH_WAIT_MS = 300;
/** How long a device that has restarted may seem to be its own twin, as its old router has yet to miss it. */
const TWIN_DOUBT_MS = 60_000;
/** More devices than this with the same ids are surely twins. */
const MAX_DOUBTED_TWINS = 3;
const MAX_UNLISTED = 64;
const MAX_ADDRESSES_PER_DEVICE = 4;

/** A bus name that has been heard, and is not yet matched to a device. */
interface Newcomer {
  /** Its newest announcement. */
  source: HeardSource;
  /** It has lost its place in the list, and has answered a ping since. */
  readonly isReturning: boolean;
}

interface Match {
  readonly device: Device;
  readonly likeness: Likeness;
  /** How long to leave the device to an announcement that fits it better. */
  readonly waitMs: number;
}

/**
 * Decides which listed device an announcement is from, or that it is from a new one. Equal ids mean a device that
 * has restarted, unless the earlier one still answers: some makers give every unit the same ids.
 */
export class DeviceMatcher {
  /** By bus name. */
  readonly #newcomers = new Map<string, { newcomer: Newcomer; matching: Promise<void> }>();
  /** When each device was added, unless it is from an earlier run. */
  readonly #addedAt = new WeakMap<Device, number>();
  /** Devices that were taken for duplicates, with the time until which each can have its id back. */
  readonly #unlisted = new Map<Device, number>();
  /** Devices that were listed for a ping alone, which a router may have answered for one that is gone. */
  readonly #unconfirmed = new WeakSet<Device>();
  readonly #closed = new AbortController();

  constructor(
    private readonly devices: DeviceList,
    private readonly presence: Presence,
    private readonly directory: Directory,
    private readonly clock: Clock,
  ) {
    presence.lost.on((device) => this.#unlistIfDuplicate(device));
    presence.returned.on(({ source }) => {
      if (source.kind === "announced" || source.kind === "advertised") {
        void this.#hear({ source: this.#locate(source.kind, source.announcement), isReturning: true });
      }
    });
  }

  /** `device` is for a caller who knows whose announcement it is. */
  hear(announcement: Announcement, device?: Device, kind: HeardSource["kind"] = "announced"): Promise<void> {
    const source = this.#locate(kind, this.#asKnown(announcement));
    return this.#hear({ source, isReturning: false }, device);
  }

  /** Resolves when all that has been heard so far with this device's ids is in the list. */
  async untilTwinsAreListed({ announcement }: Device): Promise<void> {
    const identity = identityOf(announcement);
    const twins = [...this.#newcomers.values()].filter(
      ({ newcomer }) => identityOf(newcomer.source.announcement) === identity,
    );
    await Promise.all(twins.map(({ matching }) => matching));
  }

  close(): void {
    this.#closed.abort();
  }

  /** Devices that Joynery hosts got other ids after its first release. What is stored under the old ones must hold. */
  #asKnown(announcement: Announcement): Announcement {
    const former = withFormerIds(announcement);
    if (!former || this.devices.withIdsOf(announcement).length > 0) return announcement;
    return this.devices.withIdsOf(former).length > 0 ? former : announcement;
  }

  #locate(kind: HeardSource["kind"], announcement: Announcement): HeardSource {
    const router = this.directory.locate(announcement.busName);
    const addresses = [...new Set(router?.addresses.map(({ address }) => address))];
    return {
      kind,
      announcement,
      addresses: addresses.slice(0, MAX_ADDRESSES_PER_DEVICE),
      host: router?.host ?? "",
    };
  }

  async #hear(newcomer: Newcomer, owner?: Device): Promise<void> {
    const { source } = newcomer;
    const { busName } = source.announcement;
    const device = this.devices.withBusName(busName) ?? owner;
    if (device) {
      this.devices.update(device, source);
      return;
    }
    const earlier = this.#newcomers.get(busName);
    if (earlier) {
      earlier.newcomer.source = source;
      return earlier.matching;
    }
    const matching = this.#match(newcomer).finally(() => this.#newcomers.delete(busName));
    this.#newcomers.set(busName, { newcomer, matching });
    return matching;
  }

  async #match(newcomer: Newcomer): Promise<void> {
    const { signal } = this.#closed;
    const asked = new Set<Device>();
    let waitedMs = 0;
    while (!signal.aborted) {
      const suspects = this.#suspects(newcomer.source).filter((device) => !asked.has(device));
      for (const device of suspects) asked.add(device);
      if (suspects.length > 0) await this.#check(suspects, newcomer);
      if (signal.aborted) return;
      const match = this.#bestMatch(newcomer.source);
      if (!match) {
        this.#add(newcomer);
        return;
      }
      if (match.waitMs <= waitedMs) {
        this.#takeOver(match, newcomer.source);
        return;
      }
      await sleep(this.clock, match.waitMs - waitedMs, signal);
      waitedMs = match.waitMs;
    }
  }

  /** The devices that seem online, and yet may be the one that was heard, after a restart. */
  #suspects(heard: HeardSource): Device[] {
    const online = this.devices.withIdsOf(heard.announcement).filter((device) => device.online);
    const namesakes = online.filter((device) => hasSameName(device, heard.announcement));
    const toBeat = this.#bestMatch(heard)?.likeness ?? Likeness.nothing;
    // Asking each of many twins about every newcomer would flood the network.
    const isLikely = (device: Device): boolean =>
      online.length === 1 ||
      hasSameAddress(device, heard) ||
      (namesakes.length === 1 && namesakes[0] === device);
    return online.filter((device) => isLikely(device) && likenessOf(device, heard) >= toBeat);
  }

  async #check(suspects: readonly Device[], { source, isReturning }: Newcomer): Promise<void> {
    await Promise.all(suspects.map((device) => this.presence.checkNow(device, TWIN_PING_MS)));
    // A closer look costs a session, so it is only for the likeliest case of a restart that has gone unnoticed.
    const [only] = suspects;
    if (suspects.length > 1 || isReturning || !only?.online) return;
    if (hasSameName(only, source.announcement)) await this.presence.checkThroughSession(only);
  }

  #bestMatch(heard: HeardSource): Match | undefined {
    const twins = [...this.devices.withIdsOf(heard.announcement), ...this.#unlistedLike(heard)];
    // It may have been listed by its advertised name while this announcement waited.
    const advertised = twins.find(({ source, online }) => source.kind === "advertised" && online);
    if (advertised) return { device: advertised, likeness: Likeness.busName, waitMs: 0 };

    const [best, second] = twins
      .filter(({ online }) => !online)
      .map((device) => ({ device, likeness: likenessOf(device, heard) }))
      .sort((a, b) => b.likeness - a.likeness || b.device.lastSeen - a.device.lastSeen);
    if (!best) return undefined;
    // A device can get a new name and a new address at once, as in its setup. Among known twins that is a guess.
    if (best.likeness === Likeness.nothing && twins.length > 1) return undefined;
    const isOnlyOne = twins.length === 1 && best.device.source.kind !== "remembered";
    const isClear = best.likeness >= Likeness.nameAndAddress && best.likeness !== second?.likeness;
    const steps = isOnlyOne || isClear ? 0 : Likeness.busName - best.likeness;
    return { ...best, waitMs: steps * BETTER_MATCH_WAIT_MS };
  }

  #unlistedLike(heard: HeardSource): Device[] {
    dropOldestWhile(this.#unlisted, (until) => this.clock.now() > until);
    return [...this.#unlisted.keys()].filter(
      (device) =>
        !this.devices.has(device.id) &&
        identityOf(device.announcement) === identityOf(heard.announcement) &&
        likenessOf(device, heard) >= Likeness.nameAndAddress,
    );
  }

  #add({ source, isReturning }: Newcomer): void {
    const device = this.devices.add(source);
    if (!device) return;
    this.#addedAt.set(device, this.clock.now());
    if (isReturning) this.#unconfirmed.add(device);
  }

  #takeOver({ device, likeness }: Match, heard: HeardSource): void {
    // The one that had this place may be a twin that is only slow to answer.
    if (likeness !== Likeness.busName) this.presence.watchForReturn(device);
    this.#unlisted.delete(device);
    this.#unconfirmed.delete(device);
    this.devices.update(device, heard);
  }

  /** A device that goes offline just after its twin has appeared is more likely that twin, before a restart. */
  #unlistIfDuplicate(device: Device): void {
    const twins = this.devices.withIdsOf(device.announcement).filter((each) => this.devices.isHeard(each));
    if (device.online || twins.length > MAX_DOUBTED_TWINS) return;
    const namesakes = twins.filter((each) => hasSameName(each, device.announcement));
    const now = this.clock.now();
    const isNew = (each: Device): boolean => now - (this.#addedAt.get(each) ?? -Infinity) < TWIN_DOUBT_MS;
    if (namesakes.length < 2 || !namesakes.some(isNew)) return;
    this.presence.watchForReturn(device);
    this.devices.forget(device);
    if (!this.#unconfirmed.has(device)) {
      setBounded(this.#unlisted, device, now + RETURN_WATCH_MS, MAX_UNLISTED);
    }
  }
}
