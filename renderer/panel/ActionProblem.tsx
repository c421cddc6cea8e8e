import { Button } from "../ui/Button.tsx";
import { Problem } from "../ui/Problem.tsx";
import type { GuardedAction } from "./use-panel-action.ts";

export function ActionProblem({ action: { error, insist } }: { action: GuardedAction }) {
  const button = insist && (
    <Button className="insist" onClick={insist}>
      Do it anyway
    </Button>
  );
  return <Problem error={error} action={button} />;
}
