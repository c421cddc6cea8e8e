import { getOrCreate } from "../../base/collections.ts";
import type { Unsubscribe } from "../../base/emitter.ts";
import type { Timer } from "../../net/clock.ts";
import { JoinReply } from "../../rpc/standard-interfaces.ts";
import { addIds, isInRange } from "../../wire/counters.ts";
import { matchesRule, parseMatchRule, type MatchRule } from "../../wire/match-rule.ts";
import { MAX_MDNS_NAME_BYTES } from "../../wire/mdns-packet.ts";
import type { Message } from "../../wire/message.ts";
import { Transport } from "../../wire/session-options.ts";
import type { AttachResult } from "../sessions/attach.ts";
import type { Leaf, Link } from "../endpoints.ts";
import { deliver } from "../policy-check.ts";
import type { RouterParts } from "../parts.ts";
import { PerLeaf } from "../per-leaf.ts";
import { sendDetach } from "../sessions/session-table.ts";
import { cacheName, SESSIONLESS_OPTIONS, WHOLE_CACHE } from "./sessionless-names.ts";

const MAX_CACHED_PER_LEAF = 256;
const MAX_CACHED_BYTES_PER_LEAF = 1 << 20;
/** Rules times signals. For more, a router gets all the signals, and filters them itself. */
const MAX_COMPARISONS_PER_REQUEST = 256;

interface Cached {
  readonly message: Message;
  readonly changeId: number;
  readonly expiry?: Timer;
}

/** Keeps the newest sessionless signals of local applications, and hands them to routers that ask. */
export class SessionlessProvider {
  readonly #cache = new PerLeaf<string, Cached>((left) => {
    for (const cached of left) this.#forget(cached);
    this.#advertise();
  });
  /** For each interface, and for the whole cache: how many signals have each change id, the newest last. */
  readonly #changeIds = new Map<string, Map<number, number>>();
  readonly #advertised = new Map<string, Unsubscribe>();
  #changeId = 0;
  #cachedSinceRequest = false;

  constructor(private readonly parts: RouterParts) {}

  get messages(): Message[] {
    return this.#cache.values.map(({ message }) => message);
  }

  get emitters(): string[] {
    return this.#cache.leaves.map((leaf) => leaf.name);
  }

  store(leaf: Leaf, message: Message): void {
    const signals = this.#cache.of(leaf);
    const key = `${message.interface} ${message.member} ${message.path}`;
    this.#remove(signals, key);
    this.#makeRoom(signals, message.bytes.length);
    const expire = (): void => {
      this.#remove(signals, key);
      this.#advertise();
    };
    const expiry = message.ttl ? this.parts.clock.after(message.ttl * 1000, expire) : undefined;
    const cached = { message, changeId: this.#changeId, expiry };
    signals.set(key, cached);
    this.#count(cached, 1);
    this.#cachedSinceRequest = true;
    this.#advertise();
  }

  cancel(leaf: Leaf, serial: number): boolean {
    const signals = this.#cache.of(leaf);
    const [key] = [...signals].find(([, { message }]) => message.serial === serial) ?? [];
    this.#remove(signals, key);
    this.#advertise();
    return key !== undefined;
  }

  nameImplementing(interfaces: readonly string[]): string | undefined {
    const match = this.messages.find((message) => matchesRule({ implements: interfaces }, message));
    return match && [...this.#advertised.keys()].find((name) => name.startsWith(`${match.interface}.sl.`));
  }

  /** The session lasts for one request, so nothing about it needs to be remembered. */
  admit(joiner: string): AttachResult {
    const options = { ...SESSIONLESS_OPTIONS, transports: Transport.ip };
    return { code: JoinReply.joined, sessionId: this.parts.sessions.unusedId(), options, members: [joiner] };
  }

  /** Without `to`, up to the present. Leaving the session is what tells the consumer that it has all. */
  serve(link: Link, sessionId: number, request: { from: number; to?: number; rules?: string[] }): void {
    const to = request.to ?? addIds(this.#changeId, 1);
    if (this.#cachedSinceRequest) this.#changeId = addIds(this.#changeId, 1);
    this.#cachedSinceRequest = false;
    const inRange = this.#cache.values.filter(({ changeId }) => isInRange(changeId, request.from, to));
    const asked = request.rules ?? [];
    const isFiltered = asked.length > 0 && asked.length * inRange.length <= MAX_COMPARISONS_PER_REQUEST;
    const rules = isFiltered ? asked.map(parseRemoteRule) : [{}];
    for (const { message } of inRange) {
      if (rules.some((rule) => matchesRule(rule, message))) {
        deliver(this.parts, message, this.parts.names.leaf(message.sender ?? ""), link);
      }
    }
    sendDetach(this.parts.routerSender, link, sessionId, this.parts.routerSender.name);
  }

  #makeRoom(signals: Map<string, Cached>, wanted: number): void {
    let bytes = [...signals.values()].reduce((sum, { message }) => sum + message.bytes.length, wanted);
    for (const [oldest, { message }] of signals) {
      if (signals.size < MAX_CACHED_PER_LEAF && bytes <= MAX_CACHED_BYTES_PER_LEAF) return;
      bytes -= message.bytes.length;
      this.#remove(signals, oldest);
    }
  }

  #remove(signals: Map<string, Cached>, key = ""): void {
    const cached = signals.get(key);
    if (cached) this.#forget(cached);
    signals.delete(key);
  }

  #forget(cached: Cached): void {
    cached.expiry?.cancel();
    this.#count(cached, -1);
  }

  #count({ message, changeId }: Cached, change: 1 | -1): void {
    for (const key of new Set([WHOLE_CACHE, message.interface ?? WHOLE_CACHE])) {
      const counts = getOrCreate(this.#changeIds, key, () => new Map<number, number>());
      const count = (counts.get(changeId) ?? 0) + change;
      if (count > 0) counts.set(changeId, count);
      else counts.delete(changeId);
      if (counts.size === 0) this.#changeIds.delete(key);
    }
  }

  #advertise(): void {
    const { routerSender, names, discovery } = this.parts;
    const wanted = [...this.#changeIds]
      .map(([key, counts]) => cacheName(key, routerSender.guid, [...counts.keys()].at(-1) ?? 0))
      .filter((name) => Buffer.byteLength(name) <= MAX_MDNS_NAME_BYTES);

    for (const [name, withdraw] of this.#advertised) {
      if (wanted.includes(name)) continue;
      withdraw();
      this.#advertised.delete(name);
    }
    for (const name of wanted.filter((each) => !this.#advertised.has(each))) {
      const undo = [names.addRouterAlias(name), discovery.advertise(name)];
      this.#advertised.set(name, () => undo.forEach((step) => step()));
    }
  }
}

/** A rule that we cannot read asks for everything: the consumer filters again anyway. */
function parseRemoteRule(text: string): MatchRule {
  try {
    return parseMatchRule(text);
  } catch {
    return {};
  }
}
