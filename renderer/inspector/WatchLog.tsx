import { X } from "lucide-react";
import type { DeviceSummary, MemberAddress } from "../../core/api/types.ts";
import { Button, IconButton, Spinner } from "../ui/Button.tsx";
import { directionsEscaped } from "../ui/words.ts";
import { Refusal } from "./Refusal.tsx";
import { addToLog, clearLog, keyOf, setWatched, timeFormat, useInspection } from "./store.ts";
import { useWatch } from "./use-watch.ts";

/** What is being watched on any of the device's objects, and what has come of it. */
export function WatchLog({ device }: { device: DeviceSummary }) {
  const { watched, log, total } = useInspection(device.id, (inspection) => inspection);
  if (watched.length + log.length === 0) return null;
  return (
    <section className="card watch-log" aria-label="Watching">
      <div className="row watched">
        <h2>Watching</h2>
        <div className="grow watched">
          {watched.map((address) => (
            <Watched key={keyOf(address)} device={device} address={address} />
          ))}
        </div>
        {total > log.length && (
          <span className="muted small">
            The last {log.length} of {total}
          </span>
        )}
        <Button onClick={() => clearLog(device.id)}>Clear</Button>
      </div>
      <div
        className="row log-entries"
        role="log"
        aria-live="off"
        aria-label="Signals and changes"
        tabIndex={0}
      >
        {log.length === 0 && <span className="muted">Nothing yet.</span>}
        {log.map(({ number, time, address, text }) => (
          <div key={number}>
            <code className="muted">{timeFormat.format(time)}</code>
            <span className="strong" title={`${address.path} ${address.interface}`}>
              {address.name}
            </span>
            <code className="grow">{directionsEscaped(text)}</code>
          </div>
        ))}
      </div>
    </section>
  );
}

function Watched({ device, address }: { device: DeviceSummary; address: MemberAddress }) {
  const { id } = device;
  const { isStarted, error, retry } = useWatch(id, address, (...batch) => addToLog(id, address, ...batch));
  return (
    <>
      <span className="pill" title={`${address.path} ${address.interface}`}>
        {isStarted || error ? <span className={error ? "dot" : "dot online"} /> : <Spinner />}
        {address.name}
        <IconButton label={`Stop watching ${address.name}`} onClick={() => setWatched(id, address, false)}>
          <X />
        </IconButton>
      </span>
      <Refusal device={device} error={error} onRetry={retry} />
    </>
  );
}
