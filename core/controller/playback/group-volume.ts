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

interface Room {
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
  readonly #rooms = new Map<string, Room>();
  readonly #writes = new Map<string, Write>();
  readonly #mutedTogether = new Set<string>();

  constructor(private readonly control: SpeakerVolumes) {
    control.changed.on(({ id, change }) => this.#note(id, change));
    control.refreshed.on(({ id, change }) => this.#note(id, change));
  }

  get levels(): GroupLevel[] {
    const balances = new Set([...this.#rooms.values()].map(({ balance }) => balance));
    return [...balances].flatMap((balance) =>
      balance.level?.ids.every((id) => this.#isIn(balance, id)) ? balance.level : [],
    );
  }

  /** A speaker that fails does not hold back the others. Rejects with the first failure. */
  async setLevel(ids: readonly string[], percent: number): Promise<void> {
    const { states, failures } = await this.#adjustable(ids);
    const rooms = this.#roomsFor(states);
    const volumes = volumesAt(
      [...rooms.values()].map(({ start }) => start),
      percent,
    );
    const level = { ids: [...rooms.keys()], percent };
    const writes = [...rooms].map(async ([id, room], at) => {
      room.balance.level = level;
      try {
        await this.#write(id, volumes[at] ?? room.present);
      } catch (error) {
        if (room.balance.level === level) room.balance.level = undefined;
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
    const room = this.#rooms.get(id);
    if (!room || volume === undefined || volume === room.present) return;
    room.present = volume;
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
    const room = this.#rooms.get(id);
    if (!room || room.balance !== balance) return false;
    return this.#writes.has(id) || room.present === room.settled;
  }

  /** Their balance stands for as long as only the slider moves them. */
  #roomsFor(states: ReadonlyMap<string, VolumeState>): Map<string, Room> {
    const ids = [...states.keys()];
    const known = this.#rooms.get(ids[0] ?? "")?.balance;
    const stands = ids.every((id) => this.#isIn(known, id));
    // Some of its speakers keep their proportions, but part from the rest.
    const balance = stands && known?.size === ids.length ? known : { size: ids.length };
    const keepsStarts = stands && (balance === known || ids.length > 1);
    const rooms = new Map<string, Room>();
    for (const [id, start] of states) {
      const kept = keepsStarts ? this.#rooms.get(id) : undefined;
      const room = { start, settled: start.volume, present: start.volume, ...kept, balance };
      rooms.set(id, room);
      this.#rooms.set(id, room);
    }
    return rooms;
  }

  /** A speaker gets one value at a time. Of those that come meanwhile, only the newest is sent. */
  #write(id: string, volume: number): Promise<void> {
    const running = this.#writes.get(id);
    if (running) {
      running.wanted = volume;
      return running.done;
    }
    const write: Write = { wanted: volume, done: Promise.resolve() };
    if (volume === this.#rooms.get(id)?.present) return write.done;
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
        const room = this.#rooms.get(id);
        if (room) room.settled = taken;
      }
    } finally {
      this.#writes.delete(id);
    }
  }
}
