import { CircleAlert, Gauge, LockKeyhole } from "lucide-react";
import { useState } from "react";
import type { DeviceState, DeviceSummary, Entity, Failure } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useActionWithNotice } from "../api/use-action.ts";
import { Loaded, Skeleton } from "../device/Loaded.tsx";
import { needsPasscode } from "../device/needs-passcode.ts";
import { UnlockDialog, UnlockForm } from "../device/UnlockForm.tsx";
import { ViewContext } from "../panel/view.ts";
import { Widget } from "../panel/Widget.tsx";
import { CustomizeButton } from "../profiles/CustomizeButton.tsx";
import { clearFailures } from "../stores/panels.ts";
import { Button } from "../ui/Button.tsx";
import { Card } from "../ui/Card.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";
import { Problem, ProblemText } from "../ui/Problem.tsx";
import { undirected } from "../ui/words.ts";
import { useEntities } from "./use-entities.ts";
import { pathOf } from "./widgets.ts";

/** The screen of a device that has a driver, but no screen made for it. */
export function EntitiesTab({ device }: { device: DeviceSummary }) {
  const [isUnlocking, setUnlocking] = useState(false);
  /** What was refused before is not repeated, and its failure goes. */
  const [unlockCount, setUnlockCount] = useState(0);
  const unlock = () => setUnlocking(true);
  const { entities, view } = useEntities(device, unlock);
  const onUnlocked = () => {
    clearFailures(view.key, "");
    setUnlockCount(unlockCount + 1);
  };
  return (
    <ViewContext value={view}>
      <Loaded device={device} query={entities}>
        {(state) => <Entities key={unlockCount} device={device} state={state} onUnlock={unlock} />}
      </Loaded>
      <CustomizeButton device={device} />
      {isUnlocking && (
        <UnlockDialog device={device} onUnlocked={onUnlocked} onClose={() => setUnlocking(false)} />
      )}
    </ViewContext>
  );
}

interface EntitiesProps {
  device: DeviceSummary;
  state: DeviceState;
  onUnlock(): void;
}

function Entities({ device, state, onUnlock }: EntitiesProps) {
  const { entities, loading, problem } = state;
  const isLocked = needsPasscode(problem);
  const skeleton = loading && <Skeleton waitingText={`Waiting for ${device.name}…`} />;
  // The controller reads an unlocked device again by itself.
  if (isLocked && !entities.some(({ available }) => available)) return <UnlockForm device={device} />;
  if (entities.length === 0) return skeleton ?? <NoEntities device={device} problem={problem} />;
  return (
    <>
      {isLocked ? (
        <PartlyLocked onUnlock={onUnlock} />
      ) : (
        <Problem error={problem} action={<Retry device={device} />} />
      )}
      {runsOf(entities, ({ group }) => group).map((group) => (
        <Group key={group[0].key} entities={group} />
      ))}
      {skeleton}
    </>
  );
}

type Run = [Entity, ...Entity[]];

/** Splits the list wherever the trait changes. */
function runsOf(entities: readonly Entity[], traitOf: (entity: Entity) => unknown): Run[] {
  const runs: Run[] = [];
  for (const entity of entities) {
    const last = runs.at(-1);
    if (last && traitOf(last[0]) === traitOf(entity)) last.push(entity);
    else runs.push([entity]);
  }
  return runs;
}

const drawWidget = (entity: Entity) => <Widget key={entity.key} path={pathOf(entity)} isEnabled />;

/** Buttons that follow each other share a line. */
function Group({ entities }: { entities: Run }) {
  const [{ group }] = entities;
  const lines = (
    <div className="down">
      {runsOf(entities, ({ type }) => type === "button").flatMap((run) =>
        run[0].type === "button" ? (
          <div key={run[0].key} className="across">
            {run.map(drawWidget)}
          </div>
        ) : (
          run.map(drawWidget)
        ),
      )}
    </div>
  );
  return group ? <Card title={undirected(group)}>{lines}</Card> : <div className="card">{lines}</div>;
}

function PartlyLocked({ onUnlock }: { onUnlock(): void }) {
  return (
    <div className="callout caution">
      <LockKeyhole />
      <p className="grow">Some of these controls are locked.</p>
      <Button onClick={onUnlock}>Unlock…</Button>
    </div>
  );
}

function NoEntities({ device, problem }: { device: DeviceSummary; problem: Failure | undefined }) {
  if (!problem) {
    return <Placeholder icon={<Gauge />} tone="absent" title="It has nothing to show or to set" />;
  }
  return (
    <Placeholder
      icon={<CircleAlert />}
      tone="error"
      title="That did not work"
      action={<Retry device={device} />}
    >
      <ProblemText error={problem} />
    </Placeholder>
  );
}

/** Reading has the controller try a driver that failed, and the subscription tells what came of it. */
function Retry({ device: { id } }: { device: DeviceSummary }) {
  const action = useActionWithNotice();
  return (
    <Button isBusy={action.isBusy} onClick={() => action.run(() => api.entities.read({ id }))}>
      Try again
    </Button>
  );
}
