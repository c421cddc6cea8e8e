import { TriangleAlert, X } from "lucide-react";
import type { SceneOutcome } from "../../core/api/types.ts";
import { IconButton } from "../ui/Button.tsx";
import { counted, undirected } from "../ui/words.ts";

/** Names the devices that did not follow. */
export function SceneResult({
  outcome,
  onDismiss,
}: {
  outcome: SceneOutcome | undefined;
  onDismiss(): void;
}) {
  if (!outcome || outcome.ok) return null;
  const { name, devices } = outcome;
  const stragglers = devices.flatMap(({ id, problem }) => (problem ? { id, problem } : []));
  const share = devices.length > 1 ? `${stragglers.length} of ` : "";
  return (
    <div className="callout warning scene-result">
      <TriangleAlert />
      <div role="alert" className="grow">
        <p className="strong">
          {undirected(`${share}${counted(devices.length, "device")} did not follow “${name}”`)}
        </p>
        {/* A long list scrolls, also by keyboard. */}
        <ul tabIndex={0}>
          {stragglers.map(({ id, problem }) => (
            <li key={id}>{undirected(problem.message)}</li>
          ))}
        </ul>
      </div>
      <IconButton label="Dismiss" onClick={onDismiss}>
        <X />
      </IconButton>
    </div>
  );
}
