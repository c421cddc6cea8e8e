import { Emitter } from "../../base/emitter.ts";
import { volumesAt, type RangedVolume } from "./volume-balance.ts";
import type { VolumeState } from "./volume-rules.ts";

/** What a group asks of single speakers. */
interface SpeakerVolumes {
  readonly changed: Emitter<{ id: string; change: Partial<VolumeState> }>;
  readonly refreshed: Emitter<{ id: string; change: VolumeState }>;
  lastKnown(id: string): Promise<VolumeState>;
  setVolume(id: string, volume: number): Promise<number>;
  setMute(id: string, mute: boolean): Promise<void>;
}

/** Where the slider of these speakers was put. Coarse speakers' volumes do not tell that exactly. */
export interface GroupLevel {
  readonly ids: readonly string[];
  readonly percent: number;
}

/** The speakers that one slider has moved. */
interface Balance {
  /** How many they are. */
  readonly size: number;
  level?: GroupLevel;
}

interface BalancedSpeaker {
  readonly balance: Balance;
  /** Its volume before the slider moved it. */
  readonly start: RangedVolume;
  /** Where the slider left it. Any other volume was set elsewhere, and makes a new balance. */
  settled: number;
  present: number;
}

interface Write {
  wanted: number;
  done: Promise<void>;
}

/** One volume and one mute for several speakers, which can be put back as they were. */
export class GroupVolume {
  readonly levelsChanged = new Emitter();
  readonly #members = new Map<string, BalancedSpeaker>();
  readonly #writes = new Map<string, Write>();
  readonly #mutedTogether = new Set<string>();

  constructor(private readonly control: SpeakerVolumes) {
    control.changed.on(({ id, change }) => this.#note(id, change));
    control.refreshed.on(({ id, change }) => this.#note(id, change));
  }

  get levels(): GroupLevel[] {
    const balances = new Set([...this.#members.values()].map(({ balance }) => balance));
    return [...balances].flatMap((balance) =>
      balance.level?.ids.every((id) => this.#isIn(balance, id)) ? balance.level : [],
    );
  }

  /** A speaker that fails does not hold back the others. Rejects with the first failure. */
  async setLevel(ids: readonly string[], percent: number): Promise<void> {
    const { states, failures } = await this.#adjustable(ids);
    const members = this.#membersFor(states);
    const volumes = volumesAt(
      [...members.values()].map(({ start }) => start),
      percent,
    );
    const level = { ids: [...members.keys()], percent };
    const writes = [...members].map(async ([id, member], at) => {
      member.balance.level = level;
      try {
        await this.#write(id, volumes[at] ?? member.present);
      } catch (error) {
        if (member.balance.level === level) member.balance.level = undefined;
        failures.push(error);
      }
    });
    this.levelsChanged.emit();
    await Promise.all(writes);
    this.levelsChanged.emit();
    if (failures.length > 0) throw failures[0];
  }

  /** Unmuting leaves out those that were muted before the others, unless that is all of them. */
  async setMute(ids: readonly string[], mute: boolean): Promise<void> {
    const { states, failures } = await this.#adjustable(ids);
    const mutable = [...states].filter(([, state]) => state.mute !== undefined);
    let changing = mutable.filter(([, state]) => state.mute !== mute).map(([id]) => id);
    if (!mute) {
      const together = changing.filter((id) => this.#mutedTogether.has(id));
      if (together.length > 0 || changing.length < mutable.length) changing = together;
    }
    const writes = changing.map(async (id) => {
      await this.control.setMute(id, mute);
      if (mute && ids.length > 1) this.#mutedTogether.add(id);
    });
    await Promise.all(writes.map((write) => write.catch((error: unknown) => failures.push(error))));
    if (failures.length > 0) throw failures[0];
  }

  #note(id: string, { volume, mute }: Partial<VolumeState>): void {
    if (mute === false) this.#mutedTogether.delete(id);
    const member = this.#members.get(id);
    if (!member || volume === undefined || volume === member.present) return;
    member.present = volume;
    if (!this.#writes.has(id)) this.levelsChanged.emit();
  }

  async #adjustable(ids: readonly string[]) {
    const unique = [...new Set(ids)];
    const results = await Promise.allSettled(unique.map((id) => this.control.lastKnown(id)));
    const states = new Map<string, VolumeState>();
    const failures: unknown[] = [];
    for (const [at, id] of unique.entries()) {
      const result = results[at];
      if (result?.status === "rejected") failures.push(result.reason);
      else if (result?.value.enabled) states.set(id, result.value);
    }
    return { states, failures };
  }

  #isIn(balance: Balance | undefined, id: string): boolean {
    const member = this.#members.get(id);
    if (!member || member.balance !== balance) return false;
    return this.#writes.has(id) || member.present === member.settled;
  }

  /** Their balance stands for as long as only the slider moves them. */
  #membersFor(states: ReadonlyMap<string, VolumeState>): Map<string, BalancedSpeaker> {
    const ids = [...states.keys()];
    const known = this.#members.get(ids[0] ?? "")?.balance;
    const stands = ids.every((id) => this.#isIn(known, id));
    // Some of its speakers keep their proportions, but part from the rest.
    const balance = stands && known?.size === ids.length ? known : { size: ids.length };
    const keepsStarts = stands && (balance === known || ids.length > 1);
    const members = new Map<string, BalancedSpeaker>();
    for (const [id, start] of states) {
      const kept = keepsStarts ? this.#members.get(id) : undefined;
      const member = { start, settled: start.volume, present: start.volume, ...kept, balance };
      members.set(id, member);
      this.#members.set(id, member);
    }
    return members;
  }

  /** A speaker gets one value at a time. Of those that come meanwhile, only the newest is sent. */
  #write(id: string, volume: number): Promise<void> {
    const running = this.#writes.get(id);
    if (running) {
      running.wanted = volume;
      return running.done;
    }
    const write: Write = { wanted: volume, done: Promise.resolve() };
    if (volume === this.#members.get(id)?.present) return write.done;
    this.#writes.set(id, write);
    write.done = this.#send(id, write);
    return write.done;
  }

  async #send(id: string, write: Write): Promise<void> {
    try {
      let sent: number | undefined;
      while (sent !== write.wanted) {
        sent = write.wanted;
        const taken = await this.control.setVolume(id, sent);
        const member = this.#members.get(id);
        if (member) member.settled = taken;
      }
    } finally {
      this.#writes.delete(id);
    }
  }
}
