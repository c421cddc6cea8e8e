// Keeps the derived members up to date, with as few requests as it can and never two at once.
import { hasCode, JoyneryError, LOCKED, toFailure } from "../../base/errors.ts";
import { holdsSecret, mayBeSecret } from "../../base/secret-names.ts";
import { SerialQueue } from "../../base/serial-queue.ts";
import type { Origin } from "../../bus/objects.ts";
import type { Session } from "../../bus/session.ts";
import { every } from "../../net/clock.ts";
import { PacedWriter } from "../../services/control-panel/paced-writer.ts";
import type { Json } from "../../wire/json-values.ts";
import type { DriverContext, MemberNews, PinnedMember } from "../driver.ts";
import type { Occurrence } from "../entity.ts";
import { idOf } from "../member-control.ts";
import { ANSWER_MS, pause, requireAlive } from "./pace.ts";
import type { FollowedMember, PlannedEntity } from "./plan.ts";

const TICK_MS = 5_000;
/** For a property that does not announce its changes: while someone is looking, and otherwise. */
const POLL_MS = 10_000;
const IDLE_POLL_MS = 5 * 60_000;
/** After an error. It is four times as long after each further one. */
const RETRY_MS = 60_000;
/** A device keeps its last sessionless signals for each new listener, and they do not say how old they are. */
const REPLAY_MS = 5_000;
/** Of an event's arguments, as JSON. */
const MAX_ARGS_LENGTH = 1_000;
const SECRET_INSIDE = {
  code: "not-allowed",
  message: "It seems to hold a secret. The inspector shows it.",
} as const;

interface Entry {
  readonly state: FollowedMember;
  /** The member whose entity it serves: itself, or the one that it describes. */
  readonly owner: PinnedMember;
  /** Its news is heard, so that nothing is missed after it has been read. */
  isHeard: boolean;
  isStale: boolean;
  readAt: number;
  errors: number;
  /** Counts the values that came by signal, as one can overtake the handling of an older reply. */
  signals: number;
}

/**
 * Each property is read by itself. `GetAll` would also read what is secret or hidden, and would not tell which property
 * a device has failed on.
 */
export class MemberFollower {
  isLoading = true;
  readonly #entries = new Map<string, Entry>();
  readonly #requests = new SerialQueue();
  readonly #rounds: PacedWriter<void>;

  constructor(
    private readonly context: DriverContext,
    private readonly session: Session,
    entities: readonly PlannedEntity[],
  ) {
    this.#rounds = new PacedWriter(context.clock, () => this.#readStale());
    for (const entity of entities) {
      for (const state of [...entity.companions, entity.state]) {
        const fresh = { isHeard: false, isStale: true, readAt: 0, errors: 0, signals: 0 };
        this.#entries.set(idOf(state.address), { state, owner: entity.state.address, ...fresh });
      }
    }
  }

  /** Resolves when all has been read. What is secure comes last, so that a handshake holds up nothing else. */
  async start(): Promise<void> {
    const { context } = this;
    const tick = every(context.clock, TICK_MS, () => {
      if (this.#markDue(context.isAskedFor() ? POLL_MS : IDLE_POLL_MS)) this.#readSoon();
    });
    context.onClose(() => tick.cancel());
    for (const secure of [false, true]) {
      const entries = [...this.#entries.values()].filter(({ state }) => state.description.secure === secure);
      if (entries.length === 0) continue;
      await this.#listen(entries);
      await this.#rounds.write(undefined, { paced: false });
    }
    this.isLoading = false;
    context.changed();
  }

  /** For someone who asks. */
  async refresh(): Promise<void> {
    if (this.#markDue(TICK_MS)) await this.#rounds.write().catch(this.context.fail);
  }

  set({ address }: FollowedMember, value: Json): Promise<void> {
    return this.#change(address, () => this.context.members.set(address, value));
  }

  call({ address }: FollowedMember): Promise<void> {
    return this.#change(address, () => this.context.members.call(address));
  }

  /** The device may have taken another value than it was given, or changed others without a signal. */
  async #change(address: PinnedMember, send: () => Promise<unknown>): Promise<void> {
    await this.#requests.run(send);
    for (const entry of this.#entries.values()) {
      const { address: other, description } = entry.state;
      const isNeighbour = other.path === address.path && other.interface === address.interface;
      if (other === address || (isNeighbour && !description.emitsChanged && entry.errors === 0)) {
        entry.isStale = true;
      }
    }
    // The request itself was carried out, so a failure to read must not invite a second one.
    await this.#rounds.write(undefined, { paced: false }).catch(this.context.fail);
  }

  /** Resolves when it has begun, or has been refused. */
  #listen(entries: readonly Entry[]): Promise<void> {
    const { clock, members, signal } = this.context;
    const replayEndsAt = clock.now() + REPLAY_MS;
    // To listen to a secure method sends only the handshake, which tells whether it is locked.
    const addresses = entries
      .filter(({ state }) => state.description.access !== "write")
      .map(({ state }) => state.address);
    return new Promise((resolve) => {
      const observer = {
        started() {
          for (const entry of entries) entry.isHeard = true;
          resolve();
        },
        observed: (news: MemberNews, origin?: Origin) => {
          const isReplay = news.kind === "signal" && !origin?.sessionId && clock.now() < replayEndsAt;
          if (!isReplay) this.#noteNews(news);
        },
        invalidated: (address: PinnedMember) => this.#noteInvalid(address),
      };
      void members
        .watch(addresses, observer, signal)
        .catch((error: unknown) => this.#noteRefusal(entries, error))
        .finally(resolve);
    });
  }

  #noteRefusal(entries: readonly Entry[], error: unknown): void {
    const isHandshake = entries.every(({ isHeard, state }) => !isHeard && state.description.secure);
    if (!isHandshake || !hasCode(error, "authentication-failed", "timeout", ...LOCKED)) {
      this.context.fail(error);
      return;
    }
    for (const { state } of entries) state.problem = toFailure(error);
    this.context.changed();
  }

  #noteNews(news: MemberNews): void {
    const entry = this.#entries.get(idOf(news));
    if (!entry || !("value" in news)) return;
    if (news.kind === "property") {
      entry.signals++;
      this.#noteValue(entry, news.value);
      return;
    }
    const count = (entry.state.occurrence?.count ?? 0) + 1;
    const args = shareable(news.name, news.value as Occurrence["args"]);
    entry.state.occurrence = { time: this.context.clock.wallTime(), count, args };
    this.context.changed();
  }

  #noteInvalid(address: PinnedMember): void {
    const entry = this.#entries.get(idOf(address));
    if (!entry || entry.errors > 0) return;
    entry.isStale = true;
    // Otherwise the next tick reads it, however often it changes.
    if (this.context.isAskedFor()) this.#readSoon();
  }

  #noteValue(entry: Entry, value: Json): void {
    const isSecret = holdsSecret("", value);
    entry.state.value = isSecret ? undefined : value;
    entry.state.problem = isSecret ? SECRET_INSIDE : undefined;
    entry.errors = 0;
    this.context.changed();
  }

  /** Says whether anything is to be read. */
  #markDue(pollMs: number): boolean {
    const readable = [...this.#entries.values()].filter((entry) => this.#isReadable(entry));
    for (const entry of readable) {
      const usualMs = entry.state.description.emitsChanged ? Infinity : pollMs;
      const waitMs = entry.errors > 0 ? RETRY_MS * 4 ** (entry.errors - 1) : usualMs;
      if (this.context.clock.now() - entry.readAt >= waitMs) entry.isStale = true;
    }
    return readable.some(({ isStale }) => isStale);
  }

  #isReadable({ state: { address, description, problem }, owner, isHeard }: Entry): boolean {
    const isLocked = problem !== undefined && LOCKED.includes(problem.code);
    const isWanted = isHeard && !isLocked && !this.context.isHidden(owner);
    return address.kind === "property" && description.access !== "write" && isWanted;
  }

  #readSoon(): void {
    this.#rounds.write().catch(this.context.fail);
  }

  async #readStale(): Promise<void> {
    for (const entry of this.#entries.values()) {
      if (!entry.isStale || !this.#isReadable(entry)) continue;
      await pause(this.context);
      await this.#requests.run(() => this.#read(entry));
    }
  }

  async #read(entry: Entry): Promise<void> {
    const { clock, members } = this.context;
    const { state, signals } = entry;
    entry.isStale = false;
    entry.readAt = clock.now();
    try {
      const get = () => members.get(state.address, { timeoutMs: ANSWER_MS });
      const value = await members.misses.attempt(idOf(state.address), this.session, get);
      if (entry.signals === signals) this.#noteValue(entry, value);
    } catch (error) {
      if (!(error instanceof JoyneryError)) throw error;
      await requireAlive(this.session, error);
      entry.errors++;
      state.problem = toFailure(error);
      this.context.changed();
    }
  }
}

/** An event's arguments are kept in the history, so secrets and bulk are left out. */
function shareable(signal: string, args: Occurrence["args"]): Occurrence["args"] {
  if (holdsSecret(signal, "") || JSON.stringify(args).length > MAX_ARGS_LENGTH) return {};
  return Object.fromEntries(
    Object.entries(args).filter(([name, value]) => !mayBeSecret(name) && !holdsSecret(name, value)),
  );
}
