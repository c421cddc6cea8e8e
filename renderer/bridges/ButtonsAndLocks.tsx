import { TriangleAlert } from "lucide-react";
import { useState } from "react";
import type { BridgeChoice, DeviceSummary, Failure } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useQuery } from "../api/use-query.ts";
import { needsPasscode } from "../device/needs-passcode.ts";
import { UnlockDialog, wordsFor } from "../device/UnlockForm.tsx";
import { Button, Spinner } from "../ui/Button.tsx";
import { Problem } from "../ui/Problem.tsx";
import { dotted, undirected } from "../ui/words.ts";

interface ButtonsAndLocksProps {
  device: DeviceSummary;
  isExposed: boolean;
  chosen: readonly string[];
  onChoose(key: string, isOn: boolean): void;
}

/** Showing it reads the device. */
export function ButtonsAndLocks({ device, isExposed, chosen, onChoose }: ButtonsAndLocksProps) {
  const { id, name, online, passcode } = device;
  const query = useQuery(api.bridges.choices, { id }, { revision: [online, passcode] });
  const problem = query.error ?? query.value?.problem;
  if (!query.value && !problem) {
    return (
      <p className="bridge-choices action-row muted" role="status">
        <Spinner /> Asking {name}…
      </p>
    );
  }
  const choices = query.value?.choices ?? [];
  // What was chosen can be taken back, also when the device does not tell of it now.
  const absent = chosen.filter((key) => !choices.some((choice) => choice.key === key));
  const rows = [
    ...choices.map((choice) => ({ key: choice.key, label: choice.label, hint: hintOf(choice) })),
    ...absent.map((key) => ({ key, label: key, hint: "Chosen earlier" })),
  ];
  return (
    <div className="bridge-choices">
      {rows.length > 0 && (
        <p className="callout warning small">
          <TriangleAlert />
          <span>
            Anyone who can use your broker can work what you tick here. Nobody is asked first.
            {!isExposed && " This starts only when the device is ticked too."}
          </span>
        </p>
      )}
      {rows.map(({ key, label, hint }) => (
        <label key={key} className="checkbox">
          <input
            type="checkbox"
            checked={chosen.includes(key)}
            onChange={({ target }) => onChoose(key, target.checked)}
          />
          <span className="grow">
            {undirected(label)} <span className="muted small">{hint}</span>
          </span>
        </label>
      ))}
      {rows.length === 0 && !problem && <p className="muted">It has no buttons or locks.</p>}
      {problem && (
        <Obstacle device={device} problem={problem} isLoading={query.isLoading} reload={query.reload} />
      )}
    </div>
  );
}

const hintOf = ({ kind, group, question }: BridgeChoice): string =>
  dotted(group, kind === "lock" && "Locks and unlocks", question && `The app would ask: ${question}`);

interface ObstacleProps {
  device: DeviceSummary;
  problem: Failure;
  isLoading: boolean;
  reload(): void;
}

function Obstacle({ device, problem, isLoading, reload }: ObstacleProps) {
  const [isUnlocking, setUnlocking] = useState(false);
  if (!device.online) {
    return <p className="muted">It is offline. All its buttons and locks show when it is back.</p>;
  }
  if (!needsPasscode(problem)) {
    const retry = (
      <Button isBusy={isLoading} onClick={reload}>
        Try again
      </Button>
    );
    return <Problem error={problem} action={retry} />;
  }
  const { state, verb } = wordsFor(device);
  return (
    <div className="action-row">
      <p className="muted grow">{state}, so some may be missing.</p>
      <Button onClick={() => setUnlocking(true)}>{verb}…</Button>
      {isUnlocking && (
        <UnlockDialog device={device} onUnlocked={reload} onClose={() => setUnlocking(false)} />
      )}
    </div>
  );
}
