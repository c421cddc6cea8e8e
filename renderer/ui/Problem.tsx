import { CircleAlert } from "lucide-react";
import type { ReactNode } from "react";
import type { Failure } from "../../core/api/types.ts";
import { undirected } from "./words.ts";

type Shown = Pick<Failure, "message" | "detail">;

/** The protocol's own words, one click away. */
export function Detail({ text }: { text: string | undefined }) {
  if (!text) return null;
  return (
    <details>
      <summary>Details</summary>
      <code>{undirected(text)}</code>
    </details>
  );
}

export function ProblemText({ error }: { error: Shown }) {
  return (
    <div role="alert" className="grow">
      {undirected(error.message)}
      <Detail text={error.detail} />
    </div>
  );
}

/** A failure of what the person has just done must not appear out of sight. Others leave the page where it is. */
function reveal(callout: HTMLElement | null): void {
  if (callout?.parentElement?.contains(document.activeElement)) callout.scrollIntoView({ block: "nearest" });
}

export function Problem({ error, action }: { error: Shown | undefined; action?: ReactNode }) {
  if (!error) return null;
  return (
    <div ref={reveal} className="callout error">
      <CircleAlert />
      <ProblemText error={error} />
      {action}
    </div>
  );
}

/** A line below the control that failed. */
export function FieldProblem({ id, error }: { id?: string; error: Shown | undefined }) {
  if (!error) return null;
  return (
    <div className="field-problem">
      <p id={id} role="alert">
        {undirected(error.message)}
      </p>
      <Detail text={error.detail} />
    </div>
  );
}
