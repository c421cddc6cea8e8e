import { Unplug } from "lucide-react";
import { Spinner } from "./Button.tsx";
import { useIsLate } from "./use-is-late.ts";

/** A tab that only fell behind is back within this time. */
const PATIENCE_MS = 3_000;

/** The page stays below it, with all that was typed there. */
export function ConnectionLost() {
  const hasStopped = useIsLate(PATIENCE_MS);
  return (
    <div className="connection-lost" role="alert">
      {hasStopped ? <Unplug /> : <Spinner />}
      <h2>{hasStopped ? "Joynery has stopped" : "Reconnecting to Joynery…"}</h2>
      {hasStopped ? (
        <p>
          Run <code>joynery serve</code> again, and open the address that it prints.
        </p>
      ) : (
        <p>Until then, nothing here is up to date or can be changed.</p>
      )}
    </div>
  );
}
