// Announces devices and answers searches. npm's SSDP packages answer any sender, and from every adapter at once.
import { Emitter } from "../../../base/emitter.ts";
import type { Clock, Timer } from "../../../net/clock.ts";
import type {
  Adapter,
  DatagramHandlers,
  DatagramSocket,
  Network,
  SocketAddress,
} from "../../../net/network.ts";
import { RateLimit } from "../../../net/rate-limit.ts";
import { describeSocketError, isMulticastForbidden, isPortTaken } from "../../../net/socket-errors.ts";
import { configIdOf, descriptionPath } from "./descriptions.ts";
import type { UpnpDevice } from "./device.ts";
import {
  matchingTargets,
  MAX_AGE_SECONDS,
  readSearch,
  SSDP_GROUP,
  writeAlive,
  writeAnswer,
  writeByebye,
  writeUpdate,
  type Advertisement,
} from "./ssdp-messages.ts";
import { isNeighbour } from "./subnets.ts";

/** A controller asks for several targets, each a few times. Only searches that are answered count. */
const SEARCHES_PER_HOST = { burst: 20, gapMs: 500 };
const SEARCHES_IN_ALL = { burst: 100, gapMs: 100 };
/** A device may take less time than MX allows, and a person is waiting. This fits the least MX, one second. */
const ANSWER_SPREAD_MS = 750;
/** The waits before the first announcements, which are repeated because UDP loses some. */
const FIRST_WAITS_MS = [100, 300, 2_000];
/** Each wait is up to twice as long, by chance. So two renewals come before an announcement expires. */
const RENEWAL_MS = (MAX_AGE_SECONDS * 1000) / 5;
/** Boot ids count seconds from here, so they rise through restarts and fit their 31 bits until 2088. */
const BOOT_EPOCH = Date.UTC(2020, 0, 1);

interface Offer {
  readonly device: UpnpDevice;
  readonly configId: number;
  bootId: number;
  announcing?: Timer;
}

interface Link {
  readonly adapter: Adapter;
  readonly socket: DatagramSocket;
  /** Where the descriptions are, as in `http://192.168.1.2:9961`. */
  readonly origin: string;
}

export class Ssdp {
  /** A socket has failed, so `open` must be called again. */
  readonly broke = new Emitter();
  readonly #offers = new Map<string, Offer>();
  /** The answers that wait for their time, by who asked which device for what. */
  readonly #answers = new Map<string, Timer>();
  readonly #hostSearches: RateLimit;
  readonly #allSearches: RateLimit;
  #links: readonly Link[] = [];
  #group: DatagramSocket | undefined;
  #lastBootId = 0;
  #lastProblem: string | undefined;

  constructor(
    private readonly network: Network,
    private readonly clock: Clock,
    private readonly onProblem: (message: string) => void,
  ) {
    this.#hostSearches = new RateLimit(clock, SEARCHES_PER_HOST);
    this.#allSearches = new RateLimit(clock, SEARCHES_IN_ALL);
  }

  offer(devices: readonly UpnpDevice[]): void {
    const wanted = new Map(devices.map((device) => [device.uuid, { device, configId: configIdOf(device) }]));
    for (const [uuid, offer] of this.#offers) {
      if (wanted.has(uuid)) continue;
      offer.announcing?.cancel();
      this.#offers.delete(uuid);
      this.#multicast(this.#links, offer, writeByebye);
    }
    let bootId: number | undefined;
    for (const [uuid, { device, configId }] of wanted) {
      const earlier = this.#offers.get(uuid);
      if (earlier?.configId === configId) continue;
      earlier?.announcing?.cancel();
      bootId ??= this.#nextBootId();
      const offer = { device, configId, bootId };
      this.#offers.set(uuid, offer);
      // Controllers then drop what they remember, be it an old name or a subscription from before a crash.
      this.#multicast(this.#links, earlier ?? offer, writeByebye);
      this.#announce(offer);
    }
  }

  /** Opens all sockets anew, one call at a time. Resolves to what failed, if anything did. The rest is in use. */
  async open(adapters: readonly Adapter[], httpPort: number): Promise<string | undefined> {
    const failures: string[] = [];
    const links: Link[] = [];
    for (const adapter of adapters) {
      try {
        const socket = await this.network.openSocket(adapter, this.#handlers());
        links.push({ adapter, socket, origin: `http://${adapter.address}:${httpPort}` });
      } catch (error) {
        failures.push(`Cannot send through ${adapter.name} (${describeSocketError(error)}).`);
      }
    }
    await this.#replaceLinks(links);
    await this.#group?.close();
    this.#group = undefined;
    try {
      if (links.length > 0) {
        this.#group = await this.network.joinGroup(SSDP_GROUP, adapters, this.#handlers());
      }
    } catch (error) {
      const cause = isPortTaken(error) ? "another program does not share it" : describeSocketError(error);
      failures.push(`Cannot hear searches on UDP port ${SSDP_GROUP.port} (${cause}).`);
    }
    return failures[0];
  }

  announceAll(): void {
    for (const offer of this.#offers.values()) this.#announce(offer);
  }

  async close(): Promise<void> {
    this.offer([]);
    for (const timer of this.#answers.values()) timer.cancel();
    await Promise.all([this.#group?.close(), this.#replaceLinks([])]);
  }

  async #replaceLinks(links: readonly Link[]): Promise<void> {
    const earlier = this.#links;
    const kept = links.filter(({ origin }) => earlier.some((link) => link.origin === origin));
    const added = links.filter((link) => !kept.includes(link));
    this.#links = links;
    if (added.length > 0) {
      const nextBootId = this.#nextBootId();
      for (const offer of this.#offers.values()) {
        this.#multicast(kept, offer, (advertisement) => writeUpdate(advertisement, nextBootId));
        // It may be the same network under a new address, where controllers hold the old one.
        this.#multicast(added, offer, writeByebye);
        offer.bootId = nextBootId;
      }
      this.announceAll();
    }
    await Promise.all(earlier.map(({ socket }) => socket.close()));
  }

  #nextBootId(): number {
    const seconds = Math.floor((this.clock.wallTime() - BOOT_EPOCH) / 1000);
    this.#lastBootId = Math.max(this.#lastBootId + 1, seconds);
    return this.#lastBootId;
  }

  #announce(offer: Offer, round = 0): void {
    offer.announcing?.cancel();
    const waitMs = (FIRST_WAITS_MS[round] ?? RENEWAL_MS) * (1 + Math.random());
    offer.announcing = this.clock.after(waitMs, () => {
      this.#multicast(this.#links, offer, writeAlive);
      this.#announce(offer, round + 1);
    });
  }

  #multicast(links: readonly Link[], offer: Offer, write: (advertisement: Advertisement) => Buffer[]): void {
    for (const link of links) {
      for (const bytes of write(advertise(offer, link))) link.socket.send(bytes, SSDP_GROUP);
    }
  }

  #handlers(): DatagramHandlers {
    return {
      onDatagram: (bytes, from) => this.#hear(bytes, from),
      onError: () => this.broke.emit(),
      onJoinError: (error, { name }) =>
        this.#tell(`Cannot hear searches through ${name} (${describeSocketError(error)}).`),
      onSendError: (error, to) => {
        if (to.address !== SSDP_GROUP.address || !isMulticastForbidden(error)) return;
        this.#tell(`This computer forbids announcements to the network (${describeSocketError(error)}).`);
      },
    };
  }

  #tell(problem: string): void {
    if (problem !== this.#lastProblem) this.onProblem(problem);
    this.#lastProblem = problem;
  }

  #linkTo(address: string): Link | undefined {
    return this.#links.find(({ adapter }) => isNeighbour(adapter, address));
  }

  #hear(bytes: Buffer, from: SocketAddress): void {
    const search = readSearch(bytes);
    if (!search || !this.#linkTo(from.address)) return;
    const keyOf = (uuid: string): string => [from.address, from.port, uuid, search.target].join(" ");
    const asked = [...this.#offers.values()]
      .filter(({ device }) => matchingTargets(device, search.target).length > 0)
      .map(({ device }) => device.uuid)
      .filter((uuid) => !this.#answers.has(keyOf(uuid)));
    if (asked.length === 0 || !this.#hostSearches.take(from.address) || !this.#allSearches.take()) return;

    const answer = (uuid: string): void => {
      this.#answers.delete(keyOf(uuid));
      const offer = this.#offers.get(uuid);
      const link = this.#linkTo(from.address);
      if (!offer || !link) return;
      // A caller that asked one host may hear only the port that it asked.
      const socket = search.mx === undefined ? this.#group : link.socket;
      for (const target of matchingTargets(offer.device, search.target)) {
        socket?.send(writeAnswer(advertise(offer, link), target, this.clock.wallTime()), from);
      }
    };
    for (const uuid of asked) {
      if (search.mx) {
        const timer = this.clock.after(Math.random() * ANSWER_SPREAD_MS, () => answer(uuid));
        this.#answers.set(keyOf(uuid), timer);
      } else answer(uuid);
    }
  }
}

const advertise = ({ device, bootId, configId }: Offer, { origin }: Link): Advertisement => ({
  device,
  bootId,
  configId,
  location: origin + descriptionPath(device),
});
