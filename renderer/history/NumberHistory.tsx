import { useId, useState } from "react";
import type { HistoryRange, NumberHistory as History, RecordedNumber } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { Problem } from "../ui/Problem.tsx";
import { nameInWords, undirected } from "../ui/words.ts";
import { Chart } from "./Chart.tsx";
import { numberText } from "./words.ts";

const RANGES: readonly HistoryRange[] = ["hour", "day", "week"];

interface NumberHistoryProps {
  device: { readonly id: string };
  entity: Pick<RecordedNumber, "key" | "label">;
}

/** A number's recent past as a small chart. It fills the width that it is given, and has no frame of its own. */
export function NumberHistory(props: NumberHistoryProps) {
  const [range, setRange] = useState<HistoryRange>("hour");
  // Another number's chart must not stay while this one's loads.
  const key = `${props.device.id} ${props.entity.key}`;
  return <Ranged key={key} {...props} range={range} onRange={setRange} />;
}

interface RangedProps extends NumberHistoryProps {
  range: HistoryRange;
  onRange(range: HistoryRange): void;
}

function Ranged({ device, entity, range, onRange }: RangedProps) {
  const name = useId();
  const label = undirected(entity.label);
  const { value, error } = useSubscription(api.history.watchNumber, {
    id: device.id,
    key: entity.key,
    range,
  });
  const hasSpans = value !== undefined && value.spans.length > 0;
  return (
    <div className="number-history" role="group" aria-label={`History of ${label}`}>
      <div className="number-history-header">
        {hasSpans && <Summary history={value} />}
        <div className="segments" role="radiogroup" aria-label="Period">
          {RANGES.map((each) => (
            <label key={each}>
              <input type="radio" name={name} checked={each === range} onChange={() => onRange(each)} />
              {nameInWords(each)}
            </label>
          ))}
        </div>
      </div>
      <Problem error={error} />
      {hasSpans && <Chart label={label} history={value} range={range} />}
      {!hasSpans && !error && (
        <p className="chart-empty muted small">{value && `Nothing was recorded in the last ${range}.`}</p>
      )}
    </div>
  );
}

function Summary({ history: { min, max, latest, unit, isRecording } }: { history: History }) {
  const figures = { [isRecording ? "Now" : "Last seen"]: latest, Lowest: min, Highest: max };
  return (
    <dl className="small">
      {Object.entries(figures).map(([name, value = 0]) => (
        <div key={name}>
          <dt className="muted">{name}</dt>
          <dd className="strong">{numberText(value, unit)}</dd>
        </div>
      ))}
    </dl>
  );
}
