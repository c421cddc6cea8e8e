import { Unplug } from "lucide-react";
import { IS_OWNER } from "../api/admission.ts";
import { shell } from "../api/shell.ts";
import { Spinner } from "./Button.tsx";
import { useIsLate } from "./use-is-late.ts";

/** A tab that only fell behind, or a phone that wakes up, is back within this time. */
const PATIENCE_MS = 3_000;

/** The page stays below it, with all that was typed there. */
export function ConnectionLost() {
  // The desktop app takes over from a Joynery that has stopped.
  const hasStopped = useIsLate(PATIENCE_MS) && !shell;
  if (hasStopped && IS_OWNER) {
    return (
      <div className="connection-lost" role="alert">
        <Unplug />
        <h2>Joynery has stopped</h2>
        <p>
          Run <code>joynery serve</code> again, and open the address that it prints.
        </p>
      </div>
    );
  }
  return (
    <div className="connection-lost" role="alert">
      <Spinner />
      <h2>Reconnecting to Joynery…</h2>
      <p>
        Until then, nothing here is up to date or can be changed.
        {hasStopped && " Check that it is running, and that you are on its network."}
      </p>
    </div>
  );
}
