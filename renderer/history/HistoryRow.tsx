import { Zap } from "lucide-react";
import type { HistoryEntry } from "../../core/api/types.ts";
import { lookOf } from "../notifications/looks.tsx";
import { counted, directionsEscaped, dotted, undirected } from "../ui/words.ts";
import { clearedText, timeText } from "./words.ts";

const EVENT_LOOK = { name: "Event", icon: <Zap />, tone: "event" };

export function HistoryRow({ entry, namesDevice }: { entry: HistoryEntry; namesDevice: boolean }) {
  const { name, icon, tone } =
    entry.kind === "event" ? EVENT_LOOK : lookOf(entry.kind === "alert" ? entry.severity : entry.type);
  const args = entry.kind === "event" ? Object.entries(entry.args) : [];
  return (
    <li className={`row history-row ${tone}`}>
      <span className="badge">{icon}</span>
      <div className="grow">
        <p className="lines">{undirected(entry.text)}</p>
        {args.length > 0 && (
          <code>
            {directionsEscaped(args.map(([arg, value]) => `${arg}: ${JSON.stringify(value)}`).join(", "))}
          </code>
        )}
        <p className="muted small">{dotted(namesDevice && entry.source, name, remarkOn(entry))}</p>
      </div>
      <time className="muted small" dateTime={new Date(entry.time).toISOString()}>
        {timeText(entry.time, "hour")}
      </time>
    </li>
  );
}

function remarkOn(entry: HistoryEntry): string | undefined {
  if (entry.kind === "event") return entry.count > 1 ? counted(entry.count, "time") : undefined;
  if (entry.kind === "notification") return undefined;
  return entry.clearedAt === undefined ? "Not cleared" : clearedText(entry.time, entry.clearedAt);
}
