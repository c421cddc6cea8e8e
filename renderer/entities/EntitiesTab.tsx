import { CircleAlert, Gauge, Hand, LockKeyhole } from "lucide-react";
import { useState } from "react";
import type { DeviceState, DeviceSummary, Entity, Failure } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useActionWithNotice } from "../api/use-action.ts";
import { Alerts, isAcknowledgement } from "../appliance/Alerts.tsx";
import { Loaded, Skeleton } from "../device/Loaded.tsx";
import { needsPasscode } from "../device/needs-passcode.ts";
import { UnlockDialog, UnlockForm, wordsFor } from "../device/UnlockForm.tsx";
import { ViewContext } from "../panel/view.ts";
import { CustomizeButton } from "../profiles/CustomizeButton.tsx";
import { clearFailures } from "../stores/panels.ts";
import { Button } from "../ui/Button.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";
import { Problem, ProblemText } from "../ui/Problem.tsx";
import { Group } from "./Group.tsx";
import { refusalOf } from "./problems.ts";
import { runsOf } from "./runs.ts";
import { useEntities } from "./use-entities.ts";

interface TabProps {
  device: DeviceSummary;
  /** All are shown unless it is given. */
  isShown?(entity: Entity): boolean;
}

/** For a device that has a screen of its own, such as a panel: the entities which that leaves out. */
export const OtherEntitiesTab = ({ device }: { device: DeviceSummary }) => (
  <EntitiesTab device={device} isShown={({ appliance, derived }) => Boolean(appliance ?? derived)} />
);

/** The screen of a device that has entities, but no screen made for it. */
export function EntitiesTab({ device, isShown }: TabProps) {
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
        {(state) => (
          <Entities
            key={unlockCount}
            device={device}
            state={isShown ? { ...state, entities: state.entities.filter(isShown) } : state}
            onUnlock={unlock}
          />
        )}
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
  const listed = entities.filter((entity) => !isAcknowledgement(entity));
  const refusal = refusalOf(state);
  const isLocked = needsPasscode(problem);
  const skeleton = loading && <Skeleton waitingText={`Waiting for ${device.name}…`} />;
  // The controller reads an unlocked device again by itself.
  if (isLocked && !entities.some(({ available }) => available)) return <UnlockForm device={device} />;
  if (entities.length === 0) return skeleton ?? <NoEntities device={device} problem={problem} />;
  return (
    <>
      {isLocked ? (
        <PartlyLocked device={device} onUnlock={onUnlock} />
      ) : (
        <Problem error={problem} action={<Retry device={device} />} />
      )}
      <Alerts state={state} />
      {refusal && (
        <div className="callout caution">
          <Hand />
          <p className="grow">{refusal.message}</p>
        </div>
      )}
      {runsOf(listed, ({ group }) => group).map((group) => (
        <Group key={group[0].key} entities={group} />
      ))}
      {skeleton}
    </>
  );
}

function PartlyLocked({ device, onUnlock }: Omit<EntitiesProps, "state">) {
  return (
    <div className="callout caution">
      <LockKeyhole />
      <p className="grow">Some of these controls need the passcode.</p>
      <Button onClick={onUnlock}>{wordsFor(device).verb}…</Button>
    </div>
  );
}

function NoEntities({ device, problem }: { device: DeviceSummary; problem: Failure | undefined }) {
  if (!problem) {
    return (
      <Placeholder icon={<Gauge />} tone="absent" title="It has nothing to show or to set">
        Its Inspect tab lists everything that it offers.
      </Placeholder>
    );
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
