import { clamp } from "../../base/numbers.ts";
import type { HistoryRange, HistorySpan } from "./views.ts";

const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;

interface Resolution {
  readonly lengthMs: number;
  /** At most one span starts in each step. */
  readonly stepMs: number;
}

export const RESOLUTIONS: Readonly<Record<HistoryRange, Resolution>> = {
  hour: { lengthMs: HOUR_MS, stepMs: MINUTE_MS / 2 },
  day: { lengthMs: 24 * HOUR_MS, stepMs: 5 * MINUTE_MS },
  week: { lengthMs: 7 * 24 * HOUR_MS, stepMs: HOUR_MS },
};

const FIELDS = 5;
const FIELD_BYTES = 8;

/**
 * One number's past at one resolution. A number that stays the same takes one span, however long. Spans are dropped by
 * their count and never by their age, so a wrong clock cannot wipe them.
 */
export class SpanList {
  /** The fields of each span in turn, in the order of recording. Objects would take three times the memory. */
  readonly #fields: number[] = [];

  constructor(private readonly resolution: Resolution) {}

  /** Notes that the number had this value for this time, which may be no time at all. */
  add(from: number, to: number, value: number): void {
    const { stepMs } = this.resolution;
    const last = this.#spanAt(this.#fields.length - FIELDS);
    if (last?.to === from && last.min === value && last.max === value) {
      this.#replaceLast({ ...last, to });
      return;
    }
    const stepStart = Math.floor(from / stepMs) * stepMs;
    if (!last || last.from < stepStart || last.to > from) {
      this.#push({ from, to, min: value, max: value, mean: value });
      return;
    }
    const end = Math.min(to, stepStart + stepMs);
    this.#replaceLast(merged(last, from, end, value));
    if (end < to) this.add(end, to, value);
  }

  /** Oldest first. Where a clock that was set back made spans overlap, each ends at the start of the next. */
  between(from: number, to: number): HistorySpan[] {
    const spans = Array.from({ length: this.#fields.length / FIELDS }, (_, at) => this.#spanAt(at * FIELDS))
      .filter((span) => span !== undefined)
      .filter((span) => span.to > from && span.from <= to)
      .sort((a, b) => a.from - b.from);
    return spans.map((span, at) => ({
      ...span,
      from: Math.max(span.from, from),
      to: Math.min(span.to, spans[at + 1]?.from ?? to),
    }));
  }

  encode(): string {
    const bytes = Buffer.alloc(this.#fields.length * FIELD_BYTES);
    this.#fields.forEach((field, at) => bytes.writeDoubleLE(field, at * FIELD_BYTES));
    return bytes.toString("base64");
  }

  /** Takes what `encode` gave. A span that makes no sense is left out. */
  load(encoded: string): void {
    const bytes = Buffer.from(encoded, "base64");
    for (let start = 0; start + FIELDS * FIELD_BYTES <= bytes.length; start += FIELDS * FIELD_BYTES) {
      const fields = Array.from({ length: FIELDS }, (_, at) => bytes.readDoubleLE(start + at * FIELD_BYTES));
      const span = spanOf(fields);
      if (fields.every(Number.isFinite) && span.from <= span.to && span.min <= span.max) this.#push(span);
    }
  }

  #spanAt(start: number): HistorySpan | undefined {
    return start < 0 ? undefined : spanOf(this.#fields.slice(start, start + FIELDS));
  }

  #push(span: HistorySpan): void {
    const { lengthMs, stepMs } = this.resolution;
    if (this.#fields.length / FIELDS > lengthMs / stepMs) this.#fields.splice(0, FIELDS);
    this.#fields.push(...fieldsOf(span));
  }

  #replaceLast(span: HistorySpan): void {
    this.#fields.splice(-FIELDS, FIELDS, ...fieldsOf(span));
  }
}

const fieldsOf = ({ from, to, min, max, mean }: HistorySpan): number[] => [from, to, min, max, mean];

const spanOf = ([from = 0, to = 0, min = 0, max = 0, mean = 0]: number[]): HistorySpan => ({
  from,
  to,
  min,
  max,
  mean,
});

function merged(span: HistorySpan, from: number, to: number, value: number): HistorySpan {
  const min = Math.min(span.min, value);
  const max = Math.max(span.max, value);
  const totalMs = span.to - span.from + (to - from);
  const share = totalMs === 0 ? 1 : (to - from) / totalMs;
  const mean = clamp(span.mean * (1 - share) + value * share, min, max);
  return { from: span.from, to, min, max, mean };
}
