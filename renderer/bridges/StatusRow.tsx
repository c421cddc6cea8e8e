import { CircleAlert, CircleCheck, CirclePause } from "lucide-react";
import type { BridgeStatus } from "../../core/api/types.ts";
import { Spinner } from "../ui/Button.tsx";
import { undirected } from "../ui/words.ts";

const ICONS = {
  stopped: <CirclePause />,
  starting: <Spinner />,
  running: <CircleCheck />,
  failing: <CircleAlert />,
};

const moments = new Intl.DateTimeFormat("en", { dateStyle: "medium", timeStyle: "medium" });

interface StatusRowProps {
  status: BridgeStatus;
  words: Record<"starting" | "running" | "failing", string>;
}

export function StatusRow({ status: { phase, lastError }, words }: StatusRowProps) {
  if (phase === "off") return null;
  return (
    <div className={`row action-row bridge-status ${phase}`}>
      {ICONS[phase]}
      <div className="grow">
        {/* The time is left out, or each new try would be read aloud. */}
        <div role="status">
          <div className="strong">{phase === "stopped" ? "Not running" : words[phase]}</div>
          {phase === "failing" && lastError && <div>{undirected(lastError.message)}</div>}
        </div>
        {lastError && (
          <div className="muted small">
            Last error on {moments.format(lastError.time)}
            {phase !== "failing" && `: ${undirected(lastError.message)}`}
          </div>
        )}
      </div>
    </div>
  );
}
