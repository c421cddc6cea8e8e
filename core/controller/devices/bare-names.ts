import { getOrCreate } from "../../base/collections.ts";
import { ignoreFailure } from "../../base/log.ts";
import type { Bus } from "../../bus/bus.ts";
import type { Directory } from "../../discovery/directory.ts";
import type { Timer } from "../../net/clock.ts";
import { isUniqueName, shortGuid, shortGuidOf } from "../../wire/names.ts";
import type { Device } from "../device.ts";
import type { DeviceList } from "./device-list.ts";
import { NAMED_TYPES } from "./named-types.ts";

/** Names and announcements come in a rush, and are sorted out once for all of them. */
const REVIEW_DELAY_MS = 1_000;
const MAX_HEARD = 4096;
export const MAX_BARE_NAMES = 256;

/** Routers' own names: the offer to thin clients, caches of sessionless signals, and one that each 14.12 has. */
const ROUTERS_OWN = /^org\.alljoyn\.(BusNode|sl\.|wa1298\.)|\.sl\.[xy][\w-]+\.x[0-9a-f]+$/i;
const ANNOUNCEMENT_CACHE = "org.alljoyn.About.sl.";

interface Heard {
  /** Known for an application on our own router, such as a thin client. */
  owner?: string;
  /** It has waited out one review, which gives its announcement time to come. */
  isSettled?: boolean;
  device?: Device;
}

/** Lists the advertised names that no announcement and no device type accounts for. Nothing connects to them. */
export class BareNames {
  readonly #heard = new Map<string, Heard>();
  readonly #searches = new Map<string, Promise<unknown>>();
  readonly #typePrefixes = NAMED_TYPES.map(({ advertised }) => advertised.prefix);
  #listed = 0;
  #review: Timer | undefined;
  #isClosed = false;

  constructor(
    private readonly bus: Bus,
    private readonly directory: Directory,
    private readonly devices: DeviceList,
  ) {
    devices.changed.on(({ source }) => {
      if (source.kind !== "bare") this.#reviewSoon();
    });
  }

  /** Asks every router for all its names. */
  async searchAll(): Promise<void> {
    await this.searchFor("");
  }

  /** A name that is asked for is listed at once, even if its router has applications that announce. */
  async searchFor(name: string): Promise<void> {
    const listener = {
      found: (each: string) => {
        if (name === "" || each === name) this.#found(each);
      },
      lost: (each: string) => this.#lost(each),
    };
    if (!this.#searches.has(name)) this.#searches.set(name, this.bus.findNames(name, listener));
    await this.#searches.get(name);
  }

  close(): void {
    this.#isClosed = true;
    this.#review?.cancel();
  }

  #found(name: string): void {
    if (this.#isClosed || isUniqueName(name) || ROUTERS_OWN.test(name)) return;
    if (this.#typePrefixes.some((prefix) => name.startsWith(prefix))) return;
    const isAskedFor = this.#searches.has(name);
    if (!isAskedFor && this.#heard.size >= MAX_HEARD) return;
    const heard = getOrCreate(this.#heard, name, (): Heard => ({}));
    if (isAskedFor) {
      this.#show(name, heard);
      return;
    }
    void ignoreFailure(this.#findOwner(name, heard));
    this.#reviewSoon();
  }

  async #findOwner(name: string, heard: Heard): Promise<void> {
    heard.owner = await this.bus.ownerOf(name);
  }

  #lost(name: string): void {
    const heard = this.#heard.get(name);
    if (!heard) return;
    this.#heard.delete(name);
    this.#hide(heard);
    this.#reviewSoon();
  }

  #reviewSoon(): void {
    if (this.#isClosed || this.#heard.size === 0) return;
    this.#review ??= this.bus.clock.after(REVIEW_DELAY_MS, () => {
      this.#review = undefined;
      this.#sortOut();
    });
  }

  #sortOut(): void {
    const online = this.devices.all.filter((device) => device.online);
    const announcers = new Set(online.map(({ announcement }) => announcement.busName));
    const besideAnnouncers = this.#namesBeside(announcers);
    for (const [name, heard] of this.#heard) {
      if (this.#searches.has(name)) continue;
      const announces = heard.owner ? announcers.has(heard.owner) : besideAnnouncers.has(name);
      if (announces) this.#hide(heard);
      else if (!heard.isSettled) this.#reviewSoon();
      else if (this.#listed < MAX_BARE_NAMES) this.#show(name, heard);
      heard.isSettled = true;
    }
  }

  /** Only a connection would tell which application of a router has a name. Most routers have just one. */
  #namesBeside(announcers: ReadonlySet<string>): Set<string> {
    const sightings = this.directory.discoveredNames();
    const routers = new Set([...announcers].filter(isUniqueName).map(shortGuidOf));
    for (const { name, router } of sightings) {
      if (name.startsWith(ANNOUNCEMENT_CACHE)) routers.add(shortGuid(router.guid));
    }
    return new Set(
      sightings
        .filter(({ name, router }) => this.#heard.has(name) && routers.has(shortGuid(router.guid)))
        .map(({ name }) => name),
    );
  }

  #show(name: string, heard: Heard): void {
    if (heard.device) return;
    this.#listed++;
    heard.device = this.devices.addBare(name);
  }

  #hide(heard: Heard): void {
    if (!heard.device) return;
    this.#listed--;
    this.devices.removeBare(heard.device);
    heard.device = undefined;
  }
}
