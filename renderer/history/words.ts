import type { HistoryRange, HistorySpan } from "../../core/api/types.ts";
import { undirected } from "../ui/words.ts";

const small = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const usual = new Intl.NumberFormat("en", { maximumFractionDigits: 2, useGrouping: "min2" });
const huge = new Intl.NumberFormat("en", { notation: "scientific" });

export function numberText(value: number, unit = ""): string {
  const size = Math.abs(value);
  const ordinary = size < 1 ? small : usual;
  return undirected(`${(size < 1e12 ? ordinary : huge).format(value)} ${unit}`).trim();
}

export const spanText = ({ min, max }: HistorySpan, unit?: string): string =>
  min === max ? numberText(min, unit) : `${numberText(min)} to ${numberText(max, unit)}`;

const clockTimes = new Intl.DateTimeFormat("en", { timeStyle: "short" });
const weekTimes = new Intl.DateTimeFormat("en", { weekday: "short", hour: "numeric", minute: "2-digit" });
const weekdays = new Intl.DateTimeFormat("en", { weekday: "short" });
const hours = new Intl.DateTimeFormat("en", { hour: "numeric" });

export const timeText = (time: number, range: HistoryRange): string =>
  (range === "hour" ? clockTimes : weekTimes).format(time);

export const tickText = (time: Date, range: HistoryRange): string =>
  ({ hour: clockTimes, day: hours, week: weekdays })[range].format(time);

const days = new Intl.DateTimeFormat("en", { dateStyle: "full" });
const moments = new Intl.DateTimeFormat("en", { dateStyle: "medium", timeStyle: "short" });

export const dayText = (time: number): string => days.format(time);

export const clearedText = (since: number, clearedAt: number): string =>
  dayText(since) === dayText(clearedAt)
    ? `Cleared at ${clockTimes.format(clearedAt)}`
    : `Cleared on ${moments.format(clearedAt)}`;
