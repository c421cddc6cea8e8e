import { Search } from "lucide-react";
import { useRef, useState } from "react";
import type { HistoryEntry, HistoryKind, HistoryPage } from "../../core/api/types.ts";
import { api, LANGUAGES } from "../api/client.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { runsOf } from "../entities/runs.ts";
import { useDevices } from "../stores/devices.ts";
import { Button } from "../ui/Button.tsx";
import { Problem } from "../ui/Problem.tsx";
import { numberInWords } from "../ui/words.ts";
import { HistoryRow } from "./HistoryRow.tsx";
import { dayText } from "./words.ts";

const MAX_SEARCH_LENGTH = 200;
const KINDS: Record<HistoryKind, string> = {
  notification: "Notifications",
  alert: "Alerts",
  event: "Events",
};

interface Filter {
  readonly text?: string;
  readonly id?: string;
  readonly kind?: HistoryKind;
}

/** The log with its search, live. Without a device's id it is of all devices, and offers to choose one. */
export function HistoryLog({ id }: { id?: string }) {
  const [filter, setFilter] = useState<Filter>({});
  /** Where each page after the first starts, up to the one that is shown. */
  const [starts, setStarts] = useState<readonly number[]>([]);
  const top = useRef<HTMLDivElement>(null);
  const query = { ...filter, id: id ?? filter.id, before: starts.at(-1), languages: LANGUAGES };
  const { value: page, error, isLoading } = useSubscription(api.history.watchSearch, query);

  function narrow(change: Filter): void {
    setFilter({ ...filter, ...change });
    setStarts([]);
  }

  function turnTo(wanted: readonly number[]): void {
    if (isLoading) return;
    setStarts(wanted);
    // The button may be about to go, and the keyboard's place would go with it.
    top.current?.focus({ preventScroll: true });
    top.current?.scrollIntoView({ block: "start" });
  }

  const isFiltered = Object.values(filter).some(Boolean);
  return (
    <div ref={top} className="stack history-log" tabIndex={-1} data-holds-focus>
      <Filters filter={filter} offersDevices={id === undefined} onChange={narrow} />
      <Problem error={error} />
      {page && <Days entries={page.entries} namesDevices={id === undefined} />}
      {page?.entries.length === 0 && (
        <p className="card row empty-row muted">
          {isFiltered ? "Nothing matches." : "No notifications, alerts or events have been recorded."}
        </p>
      )}
      {page && <Paging page={page} starts={starts} onTurn={turnTo} />}
    </div>
  );
}

interface FiltersProps {
  filter: Filter;
  offersDevices: boolean;
  onChange(change: Filter): void;
}

function Filters({ filter, offersDevices, onChange }: FiltersProps) {
  const devices = useDevices((state) => state.devices);
  return (
    <div className="history-filters" role="search" aria-label="History">
      <div className="with-icon">
        <Search />
        <input
          type="search"
          aria-label="Search the history"
          placeholder="Search the history"
          spellCheck={false}
          maxLength={MAX_SEARCH_LENGTH}
          value={filter.text ?? ""}
          onChange={({ target }) => onChange({ text: target.value })}
        />
      </div>
      {offersDevices && (
        <select
          aria-label="Device"
          value={filter.id ?? ""}
          onChange={({ target }) => onChange({ id: target.value || undefined })}
        >
          <option value="">All devices</option>
          {devices.map(({ id, name }) => (
            <option key={id} value={id}>
              {name}
            </option>
          ))}
        </select>
      )}
      <select
        aria-label="Kind"
        value={filter.kind ?? ""}
        onChange={({ target }) => onChange({ kind: (target.value || undefined) as HistoryKind | undefined })}
      >
        <option value="">All kinds</option>
        {Object.entries(KINDS).map(([kind, name]) => (
          <option key={kind} value={kind}>
            {name}
          </option>
        ))}
      </select>
    </div>
  );
}

function Days({ entries, namesDevices }: { entries: readonly HistoryEntry[]; namesDevices: boolean }) {
  const Heading = namesDevices ? "h2" : "h3";
  return runsOf(entries, ({ time }) => dayText(time)).map((ofDay) => (
    <div key={ofDay[0].number}>
      <Heading className="history-day muted small">{dayText(ofDay[0].time)}</Heading>
      <ul className="card">
        {ofDay.map((entry) => (
          <HistoryRow key={entry.number} entry={entry} namesDevice={namesDevices} />
        ))}
      </ul>
    </div>
  ));
}

interface PagingProps {
  page: HistoryPage;
  starts: readonly number[];
  onTurn(starts: readonly number[]): void;
}

function Paging({ page: { total, next }, starts, onTurn }: PagingProps) {
  return (
    <div className="history-paging">
      <p className="grow muted small" role="status">
        {total > 0 && `${numberInWords(total)} ${total === 1 ? "entry" : "entries"}`}
      </p>
      {starts.length > 0 && <Button onClick={() => onTurn(starts.slice(0, -1))}>Newer</Button>}
      {next !== undefined && <Button onClick={() => onTurn([...starts, next])}>Older</Button>}
    </div>
  );
}
