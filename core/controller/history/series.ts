import type { Clock } from "../../net/clock.ts";
import type { StoredSeries } from "./files.ts";
import { RESOLUTIONS, SpanList } from "./span-list.ts";
import type { HistoryRange, NumberHistory } from "./views.ts";

/** How often a number that does not change is noted to be still the same. */
export const TICK_MS = 30_000;
/** A greater difference between the two clocks means that the computer slept, or that its clock was set. */
const JUMP_MS = 2_000;

export type SeriesHead = Omit<StoredSeries, HistoryRange>;

interface Held {
  readonly value: number;
  /** Up to when it has been recorded, on each of the two clocks. */
  readonly wallTime: number;
  readonly now: number;
}

/** One number entity's past, in one unit and scale. */
export class Series {
  readonly #lists = {
    hour: new SpanList(RESOLUTIONS.hour),
    day: new SpanList(RESOLUTIONS.day),
    week: new SpanList(RESOLUTIONS.week),
  };
  #held: Held | undefined;

  static restore(clock: Clock, { hour, day, week, ...head }: StoredSeries): Series {
    const series = new Series(clock, head);
    series.#lists.hour.load(hour);
    series.#lists.day.load(day);
    series.#lists.week.load(week);
    return series;
  }

  constructor(
    private readonly clock: Clock,
    readonly head: SeriesHead,
  ) {}

  get isRecording(): boolean {
    return this.#held !== undefined;
  }

  /** It is taken to keep this value until it is given another, or stopped. */
  record(value: number): void {
    if (this.#held?.value === value) return;
    this.catchUp();
    const wallTime = this.#held?.wallTime ?? this.clock.wallTime();
    this.#held = { value, wallTime, now: this.clock.now() };
    this.#add(wallTime, wallTime, value);
  }

  stop(): void {
    this.catchUp();
    this.#held = undefined;
  }

  /** Records the time that has passed. If the computer slept or its clock was set, that leaves a gap. */
  catchUp(): void {
    const held = this.#held;
    if (!held) return;
    const now = this.clock.now();
    const wallTime = this.clock.wallTime();
    const elapsedMs = now - held.now;
    // On some systems both clocks run on during sleep, and only the missed ticks tell.
    const hasJumped = Math.abs(wallTime - held.wallTime - elapsedMs) > JUMP_MS || elapsedMs > 3 * TICK_MS;
    const until = hasJumped ? wallTime : Math.max(wallTime, held.wallTime);
    this.#add(hasJumped ? until : held.wallTime, until, held.value);
    this.#held = { value: held.value, wallTime: until, now };
  }

  read(range: HistoryRange): NumberHistory {
    this.catchUp();
    const empty = emptyHistory(range, this.#held?.wallTime ?? this.clock.wallTime());
    const spans = this.#lists[range].between(empty.from, empty.to);
    const history = { ...empty, unit: this.head.unit, spans, isRecording: this.isRecording };
    if (spans.length === 0) return history;
    const min = Math.min(...spans.map((span) => span.min));
    const max = Math.max(...spans.map((span) => span.max));
    return { ...history, min, max, latest: this.head.latest };
  }

  toStored(): StoredSeries {
    this.catchUp();
    const { hour, day, week } = this.#lists;
    return { ...this.head, hour: hour.encode(), day: day.encode(), week: week.encode() };
  }

  #add(from: number, to: number, value: number): void {
    for (const list of Object.values(this.#lists)) list.add(from, to, value);
    this.head.latest = value;
    this.head.latestAt = to;
  }
}

export function emptyHistory(range: HistoryRange, to: number): NumberHistory {
  return { from: to - RESOLUTIONS[range].lengthMs, to, spans: [], isRecording: false };
}
