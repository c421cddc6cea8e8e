import { CircleAlert } from "lucide-react";
import type { ReactNode } from "react";
import type { Failure } from "../../core/app/contract.ts";

type Shown = Pick<Failure, "message" | "detail">;

export function ProblemText({ error }: { error: Shown }) {
  return (
    <div role="alert" className="grow">
      {error.message}
      {error.detail && (
        <details>
          <summary>Details</summary>
          <code>{error.detail}</code>
        </details>
      )}
    </div>
  );
}

export function Problem({ error, action }: { error: Shown | undefined; action?: ReactNode }) {
  if (!error) return null;
  return (
    <div className="callout error">
      <CircleAlert />
      <ProblemText error={error} />
      {action}
    </div>
  );
}
