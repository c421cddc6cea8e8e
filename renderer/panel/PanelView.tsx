import { PanelTopClose } from "lucide-react";
import { useEffect, useState } from "react";
import { Skeleton } from "../device/Loaded.tsx";
import { useViewState } from "../stores/panels.ts";
import { Button } from "../ui/Button.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";
import { Problem } from "../ui/Problem.tsx";
import { ViewContext, type View } from "./view.ts";
import { Widget } from "./Widget.tsx";

/** A panel appears whole, unless some widget keeps the others waiting for this long. */
const PATIENCE_MS = 700;

/** `onDone` is called when the device closes the panel, or when a panel that is one dialog has its answer. */
export function PanelView({ view, onDone }: { view: View; onDone?(): void }) {
  const phase = useViewState(view.key, (state) => state.phase);
  const root = useViewState(view.key, (state) => state.root);
  const language = useViewState(view.key, (state) => state.language);
  const [lateRoot, setLateRoot] = useState<string>();
  useEffect(() => {
    if (phase !== "loading") return;
    const timer = setTimeout(() => setLateRoot(root), PATIENCE_MS);
    return () => clearTimeout(timer);
  }, [phase, root]);
  useEffect(() => {
    if (phase === "dismissed") onDone?.();
  }, [phase, onDone]);

  if (view.error) {
    return <Problem error={view.error} action={<Button onClick={view.reopen}>Try again</Button>} />;
  }
  if (phase === "dismissed") {
    const again = <Button onClick={view.reopen}>Open it again</Button>;
    return (
      <Placeholder
        icon={<PanelTopClose />}
        tone="absent"
        title={`${view.device.name} closed this panel`}
        action={again}
      />
    );
  }
  if (!root || (phase === "loading" && lateRoot !== root)) return <Skeleton />;
  return (
    <ViewContext value={view}>
      <div className="panel" lang={language}>
        <Widget path={root} isEnabled onAnswered={onDone} />
      </div>
    </ViewContext>
  );
}
