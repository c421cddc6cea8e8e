import { CircleAlert } from "lucide-react";
import type { Failure } from "../../core/app/contract.ts";

export function ProblemText({ error }: { error: Pick<Failure, "message" | "detail"> }) {
  return (
    <div role="alert">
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

export function Problem({ error }: { error: Pick<Failure, "message" | "detail"> | undefined }) {
  if (!error) return null;
  return (
    <div className="callout error">
      <CircleAlert />
      <ProblemText error={error} />
    </div>
  );
}
