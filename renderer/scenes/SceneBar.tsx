import {
  Check,
  Ellipsis,
  LightbulbOff,
  Pencil,
  Plus,
  RefreshCw,
  Sparkles,
  TextCursorInput,
  Trash2,
} from "lucide-react";
import { useId, useState, type ReactNode } from "react";
import type { Scene, ScenesState } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { createSessionStore } from "../stores/session-store.ts";
import { ActionMenu } from "../ui/ActionMenu.tsx";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { NameDialog } from "../ui/NameDialog.tsx";
import { Problem } from "../ui/Problem.tsx";
import { undirected } from "../ui/words.ts";
import { SceneEditor } from "./SceneEditor.tsx";
import { SceneResult } from "./SceneResult.tsx";
import { useSceneRuns } from "./use-scene-runs.ts";

const ALL_LIGHTS_OFF = "All lights off";

/** It outlasts the bar, so that on a return to the page the buttons do not push the cards down under a finger. */
const useScenes = createSessionStore<{ value?: ScenesState }>(() => ({ value: undefined }));

type Opened =
  | { readonly kind: "new" }
  | { readonly kind: "edit" | "update" | "rename" | "delete"; readonly scene: Scene };

/** The scenes as buttons, and how the last one went. */
export function SceneBar() {
  const titleId = useId();
  const value = useScenes((state) => state.value);
  const { error } = useSubscription(
    api.scenes.watch,
    {},
    { onEvent: (next) => useScenes.setState({ value: next }) },
  );
  const [opened, setOpened] = useState<Opened>();
  const runs = useSceneRuns();
  const done = runs.outcome?.ok ? runs.outcome.name : undefined;
  const iconOf = (name: string, icon: ReactNode) => (name === done ? <Check className="is-done" /> : icon);
  return (
    <section className="scenes" aria-labelledby={titleId}>
      <div className="card-heading">
        <h2 id={titleId}>Scenes</h2>
        <Button icon={<Plus />} onClick={() => setOpened({ kind: "new" })}>
          New scene
        </Button>
      </div>
      <Problem error={error} />
      {value && (value.hasLights || value.scenes.length > 0) && (
        <ul className="scene-list">
          {value.hasLights && (
            <li className="scene">
              <RunButton
                name={ALL_LIGHTS_OFF}
                icon={iconOf(ALL_LIGHTS_OFF, <LightbulbOff />)}
                run={() => runs.show(api.scenes.allLightsOff())}
              />
            </li>
          )}
          {value.scenes.map((scene) => (
            <li key={scene.name} className="scene">
              <RunButton
                name={scene.name}
                icon={iconOf(scene.name, <Sparkles />)}
                run={() => runs.show(api.scenes.run({ name: scene.name }))}
              />
              <SceneMenu scene={scene} onOpen={setOpened} />
            </li>
          ))}
        </ul>
      )}
      {value?.scenes.length === 0 && !value.hasLights && (
        <p className="muted">A scene saves how your devices are set, and brings it back in one tap.</p>
      )}
      <p role="status" className="visually-hidden">
        {done && `Every device followed “${undirected(done)}”.`}
      </p>
      <SceneResult outcome={runs.outcome} onDismiss={runs.dismiss} />
      {opened && <SceneDialog opened={opened} onClose={() => setOpened(undefined)} />}
    </section>
  );
}

function RunButton({ name, icon, run }: { name: string; icon: ReactNode; run(): Promise<unknown> }) {
  // A device that does not answer keeps a run going for a while, and a second tap must still reach the others.
  const [running, setRunning] = useState(0);
  function start(): void {
    setRunning((count) => count + 1);
    void run().finally(() => setRunning((count) => count - 1));
  }
  return (
    <Button className="scene-run" icon={icon} isBusy={running > 0} onClick={start}>
      <span>{undirected(name)}</span>
    </Button>
  );
}

function SceneMenu({ scene, onOpen }: { scene: Scene; onOpen(opened: Opened): void }) {
  return (
    <ActionMenu
      label={`Change ${undirected(scene.name)}`}
      items={() => [
        { label: "Edit…", icon: <Pencil />, run: () => onOpen({ kind: "edit", scene }) },
        {
          label: "Update…",
          hint: "To how its devices are now",
          icon: <RefreshCw />,
          run: () => onOpen({ kind: "update", scene }),
        },
        { label: "Rename…", icon: <TextCursorInput />, run: () => onOpen({ kind: "rename", scene }) },
        { label: "Delete…", icon: <Trash2 />, run: () => onOpen({ kind: "delete", scene }) },
      ]}
    >
      <Ellipsis />
    </ActionMenu>
  );
}

function SceneDialog({ opened, onClose }: { opened: Opened; onClose(): void }) {
  if (opened.kind === "new") return <SceneEditor onClose={onClose} />;
  const { kind, scene } = opened;
  const { name } = scene;
  if (kind === "rename") {
    const rename = (to: string) => api.scenes.rename({ name, to });
    return (
      <NameDialog
        title={`Rename “${name}”`}
        confirmLabel="Rename"
        name={name}
        onConfirm={rename}
        onClose={onClose}
      />
    );
  }
  if (kind === "delete") {
    return (
      <Dialog
        title={`Delete “${name}”?`}
        confirmLabel="Delete"
        isDangerous
        onConfirm={() => api.scenes.delete({ name })}
        onClose={onClose}
      >
        <p className="muted">Its devices stay as they are.</p>
      </Dialog>
    );
  }
  return <SceneEditor scene={scene} takesPresentValues={kind === "update"} onClose={onClose} />;
}
