import { CircleAlert } from "lucide-react";
import type { ReactNode } from "react";
import type { DeviceSummary } from "../../core/api/types.ts";
import type { Loading } from "../api/use-query.ts";
import { Button, Spinner } from "../ui/Button.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";
import { Problem, ProblemText } from "../ui/Problem.tsx";
import { useIsLate } from "../ui/use-is-late.ts";
import { needsPasscode } from "./needs-passcode.ts";
import { UnlockForm } from "./UnlockForm.tsx";

const PATIENCE_MS = 1_000;

interface LoadedProps<T> {
  device: DeviceSummary;
  query: Loading<T>;
  children(value: T): ReactNode;
}

/** Shows a device's answer, or what stands in its way: the wait, a passcode, or a failure. */
export function Loaded<T>({ device, query: { value, error, isLoading, reload }, children }: LoadedProps<T>) {
  if (needsPasscode(error)) {
    return <UnlockForm device={device} onUnlocked={reload} />;
  }
  const retry = (
    <Button isBusy={isLoading} onClick={reload}>
      Try again
    </Button>
  );
  if (value !== undefined) {
    return (
      <>
        <Problem error={error} action={retry} />
        {children(value)}
      </>
    );
  }
  if (!error) return <Skeleton waitingText={`Waiting for ${device.name}…`} />;
  return (
    <Placeholder icon={<CircleAlert />} tone="error" title="That did not work" action={retry}>
      <ProblemText error={error} />
    </Placeholder>
  );
}

/** Says what it is waiting for, once that has taken a while. */
export function Skeleton({ waitingText = "Waiting for an answer…" }: { waitingText?: string }) {
  const isLate = useIsLate(PATIENCE_MS);
  return (
    <div className="card skeleton" role="status" aria-label="Loading">
      {Array.from({ length: 5 }, (_, index) => (
        <div key={index} className="row" />
      ))}
      {isLate && (
        <p className="muted">
          <Spinner />
          {waitingText}
        </p>
      )}
    </div>
  );
}
