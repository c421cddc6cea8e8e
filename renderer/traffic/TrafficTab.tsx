import { ArrowLeftRight, Eraser, Pause, Play, Search, SearchX } from "lucide-react";
import { useDeferredValue, useMemo } from "react";
import type { TrafficRow } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { IconButton } from "../ui/Button.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";
import { EntryDetail } from "./EntryDetail.tsx";
import { Exports } from "./Exports.tsx";
import { filterRows, GROUPS, type Group } from "./filter.ts";
import { clearTraffic, followTraffic, useTraffic } from "./store.ts";
import { TrafficList, type Pairs } from "./TrafficList.tsx";

function pairsIn(rows: readonly TrafficRow[]): Pairs {
  const pairs = new Map<number, { id: number; tookMs: number }>();
  for (const { id, call } of rows) {
    if (!call) continue;
    pairs.set(id, call);
    pairs.set(call.id, { id, tookMs: call.tookMs });
  }
  return pairs;
}

export function TrafficTab() {
  const { rows, names, isPaused, group, search: typed, selectedId } = useTraffic();
  const search = useDeferredValue(typed);
  const shown = useMemo(() => filterRows(rows, { group, search }, names), [rows, group, search, names]);
  const pairs = useMemo(() => pairsIn(rows), [rows]);
  useSubscription(api.traffic.watch, {}, { isOn: !isPaused, onEvent: followTraffic });

  const count = [...new Set([shown.length, rows.length])].map((each) => each.toLocaleString()).join(" of ");
  return (
    <div className="traffic">
      <Toolbar />
      {shown.length > 0 ? (
        <TrafficList key={`${group} ${search}`} rows={shown} pairs={pairs} />
      ) : (
        <div className="traffic-rows empty">
          {rows.length > 0 ? (
            <Placeholder icon={<SearchX />} tone="absent" title="Nothing matches" />
          ) : (
            <Placeholder icon={<ArrowLeftRight />} title={isPaused ? "Paused" : "No traffic yet"}>
              What Joynery sends and receives appears here.
            </Placeholder>
          )}
        </div>
      )}
      {selectedId !== undefined && <EntryDetail id={selectedId} pair={pairs.get(selectedId)} />}
      <div className="traffic-bar traffic-footer">
        <span className={isPaused ? "dot" : "dot online"} />
        <span className="muted small grow one-line">
          {isPaused ? "Paused" : "Live"} · {count} {rows.length === 1 ? "entry" : "entries"}
        </span>
        <Exports />
      </div>
    </div>
  );
}

function Toolbar() {
  const { isPaused, group, search } = useTraffic();
  return (
    <div className="traffic-bar">
      <div className="with-icon grow">
        <Search />
        <input
          type="search"
          aria-label="Filter traffic"
          placeholder="Filter, e.g. oven -ping"
          spellCheck={false}
          value={search}
          onChange={(event) => useTraffic.setState({ search: event.target.value })}
        />
      </div>
      <select
        aria-label="Show"
        value={group}
        onChange={(event) => useTraffic.setState({ group: event.target.value as Group })}
      >
        {Object.keys(GROUPS).map((name) => (
          <option key={name}>{name}</option>
        ))}
      </select>
      <IconButton
        label={isPaused ? "Resume the list" : "Pause the list"}
        onClick={() => useTraffic.setState({ isPaused: !isPaused })}
      >
        {isPaused ? <Play /> : <Pause />}
      </IconButton>
      <IconButton label="Clear the recording" onClick={clearTraffic}>
        <Eraser />
      </IconButton>
    </div>
  );
}
