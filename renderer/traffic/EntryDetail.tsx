import { X } from "lucide-react";
import type { TrafficDetail } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useQuery } from "../api/use-query.ts";
import { useBackToClose } from "../navigation/history.ts";
import { useIsPhone } from "../navigation/use-is-phone.ts";
import { Button, IconButton } from "../ui/Button.tsx";
import { Fact } from "../ui/Card.tsx";
import { Problem } from "../ui/Problem.tsx";
import { counted, directionsEscaped, undirected } from "../ui/words.ts";
import { selectRow, useTraffic } from "./store.ts";
import { duration, hexDump, KIND_LABELS } from "./words.ts";

export function EntryDetail({ id, pair }: { id: number; pair: { id: number; tookMs: number } | undefined }) {
  const { value, error } = useQuery(api.traffic.detail, { id });
  // On a phone it covers the list.
  useBackToClose(useIsPhone(), () => selectRow(undefined));
  const detail = error ? undefined : value;
  return (
    <section className="traffic-detail" aria-label="Details">
      <div className="traffic-bar">
        {detail && <span className={`traffic-kind ${detail.kind}`}>{KIND_LABELS[detail.kind]}</span>}
        <span className="strong grow one-line">{detail?.subject}</span>
        {pair && (
          <Button onClick={() => selectRow(pair.id)}>
            {pair.id > id
              ? `Reply, ${duration(pair.tookMs)} later`
              : `Call, ${duration(pair.tookMs)} earlier`}
          </Button>
        )}
        <IconButton label="Close the details" onClick={() => selectRow(undefined)}>
          <X />
        </IconButton>
      </div>
      <Problem error={error} />
      {detail && (
        <div key={detail.id} className="traffic-panes">
          <Decoded detail={detail} />
          {detail.hex && (
            <div className="traffic-bytes" role="group" aria-label="Bytes" tabIndex={0}>
              {/* The style sheet shows the one that fits. */}
              <pre className="monospace narrow">{hexDump(detail.hex, 8)}</pre>
              <pre className="monospace broad">{hexDump(detail.hex, 16)}</pre>
            </div>
          )}
        </div>
      )}
    </section>
  );
}

function Decoded({ detail: { header, route, size, notes, content } }: { detail: TrafficDetail }) {
  const names = useTraffic((state) => state.names);
  const named = (busName = "") =>
    names.has(busName) ? undirected(`${names.get(busName)} (${busName})`) : busName;
  const facts = Object.entries({
    Error: header?.errorName,
    Path: header?.path,
    Signature: header?.signature,
    Sender: named(header?.sender),
    Destination: named(header?.destination),
    Session: header?.sessionId,
    Serial: header?.serial,
    "Reply to": header?.replySerial,
    Flags: header?.flags.join(", "),
    "Time to live": header?.ttl && `${header.ttl} ${header.flags.includes("sessionless") ? "s" : "ms"}`,
    Route: route,
    Size: size && counted(size, "byte"),
  }).filter(([, fact]) => fact);
  return (
    <div className="traffic-decoded" role="group" aria-label="Decoded" tabIndex={0}>
      {notes.map((note) => (
        <p key={note} className="callout">
          {note}
        </p>
      ))}
      {content !== undefined && (
        <pre className="monospace">{directionsEscaped(JSON.stringify(content, null, 2))}</pre>
      )}
      <dl>
        {facts.map(([label, fact]) => (
          <Fact key={label} label={label}>
            {fact}
          </Fact>
        ))}
      </dl>
    </div>
  );
}
