import { scaleLinear, scaleTime } from "d3-scale";
import { area, line } from "d3-shape";
import { useState, type KeyboardEvent, type PointerEvent } from "react";
import type { HistoryRange, HistorySpan, NumberHistory } from "../../core/api/types.ts";
import { numberText, spanText, tickText, timeText } from "./words.ts";

/** The drawing is in percent of its box, which it is stretched to fill. */
const FULL = 100;
/** A time this near to a span, as a share of the chart's width, shows that span. */
const REACH = 0.01;
/** The hour's chart starts where its recording does, or a new one would be only a dot. */
const SHORTEST_MS = 300_000;
const MAX_TICKS: Record<HistoryRange, number> = { hour: 4, day: 4, week: 7 };

type Point = HistorySpan & { readonly time: number };

/** Null parts the line at a gap. */
function pointsOf(spans: readonly HistorySpan[], timesOf: (span: HistorySpan) => number[]): (Point | null)[] {
  return spans.flatMap((span, at) => {
    const points = timesOf(span).map((time) => ({ ...span, time }));
    return spans[at + 1]?.from === span.to ? points : [...points, null];
  });
}

const ends = ({ from, to }: HistorySpan): number[] => [from, to];
const middleOf = ({ from, to }: HistorySpan): number => (from + to) / 2;
const isPoint = (point: Point | null): boolean => point !== null;

/** For a number that has not changed. */
const marginAround = (value: number): number =>
  Math.max(Math.abs(value) / 20, Number.isInteger(value) ? 1 : 0);

interface ChartProps {
  label: string;
  history: NumberHistory;
  range: HistoryRange;
}

/** A line through the means, on a band from each minimum to its maximum. The history must have spans. */
export function Chart({ label, history, range }: ChartProps) {
  const { to, spans, unit, min = 0, max = 0 } = history;
  const from = range === "hour" ? Math.min(spans[0]?.from ?? to, to - SHORTEST_MS) : history.from;
  /** A time, so that it keeps its place as spans come and go. */
  const [chosenTime, choose] = useState<number>();
  const margin = min === max ? marginAround(min) : 0;
  const x = scaleTime([from, to], [0, FULL]).clamp(true);
  const y = scaleLinear([min === 0 ? 0 : min - margin, max + margin], [FULL, 0]).nice(5);
  const xOf = (point: Point | null) => x(point?.time ?? 0);
  const means = line(xOf, (point) => y(point?.mean ?? 0)).defined(isPoint);
  const band = area(
    xOf,
    (point) => y(point?.min ?? 0),
    (point) => y(point?.max ?? 0),
  ).defined(isPoint);
  const meanPoints = pointsOf(spans, (span) => (span.min === span.max ? ends(span) : [middleOf(span)]));

  const ticks = x.ticks(MAX_TICKS[range]);
  const tickStride = Math.ceil(ticks.length / MAX_TICKS[range]);

  const time = chosenTime ?? to;
  const distanceOf = (span: HistorySpan) => Math.max(span.from - time, time - span.to, 0);
  const nearest = spans.reduce((best, span) => (distanceOf(span) <= distanceOf(best) ? span : best));
  const index = spans.indexOf(nearest);
  const chosen = distanceOf(nearest) <= (to - from) * REACH ? nearest : undefined;
  const shownTime = chosen ? Math.min(Math.max(time, chosen.from), chosen.to) : time;
  const reading = chosen ? spanText(chosen, unit) : "Not recorded";

  function point({ clientX, currentTarget }: PointerEvent): void {
    const { left, width } = currentTarget.getBoundingClientRect();
    choose(+x.invert(((clientX - left) / width) * FULL));
  }

  function step(event: KeyboardEvent): void {
    const earlier = index - 1;
    const later = index + 1;
    const moves = {
      ArrowLeft: earlier,
      ArrowDown: earlier,
      ArrowRight: later,
      ArrowUp: later,
      Home: 0,
      End: spans.length - 1,
    };
    const wanted = new Map(Object.entries(moves)).get(event.key);
    if (wanted === undefined) return;
    event.preventDefault();
    choose(middleOf(spans[wanted] ?? nearest));
  }

  return (
    <div className="chart">
      <div className="chart-levels" aria-hidden>
        {y.domain().map((level, at) => (
          <span key={at}>{numberText(level)}</span>
        ))}
      </div>
      <div
        className="chart-plot"
        role="slider"
        tabIndex={0}
        aria-label={`${label} over the last ${range}`}
        aria-valuemin={0}
        aria-valuemax={spans.length - 1}
        aria-valuenow={index}
        aria-valuetext={`${reading}, ${timeText(shownTime, range)}`}
        onPointerDown={point}
        onPointerMove={point}
        onPointerLeave={({ pointerType }) => pointerType !== "touch" && choose(undefined)}
        onFocus={() => choose(chosenTime ?? spans.at(-1)?.to)}
        onBlur={() => choose(undefined)}
        onKeyDown={step}
      >
        <svg viewBox={`0 0 ${FULL} ${FULL}`} preserveAspectRatio="none" aria-hidden>
          <path className="chart-band" d={band(pointsOf(spans, ends)) ?? undefined} />
          <path className="chart-line" d={means(meanPoints) ?? undefined} />
        </svg>
        {chosen && (
          <span className="chart-dot" style={{ left: `${x(shownTime)}%`, top: `${y(chosen.mean)}%` }} />
        )}
        {chosenTime !== undefined && (
          <span className="chart-cursor" style={{ left: `${x(shownTime)}%` }}>
            <span className="chart-reading" style={{ translate: `${-x(shownTime)}%` }}>
              <span className="strong">{reading}</span>{" "}
              <span className="muted">{timeText(shownTime, range)}</span>
            </span>
          </span>
        )}
      </div>
      <div className="chart-times" aria-hidden>
        {ticks
          .filter((_, at) => at % tickStride === 0)
          .map((tick) => (
            <span key={+tick} style={{ left: `${x(tick)}%`, translate: `${-x(tick)}%` }}>
              {tickText(tick, range)}
            </span>
          ))}
      </div>
    </div>
  );
}
